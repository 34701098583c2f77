// A metric is a guess at the target's covariance. The better it is, the longer the steps can be.

import { standardNormal } from "../../random/index.js";
import { dot } from "./integrator.js";

/** @typedef {{drawMomentum(): number[], velocity(momentum: number[]): number[]}} Metric */

export class DiagonalMetric {
  /** @param {number[]} variances */
  constructor(variances) {
    this.variances = variances;
  }

  drawMomentum() {
    const momentum = [];
    for (const variance of this.variances) momentum.push(standardNormal() / Math.sqrt(variance));
    return momentum;
  }

  /** @param {number[]} momentum */
  velocity(momentum) {
    const velocity = momentum.slice();
    for (let i = 0; i < velocity.length; i++) velocity[i] *= this.variances[i];
    return velocity;
  }
}

export class DenseMetric {
  /**
   * @param {number[][]} covariance Its rows.
   * @param {Float64Array} factor Its lower Cholesky factor, row after row.
   */
  constructor(covariance, factor) {
    this.covariance = covariance;
    this.factor = factor;
  }

  /** Solves with the factor's transpose, which gives the inverse of the covariance as the momentum's. */
  drawMomentum() {
    const { factor } = this;
    const size = this.covariance.length;
    const momentum = [];
    for (let i = 0; i < size; i++) momentum.push(standardNormal());
    for (let i = size - 1; i >= 0; i--) {
      for (let j = i + 1; j < size; j++) momentum[i] -= factor[j * size + i] * momentum[j];
      momentum[i] /= factor[i * size + i];
    }
    return momentum;
  }

  /** @param {number[]} momentum */
  velocity(momentum) {
    const velocity = momentum.slice();
    for (let i = 0; i < velocity.length; i++) velocity[i] = dot(this.covariance[i], momentum);
    return velocity;
  }
}
