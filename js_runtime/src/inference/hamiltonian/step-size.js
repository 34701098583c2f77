// Finding the step size at which trajectories are accepted as often as is wanted (Hoffman and Gelman, 2014).

import { leapfrog, phaseOf } from "./integrator.js";

/** @import { Point, Target } from "./integrator.js" */
/** @import { Metric } from "./metric.js" */

// The paper's constants for dual averaging: gamma, t0 and kappa.
const SHRINKAGE = 0.05;
const DELAY = 10;
const FORGETTING = 0.75;
/** Enough halvings to cross half the range of a double. */
const MOST_TRIES = 500;

/**
 * Doubles or halves a size until the chance of accepting one step crosses a half.
 * @type {(target: Target<Point>, metric: Metric, point: Point, size: number) => number}
 */
export function roughStepSize(target, metric, point, size) {
  const isSafe = () => {
    const start = phaseOf(metric, point, metric.drawMomentum());
    return leapfrog(target, metric, start, size).energy - start.energy < Math.LN2;
  };
  const grows = isSafe();
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    size *= grows ? 2 : 0.5;
    if (isSafe() !== grows) break;
  }
  return grows ? size / 2 : size;
}

export class DualAveraging {
  /**
   * @param {number} size
   * @param {number} wanted The mean chance of acceptance.
   */
  constructor(size, wanted) {
    this.wanted = wanted;
    // Too long a step is the cheaper mistake.
    this.logCentre = Math.log(10 * size);
    this.count = 0;
    this.shortfall = 0;
    /** The size to try next. */
    this.size = size;
    /** The size to keep. */
    this.average = size;
  }

  /** @param {number} acceptance Of a trajectory with the present size. */
  learn(acceptance) {
    const count = ++this.count;
    this.shortfall += (this.wanted - acceptance - this.shortfall) / (count + DELAY);
    this.size = Math.exp(this.logCentre - (Math.sqrt(count) / SHRINKAGE) * this.shortfall);
    this.average *= (this.size / this.average) ** (count ** -FORGETTING);
  }
}
