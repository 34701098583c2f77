import { uniform } from "../random/index.js";
import { Distribution } from "./distribution.js";
import { demand, isProbability, PROBABILITY } from "./parameters.js";
import { rememberedLog } from "./remembered-log.js";

/** @param {number} p */
function fail(p) {
  demand("Bernoulli", "probability", p, PROBABILITY);
}

/** @param {number} p */
export function drawBernoulli(p) {
  if (!isProbability(p)) fail(p);
  return uniform() < p;
}

/**
 * @param {unknown} value
 * @param {number} p
 */
export function scoreBernoulli(value, p) {
  if (!isProbability(p)) fail(p);
  return rememberedLog(value === true ? p : value === false ? 1 - p : 0);
}

/** @extends {Distribution<boolean>} */
export class Bernoulli extends Distribution {
  /** @param {number} p */
  constructor(p) {
    super();
    if (!isProbability(p)) fail(p);
    this.p = p;
  }

  sample() {
    return uniform() < this.p;
  }

  /** @param {unknown} value */
  score(value) {
    return scoreBernoulli(value, this.p);
  }

  supportSize() {
    return 2;
  }

  /** @param {number} index */
  valueAt(index) {
    return index === 0;
  }

  /** @param {number} index */
  scoreAt(index) {
    return rememberedLog(index === 0 ? this.p : 1 - this.p);
  }
}

/** @type {import("./distribution.js").Slopes} */
export const slopesBernoulli = [() => 0, (value, p) => (value ? 1 / p : -1 / (1 - p))];
