import { standardExponential, standardNormal, uniform } from "../random/index.js";
import { Blend } from "./blend.js";
import { ContinuousDistribution } from "./distribution.js";
import { LOG_TINY, logTailFactor, TINY } from "./ends.js";
import { LogNormal } from "./log-normal.js";
import { demand, isPositive, POSITIVE } from "./parameters.js";
import { rememberedLog } from "./remembered-log.js";
import { digamma, logGamma } from "./special.js";

/** A sum of gamma draws below this may have lost terms that matter to their ratios. */
export const UNDERFLOW_RISK = 1e-20;

/**
 * @param {number} shape
 * @param {number} scale
 */
function check(shape, scale) {
  if (isPositive(shape) && isPositive(scale)) return;
  demand("Gamma", "shape", shape, POSITIVE);
  demand("Gamma", "scale", scale, POSITIVE);
}

/**
 * A draw with scale 1. With a tiny shape it may underflow to 0.
 * @param {number} shape
 */
export function standardGamma(shape) {
  if (shape === 1) return standardExponential();
  // A shape below 1 is raised by 1, and the draw shrunk by U^(1/shape) to make up for it.
  const x = marsagliaTsang(shape < 1 ? shape + 1 : shape);
  return shape < 1 ? x * Math.exp(-standardExponential() / shape) : x;
}

/**
 * The log of a draw with scale 1, which does not underflow.
 * @param {number} shape
 */
export function logStandardGamma(shape) {
  return Math.log(marsagliaTsang(shape + 1)) - standardExponential() / Math.max(shape, 1e-306);
}

/**
 * Marsaglia and Tsang's squeeze (2000).
 * @param {number} shape At least 1.
 */
function marsagliaTsang(shape) {
  const d = shape - 1 / 3;
  const c = 1 / Math.sqrt(9 * d);
  for (;;) {
    const x = standardNormal();
    const root = 1 + c * x;
    if (root <= 0) continue;
    const v = root * root * root;
    const u = uniform();
    const square = x * x;
    if (u < 1 - 0.0331 * square * square || Math.log(u) < 0.5 * square + d * (1 - v + Math.log(v)))
      return d * v;
  }
}

/**
 * Never below `TINY`.
 * @param {number} shape
 * @param {number} scale
 */
export function drawGamma(shape, scale) {
  check(shape, scale);
  const underflowShows = shape < 1 && scale * UNDERFLOW_RISK > 1;
  const x = underflowShows
    ? Math.exp(logStandardGamma(shape) + Math.log(scale))
    : standardGamma(shape) * scale;
  return Math.max(x, TINY);
}

/**
 * @param {unknown} value
 * @param {number} shape
 * @param {number} scale
 */
export function scoreGamma(value, shape, scale) {
  check(shape, scale);
  if (!(typeof value === "number" && value >= 0 && value < Infinity)) return -Infinity;
  if (value === TINY) return scoreOfEnd(shape, scale);
  const exponential = -value / scale - shape * rememberedLog(scale);
  return shape === 1 ? exponential : exponential + (shape - 1) * Math.log(value) - logGamma(shape);
}

/** @type {(shape: number, scale: number) => number} */
function scoreOfEnd(shape, scale) {
  const power = shape * (LOG_TINY - Math.log(scale)) - LOG_TINY;
  return power + logTailFactor(shape, TINY / scale) - logGamma(shape);
}

export class Gamma extends ContinuousDistribution {
  /**
   * @param {number} shape
   * @param {number} scale
   */
  constructor(shape, scale) {
    super();
    check(shape, scale);
    this.shape = shape;
    this.scale = scale;
  }

  sample() {
    return drawGamma(this.shape, this.scale);
  }

  /** @param {unknown} value */
  score(value) {
    return scoreGamma(value, this.shape, this.scale);
  }

  get isVague() {
    return this.shape < 0.1;
  }

  /**
   * A step on the log scale.
   * @param {number} previous
   * @param {number} scale
   * @returns {ContinuousDistribution<number>}
   */
  drift(previous, scale) {
    const walk = new LogNormal(Math.log(previous), scale);
    return this.isVague ? new Blend(this, walk) : walk;
  }
}

/** @type {import("./distribution.js").Slopes} */
export const slopesGamma = [
  (x, shape, scale) => (shape === 1 ? 0 : (shape - 1) / x) - 1 / scale,
  (x, shape, scale) => Math.log(x / scale) - digamma(shape) - (x === TINY ? 1 / shape : 0),
  (x, shape, scale) => (x / scale - shape) / scale,
];
