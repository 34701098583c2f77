// How the points of one window are spread, which gives the next metric.
//
// A coordinate is known by a number, its *axis*, since a target may have other coordinates from one point to
// the next.

import { cholesky } from "../../tensors/linear-algebra.js";
import { Tensor } from "../../tensors/tensor.js";
import { dot } from "./integrator.js";
import { DenseMetric } from "./metric.js";

/** @import { Point } from "./integrator.js" */

/** Fewer points than this say nothing of an axis. */
const FEWEST_POINTS = 5;

/** Welford's running mean and sum of squared deviations. */
class Moments {
  count = 0;
  mean = 0;
  squares = 0;

  /** @param {number} x */
  add(x) {
    const before = x - this.mean;
    this.mean += before / ++this.count;
    this.squares += before * (x - this.mean);
  }
}

export class Spread {
  /** @param {boolean} keepsPoints Whether a dense metric may be asked for. */
  constructor(keepsPoints) {
    /** @type {{position: Moments, gradient: Moments}[]} By axis. */
    this.moments = [];
    /** @type {number[][] | null} Null too once the axes have changed. */
    this.positions = keepsPoints ? [] : null;
    /** @type {number[] | null} */
    this.axes = null;
  }

  /** @type {(axes: number[], point: Point) => void} The same axes come as the same array. */
  add(axes, { position, gradient }) {
    this.axes ??= axes;
    if (axes !== this.axes) this.positions = null;
    this.positions?.push(position);
    for (let i = 0; i < axes.length; i++) {
      this.moments[axes[i]] ??= { position: new Moments(), gradient: new Moments() };
      this.moments[axes[i]].position.add(position[i]);
      this.moments[axes[i]].gradient.add(gradient[i]);
    }
  }

  /**
   * Replaces the variances of which the window has something to say.
   *
   * Points on the way to a Gaussian are spread in any way at all, but their standard deviation over their
   * gradients' is its variance all the same.
   * @param {number[]} variances By axis.
   * @param {boolean} byGradients
   */
  update(variances, byGradients) {
    this.moments.forEach(({ position, gradient }, axis) => {
      const variance = byGradients
        ? Math.sqrt(position.squares / gradient.squares)
        : position.squares / (position.count - 1);
      if (position.count >= FEWEST_POINTS && variance > 0 && variance < Infinity) variances[axis] = variance;
    });
  }

  /** Their matrix, shrunk so that it has full rank. Null if the axes changed, or the chain stood still. */
  correlations() {
    const { positions, axes } = this;
    if (positions === null || axes === null) return null;
    const moments = axes.map((axis) => this.moments[axis].position);
    if (!moments.every(({ squares }) => squares > 0 && squares < Infinity)) return null;
    const shrinkage = positions.length / (positions.length + axes.length);
    const columns = moments.map(({ mean, squares }, i) =>
      positions.map((position) => (position[i] - mean) / Math.sqrt(squares)),
    );
    return columns.map((a) => columns.map((b) => (a === b ? 1 : shrinkage * dot(a, b))));
  }
}

/** @type {(variances: number[], correlations: number[][]) => DenseMetric} */
export function denseMetric(variances, correlations) {
  const scales = variances.map(Math.sqrt);
  const covariance = correlations.map((row, i) => row.map((r, j) => r * scales[i] * scales[j]));
  const size = scales.length;
  return new DenseMetric(
    covariance,
    cholesky(new Tensor([size, size], Float64Array.from(covariance.flat()))).data,
  );
}
