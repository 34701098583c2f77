import { fineUniform } from "../random/index.js";
import { ContinuousDistribution } from "./distribution.js";
import { checkLocationScale } from "./parameters.js";

/**
 * @param {number} location
 * @param {number} scale
 */
export function drawCauchy(location, scale) {
  checkLocationScale("Cauchy", location, scale);
  return location + scale * Math.tan(Math.PI * (fineUniform() - 0.5));
}

/**
 * @param {any} value
 * @param {number} location
 * @param {number} scale
 */
export function scoreCauchy(value, location, scale) {
  checkLocationScale("Cauchy", location, scale);
  if (!Number.isFinite(value)) return -Infinity;
  const z = (value - location) / scale;
  return -Math.log(Math.PI * scale * (1 + z * z));
}

export class Cauchy extends ContinuousDistribution {
  /**
   * @param {number} location
   * @param {number} scale
   */
  constructor(location, scale) {
    super();
    checkLocationScale("Cauchy", location, scale);
    this.location = location;
    this.scale = scale;
  }

  sample() {
    return drawCauchy(this.location, this.scale);
  }

  /** @param {unknown} value */
  score(value) {
    return scoreCauchy(value, this.location, this.scale);
  }

  /**
   * @param {number} previous
   * @param {number} scale
   */
  drift(previous, scale) {
    return new Cauchy(previous, scale);
  }
}

/** @type {import("./distribution.js").Slopes} */
export const slopesCauchy = [
  (x, location, scale) => (2 * (location - x)) / (scale * scale + (x - location) ** 2),
  (x, location, scale) => (2 * (x - location)) / (scale * scale + (x - location) ** 2),
  (x, location, scale) => 1 / scale - (2 * scale) / (scale * scale + (x - location) ** 2),
];
