import { fineUniform } from "../random/index.js";
import { ContinuousDistribution } from "./distribution.js";
import { demand, REAL, refuse } from "./parameters.js";
import { rememberedLog } from "./remembered-log.js";

/**
 * @param {number} a
 * @param {number} b
 */
function check(a, b) {
  if (!(Number.isFinite(a) && Number.isFinite(b) && a <= b)) fail(a, b);
}

/**
 * @param {number} a
 * @param {number} b
 */
function fail(a, b) {
  demand("Uniform", "lower bound", a, REAL);
  demand("Uniform", "upper bound", b, REAL);
  refuse("Uniform", "upper bound", b, `at least the lower bound, ${a}`);
}

/**
 * @param {number} a
 * @param {number} b
 */
export function drawUniform(a, b) {
  check(a, b);
  // Halved, so that the width cannot overflow.
  const offset = fineUniform() * (0.5 * b - 0.5 * a);
  return Math.min(a + offset + offset, b);
}

/**
 * @param {unknown} value
 * @param {number} a
 * @param {number} b
 */
export function scoreUniform(value, a, b) {
  check(a, b);
  if (!(typeof value === "number" && value >= a && value <= b)) return -Infinity;
  return a === b ? 0 : 0 - rememberedLog(b - a);
}

export class Uniform extends ContinuousDistribution {
  /**
   * @param {number} a
   * @param {number} b
   */
  constructor(a, b) {
    super();
    check(a, b);
    this.a = a;
    this.b = b;
    if (a === b) Object.setPrototypeOf(this, PointUniform.prototype);
  }

  sample() {
    return drawUniform(this.a, this.b);
  }

  /** @param {unknown} value */
  score(value) {
    return scoreUniform(value, this.a, this.b);
  }

  /**
   * A window around the previous value, cut off at the bounds.
   * @param {number} previous
   * @param {number} scale
   */
  drift(previous, scale) {
    return new Uniform(Math.max(this.a, previous - scale), Math.min(this.b, previous + scale));
  }
}

/**
 * Equal bounds give a point mass. It has a class of its own because MCMC takes the distributions of one class
 * to share a `measure`.
 */
class PointUniform extends Uniform {
  get isContinuous() {
    return false;
  }
}

/** @type {import("./distribution.js").Slopes} */
export const slopesUniform = [() => 0, (_, a, b) => 1 / (b - a), (_, a, b) => 1 / (a - b)];
