// Tunes the step size and the metric over a chain's first iterations, and then holds them still.

import { DiagonalMetric } from "./metric.js";
import { denseMetric, Spread } from "./spread.js";
import { DualAveraging, roughStepSize } from "./step-size.js";
import { windowsOf } from "./windows.js";

/** @import { Point, Target } from "./integrator.js" */
/** @import { Metric } from "./metric.js" */

export const METRICS = ["auto", "diagonal", "dense"];

// Left to choose, it takes a dense metric only if that is cheap, can be estimated, and has something to undo.
const MOST_DENSE_AXES = 100;
const POINTS_PER_DENSE_AXIS = 5;
const STRONG_CORRELATION = 0.6;

export class WarmUp {
  /**
   * @param {number} iterations
   * @param {{targetAcceptance: number, metric: string}} options
   */
  constructor(iterations, options) {
    this.iterations = iterations;
    this.options = options;
    this.done = 0;
    this.windows = windowsOf(iterations);
    /** @type {Spread | null} */
    this.spread = null;
    /** @type {number[]} By axis, and 1 where there is none. */
    this.variances = [];
    /** @type {{axes: number[], metric: Metric} | null} */
    this.latest = null;
    this.averaging = new DualAveraging(1, options.targetAcceptance);
    this.suitsMetric = false;
  }

  get isOver() {
    return this.done >= this.iterations;
  }

  /** @param {number[]} axes */
  metricFor(axes) {
    if (this.latest?.axes !== axes)
      this.latest = { axes, metric: new DiagonalMetric(this.variancesOf(axes)) };
    return this.latest.metric;
  }

  /** @param {number[]} axes */
  variancesOf(axes) {
    return axes.map((axis) => this.variances[axis] ?? 1);
  }

  /** @type {(target: Target<Point>, metric: Metric, point: Point) => number} */
  stepSize(target, metric, point) {
    if (!this.suitsMetric) {
      const size = roughStepSize(target, metric, point, this.averaging.average);
      this.averaging = new DualAveraging(size, this.options.targetAcceptance);
      this.suitsMetric = true;
    }
    return this.isOver ? this.averaging.average : this.averaging.size;
  }

  /** @type {(axes: number[], point: Point, acceptance: number) => void} Of a trajectory that ended at the point. */
  learn(axes, point, acceptance) {
    if (this.isOver) return;
    this.averaging.learn(acceptance);
    if (this.windows.length === 0) return;
    const { metric } = this.options;
    const mayBeDense = metric === "dense" || (metric === "auto" && axes.length <= MOST_DENSE_AXES);
    this.spread ??= new Spread(mayBeDense && !this.windows[0].approaches);
    this.spread.add(axes, point);
  }

  /** Ends an iteration, whether or not it had a trajectory. */
  advance() {
    if (++this.done !== this.windows[0]?.end) return;
    const { spread } = this;
    const [{ approaches }] = this.windows.splice(0, 1);
    if (spread === null) return;
    spread.update(this.variances, approaches);
    this.latest = this.denseFrom(spread);
    this.spread = null;
    this.suitsMetric = false;
  }

  /** @param {Spread} spread */
  denseFrom(spread) {
    const { axes, positions } = spread;
    const chooses = this.options.metric === "auto";
    if (axes === null || positions === null) return null;
    if (chooses && positions.length < POINTS_PER_DENSE_AXIS * axes.length) return null;
    const correlations = spread.correlations();
    if (correlations === null) return null;
    const isStrong = correlations.some((row, i) =>
      row.some((r, j) => j < i && Math.abs(r) > STRONG_CORRELATION),
    );
    return chooses && !isStrong ? null : { axes, metric: denseMetric(this.variancesOf(axes), correlations) };
  }
}
