// Values that differ only in a function. WebPPL compares values as JSON, in which all functions look alike.

import { session } from "../session.js";
import { hasHashedIdentity, ValueIndex } from "../values/index.js";
import { isObject } from "./language.js";

let hasWarned = false;

/** @param {unknown[]} outcomes Distinct. */
export function warnOfLookalikes(outcomes) {
  if (hasWarned || !(hasHashedIdentity() || typeof outcomes[0] === "function")) return;
  const blanked = outcomes.filter(holdsFunction).map(blankFunctions);
  const index = new ValueIndex();
  hasWarned = blanked.some((outcome, i) => index.intern(outcome) < i);
  if (!hasWarned) return;
  session.warn(
    "two outcomes of a distribution differ only in a function; each keeps its own probability, " +
      "where WebPPL would give both to the first",
  );
}

/** @type {(value: any) => boolean} */
export function holdsFunction(value) {
  if (typeof value !== "object") return typeof value === "function";
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) if (holdsFunction(value[i])) return true;
  } else if (isObject(value)) {
    for (const key in value) if (holdsFunction(value[key])) return true;
  }
  return false;
}

/** @type {(value: any) => any} Parts that hold no function are shared. */
export function blankFunctions(value) {
  if (typeof value === "function") return blankFunctions;
  if (!holdsFunction(value)) return value;
  if (Array.isArray(value)) return value.map(blankFunctions);
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, blankFunctions(field)]));
}
