import { fineUniform } from "../random/index.js";
import { ContinuousDistribution } from "./distribution.js";
import { demand, isPositive, POSITIVE, refuse } from "./parameters.js";

/**
 * @param {number} a
 * @param {number} b
 */
function check(a, b) {
  if (isPositive(a) && isPositive(b) && a < b) return;
  demand("Reciprocal", "lower bound", a, POSITIVE);
  refuse("Reciprocal", "upper bound", b, `a finite number above the lower bound, ${a}`);
}

/**
 * @param {number} a
 * @param {number} b
 */
export function drawReciprocal(a, b) {
  check(a, b);
  const low = Math.log(a);
  return Math.min(Math.max(Math.exp(low + fineUniform() * (Math.log(b) - low)), a), b);
}

/**
 * @param {unknown} value
 * @param {number} a
 * @param {number} b
 */
export function scoreReciprocal(value, a, b) {
  check(a, b);
  if (!(typeof value === "number" && value >= a && value <= b)) return -Infinity;
  return -Math.log(value) - Math.log(Math.log(b) - Math.log(a));
}

/** Uniform on the log scale. */
export class Reciprocal extends ContinuousDistribution {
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
    return drawReciprocal(this.a, this.b);
  }

  /** @param {unknown} value */
  score(value) {
    return scoreReciprocal(value, this.a, this.b);
  }

  /**
   * @param {number} previous
   * @param {number} scale
   */
  drift(previous, scale) {
    const factor = Math.exp(scale);
    return new Reciprocal(Math.max(this.a, previous / factor), Math.min(this.b, previous * factor));
  }
}

/** @type {import("./distribution.js").Slopes} */
export const slopesReciprocal = [
  (x) => -1 / x,
  (_, a, b) => 1 / (a * Math.log(b / a)),
  (_, a, b) => -1 / (b * Math.log(b / a)),
];
