import { standardExponential } from "../random/index.js";
import { ContinuousDistribution } from "./distribution.js";
import { LogNormal } from "./log-normal.js";
import { demand, isPositive, POSITIVE } from "./parameters.js";
import { rememberedLog } from "./remembered-log.js";

/** @param {number} rate */
function fail(rate) {
  demand("Exponential", "rate", rate, POSITIVE);
}

/** @param {number} rate */
export function drawExponential(rate) {
  if (!isPositive(rate)) fail(rate);
  return standardExponential() / rate;
}

/**
 * @param {unknown} value
 * @param {number} rate
 */
export function scoreExponential(value, rate) {
  if (!isPositive(rate)) fail(rate);
  return typeof value === "number" && value >= 0 ? rememberedLog(rate) - rate * value : -Infinity;
}

export class Exponential extends ContinuousDistribution {
  /** @param {number} rate */
  constructor(rate) {
    super();
    if (!isPositive(rate)) fail(rate);
    this.rate = rate;
  }

  sample() {
    return standardExponential() / this.rate;
  }

  /** @param {unknown} value */
  score(value) {
    return scoreExponential(value, this.rate);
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
export const slopesExponential = [(_, rate) => -rate, (x, rate) => 1 / rate - x];
