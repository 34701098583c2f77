import { fineUniform } from "../random/index.js";
import { Blend } from "./blend.js";
import { ContinuousDistribution } from "./distribution.js";
import { ALMOST_ONE, logTailFactor, NEAR_ONE, TINY } from "./ends.js";
import { logStandardGamma, standardGamma, UNDERFLOW_RISK } from "./gamma.js";
import { LogitNormal } from "./logit-normal.js";
import { demand, isPositive, POSITIVE } from "./parameters.js";
import { digamma, logGamma } from "./special.js";

/**
 * @param {number} a
 * @param {number} b
 */
function check(a, b) {
  if (isPositive(a) && isPositive(b)) return;
  demand("Beta", "first shape", a, POSITIVE);
  demand("Beta", "second shape", b, POSITIVE);
}

/**
 * From `TINY` to `ALMOST_ONE`.
 * @param {number} a
 * @param {number} b
 */
export function drawBeta(a, b) {
  check(a, b);
  if (a === 1 && b === 1) return fineUniform();
  const x = standardGamma(a);
  const y = standardGamma(b);
  // The odds are independent of the total, so starting afresh after a tiny total biases nothing.
  const odds = x + y > UNDERFLOW_RISK ? x / y : Math.exp(logStandardGamma(a) - logStandardGamma(b));
  // The distance from the nearer end is exact, and is rounded once.
  return odds < 1 ? Math.max(odds / (1 + odds), TINY) : Math.min(1 - 1 / (1 + odds), ALMOST_ONE);
}

/**
 * The support is the open interval, as in WebPPL.
 * @param {unknown} value
 * @param {number} a
 * @param {number} b
 */
export function scoreBeta(value, a, b) {
  check(a, b);
  if (!(typeof value === "number" && value > 0 && value < 1)) return -Infinity;
  const normaliser = logNormaliser(a, b);
  if (value === TINY) return scoreOfEnd(TINY, a, b) + normaliser;
  if (value === ALMOST_ONE) return scoreOfEnd(NEAR_ONE, b, a) + normaliser;
  return (a - 1) * Math.log(value) + (b - 1) * Math.log1p(-value) + normaliser;
}

/** Triples of two shapes and their normaliser, which is most of a score's cost. Data often meet two Betas in turn. */
const latest = new Float64Array(6);

/** @type {(a: number, b: number) => number} */
function logNormaliser(a, b) {
  if (latest[0] === a && latest[1] === b) return latest[2];
  if (latest[3] === a && latest[4] === b) return latest[5];
  latest[3] = latest[0];
  latest[4] = latest[1];
  latest[5] = latest[2];
  latest[0] = a;
  latest[1] = b;
  latest[2] = logGamma(a + b) - logGamma(a) - logGamma(b);
  return latest[2];
}

/** @type {(width: number, near: number, far: number) => number} */
function scoreOfEnd(width, near, far) {
  return (near - 1) * Math.log(width) + logTailFactor(near, Math.max(far - 1, 0) * width);
}

export const drawClosedBeta = drawBeta;

/**
 * At 0 and at 1 it is the density's limit, as in CorePPL.
 * @param {unknown} value
 * @param {number} a
 * @param {number} b
 */
export function scoreClosedBeta(value, a, b) {
  if (value !== 0 && value !== 1) return scoreBeta(value, a, b);
  check(a, b);
  const [near, far] = value === 0 ? [a, b] : [b, a];
  return near === 1 ? Math.log(far) : near < 1 ? Infinity : -Infinity;
}

export class Beta extends ContinuousDistribution {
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
    return drawBeta(this.a, this.b);
  }

  /** @param {unknown} value */
  score(value) {
    return scoreBeta(value, this.a, this.b);
  }

  get isVague() {
    return this.a < 0.1 || this.b < 0.1;
  }

  /**
   * A step on the logit scale.
   * @param {number} previous
   * @param {number} scale
   * @returns {ContinuousDistribution<number>}
   */
  drift(previous, scale) {
    const walk = new LogitNormal(Math.log(previous) - Math.log1p(-previous), scale, 0, 1);
    return this.a < 0.5 || this.b < 0.5 ? new Blend(this, walk) : walk;
  }
}

export class ClosedBeta extends Beta {
  /** @param {unknown} value */
  score(value) {
    return scoreClosedBeta(value, this.a, this.b);
  }
}

/** @type {import("./distribution.js").Slopes} */
export const slopesBeta = [
  (x, a, b) => (a === 1 ? 0 : (a - 1) / x) - (b === 1 ? 0 : (b - 1) / (1 - x)),
  (x, a, b) => Math.log(x) + digamma(a + b) - digamma(a) - (x === TINY ? 1 / a : 0),
  (x, a, b) => (x === ALMOST_ONE ? Math.log(NEAR_ONE) - 1 / b : Math.log1p(-x)) + digamma(a + b) - digamma(b),
];
