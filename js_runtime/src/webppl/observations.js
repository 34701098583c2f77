// WebPPL's densities do arithmetic on whatever they are given, so a CSV reader's text counts as a number.
//
// The compiler converts what the program observes or scores. A distribution's own `score` does not, because
// MCMC asks it whether another distribution's value is one of its own.

import { ContinuousDistribution } from "../distributions/distribution.js";
import { Poisson } from "../distributions/index.js";
import { describe } from "../distributions/parameters.js";
import { session } from "../session.js";
import { Mixture } from "./families/mixture.js";

for (const { prototype } of [ContinuousDistribution, Poisson]) {
  Object.defineProperty(prototype, "takesText", { value: true });
}
Object.defineProperty(Mixture.prototype, "takesText", {
  get() {
    return this.dists.every((/** @type {any} */ component) => component.takesText);
  },
});

/** @type {(dist: any, value: unknown) => boolean} */
export function needsNumber(dist, value) {
  return typeof value !== "number" && dist?.takesText === true;
}

/**
 * What JavaScript makes no number of stays as it is.
 * @param {unknown} value
 */
export function asNumber(value) {
  return typeof value === "number" ? value : converted(value);
}

let hasSeenOtherText = false;

/** @param {unknown} value */
function converted(value) {
  const plain = Array.isArray(value) && value.length === 1 ? value[0] : value;
  if (typeof plain === "boolean" || typeof plain === "number") return Number(plain);
  if (plain !== null && typeof plain !== "string") return value;
  const number = Number(plain);
  if (number === 0 && !plain?.trim()) {
    session.warn(
      "an observation that is blank or `null` counts as 0, as in WebPPL; a missing one is `undefined`",
    );
  } else if (Number.isNaN(number) && !hasSeenOtherText) {
    hasSeenOtherText = true;
    session.warn(`${describe(plain)} is scored as impossible, because it is not a number`);
  }
  return number;
}
