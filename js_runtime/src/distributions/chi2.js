import { ContinuousDistribution } from "./distribution.js";
import { drawGamma, scoreGamma } from "./gamma.js";
import { LogNormal } from "./log-normal.js";
import { demand, isPositive, POSITIVE } from "./parameters.js";

/** @param {number} degrees */
function check(degrees) {
  if (!isPositive(degrees)) demand("Chi2", "number of degrees of freedom", degrees, POSITIVE);
}

/** @param {number} degrees */
export function drawChi2(degrees) {
  check(degrees);
  return drawGamma(degrees / 2, 2);
}

/**
 * @param {unknown} value
 * @param {number} degrees
 */
export function scoreChi2(value, degrees) {
  check(degrees);
  return scoreGamma(value, degrees / 2, 2);
}

export class Chi2 extends ContinuousDistribution {
  /** @param {number} degrees */
  constructor(degrees) {
    super();
    check(degrees);
    this.degrees = degrees;
  }

  sample() {
    return drawChi2(this.degrees);
  }

  /** @param {unknown} value */
  score(value) {
    return scoreChi2(value, this.degrees);
  }

  /**
   * @param {number} previous
   * @param {number} scale
   */
  drift(previous, scale) {
    return new LogNormal(Math.log(previous), scale);
  }
}

/** @type {import("./distribution.js").Slopes} */
export const slopesChi2 = [(x, degrees) => (degrees / 2 - 1) / x - 0.5, () => 0];
