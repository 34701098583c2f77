import { standardExponential, uniform } from "../random/index.js";
import { ContinuousDistribution } from "./distribution.js";
import { Gaussian } from "./gaussian.js";
import { checkLocationScale } from "./parameters.js";

/**
 * @param {number} location
 * @param {number} scale
 */
export function drawLaplace(location, scale) {
  checkLocationScale("Laplace", location, scale);
  return location + (uniform() < 0.5 ? -scale : scale) * standardExponential();
}

/**
 * @param {any} value
 * @param {number} location
 * @param {number} scale
 */
export function scoreLaplace(value, location, scale) {
  checkLocationScale("Laplace", location, scale);
  return Number.isFinite(value) ? -Math.abs(value - location) / scale - Math.log(2 * scale) : -Infinity;
}

export class Laplace extends ContinuousDistribution {
  /**
   * @param {number} location
   * @param {number} scale
   */
  constructor(location, scale) {
    super();
    checkLocationScale("Laplace", location, scale);
    this.location = location;
    this.scale = scale;
  }

  sample() {
    return drawLaplace(this.location, this.scale);
  }

  /** @param {unknown} value */
  score(value) {
    return scoreLaplace(value, this.location, this.scale);
  }

  /**
   * @param {number} previous
   * @param {number} scale
   */
  drift(previous, scale) {
    return new Gaussian(previous, scale);
  }
}

/** @type {import("./distribution.js").Slopes} */
export const slopesLaplace = [
  (x, location, scale) => Math.sign(location - x) / scale,
  (x, location, scale) => Math.sign(x - location) / scale,
  (x, location, scale) => (Math.abs(x - location) / scale - 1) / scale,
];
