import { randomBelow } from "../random/index.js";
import { Distribution } from "./distribution.js";
import { demand, INTEGER, refuse } from "./parameters.js";

/**
 * @param {number} a
 * @param {number} b
 */
function check(a, b) {
  if (Number.isInteger(a) && Number.isInteger(b) && a <= b) return;
  demand("UniformDiscrete", "lower bound", a, INTEGER);
  refuse("UniformDiscrete", "upper bound", b, `a whole number, at least the lower bound, ${a}`);
}

/**
 * @param {number} a
 * @param {number} b
 */
export function drawUniformDiscrete(a, b) {
  check(a, b);
  return a + randomBelow(b - a + 1);
}

/**
 * @param {any} value
 * @param {number} a
 * @param {number} b
 */
export function scoreUniformDiscrete(value, a, b) {
  check(a, b);
  return Number.isInteger(value) && value >= a && value <= b ? 0 - Math.log(b - a + 1) : -Infinity;
}

/**
 * Both bounds are included.
 * @extends {Distribution<number>}
 */
export class UniformDiscrete extends Distribution {
  /**
   * @param {number} a
   * @param {number} b
   */
  constructor(a, b) {
    super();
    check(a, b);
    this.a = a;
    this.b = b;
  }

  sample() {
    return drawUniformDiscrete(this.a, this.b);
  }

  /** @param {unknown} value */
  score(value) {
    return scoreUniformDiscrete(value, this.a, this.b);
  }

  supportSize() {
    return this.b - this.a + 1;
  }

  /** @param {number} index */
  valueAt(index) {
    return this.a + index;
  }
}

/** @type {import("./distribution.js").Slopes} */
export const slopesUniformDiscrete = [() => 0, () => 0, () => 0];
