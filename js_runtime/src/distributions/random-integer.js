import { randomBelow } from "../random/index.js";
import { Distribution } from "./distribution.js";
import { isCount, refuse } from "./parameters.js";
import { rememberedLog } from "./remembered-log.js";

/** @param {number} n */
function check(n) {
  if (!(Number.isInteger(n) && n > 0))
    refuse("RandomInteger", "number of values", n, "a whole number above 0");
}

/** @param {number} n */
export function drawRandomInteger(n) {
  check(n);
  return randomBelow(n);
}

/**
 * @param {any} value
 * @param {number} n
 */
export function scoreRandomInteger(value, n) {
  check(n);
  return isCount(value) && value < n ? 0 - rememberedLog(n) : -Infinity;
}

/**
 * Uniform from 0 to `n - 1`.
 * @extends {Distribution<number>}
 */
export class RandomInteger extends Distribution {
  /** @param {number} n */
  constructor(n) {
    super();
    check(n);
    this.n = n;
  }

  sample() {
    return randomBelow(this.n);
  }

  /** @param {unknown} value */
  score(value) {
    return scoreRandomInteger(value, this.n);
  }

  supportSize() {
    return this.n;
  }

  /** @param {number} index */
  valueAt(index) {
    return index;
  }

  scoreAt() {
    return 0 - rememberedLog(this.n);
  }
}

/** @type {import("./distribution.js").Slopes} */
export const slopesRandomInteger = [() => 0, () => 0];
