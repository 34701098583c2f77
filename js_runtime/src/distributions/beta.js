import { fineUniform } from "../random/index.js";
import { ContinuousDistribution } from "./distribution.js";
import { logStandardGamma, standardGamma, UNDERFLOW_RISK } from "./gamma.js";
import { LogitNormal } from "./logit-normal.js";
import { demand, isPositive, POSITIVE } from "./parameters.js";
import { ALMOST_ONE, logGamma } from "./special.js";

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
 * A draw that rounds to 0 or 1 is moved to the nearest double inside, where its score is finite.
 * @param {number} a
 * @param {number} b
 */
export function drawBeta(a, b) {
  check(a, b);
  if (a === 1 && b === 1) return fineUniform();
  const x = standardGamma(a);
  const total = x + standardGamma(b);
  // The ratio is independent of the total, so starting afresh after a tiny total biases nothing.
  const ratio =
    total > UNDERFLOW_RISK ? x / total : 1 / (1 + Math.exp(logStandardGamma(b) - logStandardGamma(a)));
  return Math.min(Math.max(ratio, Number.MIN_VALUE), ALMOST_ONE);
}

/**
 * The support is the open interval.
 * @param {unknown} value
 * @param {number} a
 * @param {number} b
 */
export function scoreBeta(value, a, b) {
  check(a, b);
  if (!(typeof value === "number" && value > 0 && value < 1)) return -Infinity;
  return (
    (a - 1) * Math.log(value) + (b - 1) * Math.log1p(-value) + logGamma(a + b) - logGamma(a) - logGamma(b)
  );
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

  /**
   * A step on the logit scale. Small shapes put mass closer to the ends than a double can get, which a
   * walk would miss, so they keep the prior.
   * @param {number} previous
   * @param {number} scale
   */
  drift(previous, scale) {
    if (this.a < 0.5 || this.b < 0.5) return this;
    return new LogitNormal(Math.log(previous) - Math.log1p(-previous), scale, 0, 1);
  }
}
