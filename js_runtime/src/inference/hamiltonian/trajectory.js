// Two transitions that leave a target unchanged: a trajectory of fixed length, and one that ends when it turns
// back (Hoffman and Gelman, 2014), with its result drawn from all its points (Betancourt, 2017).

import { logAddExp } from "../../distributions/special.js";
import { uniform } from "../../random/index.js";
import { accepts } from "../acceptance.js";
import { dot, leapfrog, phaseOf, plus } from "./integrator.js";

/** @import { Phase, Point, Target } from "./integrator.js" */
/** @import { Metric } from "./metric.js" */

/** A trajectory that gains this much energy has left the true one for good. */
const DIVERGENT_GAIN = 1000;

/**
 * The end of the trajectory if it is accepted, and otherwise its start.
 * @type {<P extends Point>(target: Target<P>, metric: Metric, start: P, stepSize: number, steps: number) => P}
 */
export function fixedTrajectory(target, metric, start, stepSize, steps) {
  const first = phaseOf(metric, start, metric.drawMomentum());
  let last = first;
  for (let step = 0; step < steps && last.energy < Infinity; step++) {
    last = leapfrog(target, metric, last, stepSize);
  }
  return accepts(first.energy - last.energy) ? last.point : start;
}

/**
 * A stretch of a trajectory, in the order in which it grew.
 * @template {Point} P
 * @typedef {object} Stretch
 * @property {Phase<P>} first
 * @property {Phase<P>} last
 * @property {number[]} momentum The sum over its points.
 * @property {number} logWeight Likewise.
 * @property {Phase<P>} chosen One of them, by weight.
 */

/** @template {Point} P */
export class NoUTurn {
  /**
   * @param {Target<P>} target
   * @param {Metric} metric
   * @param {P} start
   */
  constructor(target, metric, start) {
    this.target = target;
    this.metric = metric;
    this.start = phaseOf(metric, start, metric.drawMomentum());
    this.chosen = this.start;
    this.depth = 0;
    this.steps = 0;
    /** The sum, over the steps, of the chance that a trajectory of fixed length would be accepted there. */
    this.chances = 0;
    this.diverged = false;
    /** Whether it ended at an impossible point. */
    this.wasBlocked = false;
    /** Whether it was stopped before it turned back. */
    this.wasCut = false;
  }

  get acceptance() {
    return this.steps === 0 ? 0 : this.chances / this.steps;
  }

  /** @type {(stepSize: number, maxDepth: number) => this} Doubles the trajectory, each time at a random end. */
  grow(stepSize, maxDepth) {
    let whole = stretchOf(this.start, 0);
    for (let size = stepSize; this.depth < maxDepth; ) {
      if (uniform() < 0.5) {
        size = -size;
        whole = { ...whole, first: whole.last, last: whole.first };
      }
      const added = this.stretchFrom(whole.last, size, this.depth);
      if (added === null) return this;
      this.depth++;
      // Favouring the new half is still exact, and moves further.
      if (accepts(added.logWeight - whole.logWeight)) this.chosen = added.chosen;
      const both = joined(whole, added);
      if (both === null) return this;
      whole = both;
    }
    this.wasCut = true;
    return this;
  }

  /**
   * The next 2^depth points. Null if they turn back, diverge or leave the support.
   * @type {(from: Phase<P>, size: number, depth: number) => Stretch<P> | null}
   */
  stretchFrom(from, size, depth) {
    if (depth === 0) return this.stepFrom(from, size);
    const near = this.stretchFrom(from, size, depth - 1);
    if (near === null) return null;
    const far = this.stretchFrom(near.last, size, depth - 1);
    if (far === null) return null;
    const both = joined(near, far);
    if (both !== null && accepts(far.logWeight - both.logWeight)) both.chosen = far.chosen;
    return both;
  }

  /** @type {(from: Phase<P>, size: number) => Stretch<P> | null} */
  stepFrom(from, size) {
    const phase = leapfrog(this.target, this.metric, from, size);
    const gain = phase.energy - this.start.energy;
    this.steps++;
    if (!(gain < DIVERGENT_GAIN)) {
      // To meet a failed condition says nothing against the integrator.
      this.wasBlocked = phase.point.logDensity === -Infinity;
      this.diverged = !this.wasBlocked;
      return null;
    }
    this.chances += gain > 0 ? Math.exp(-gain) : 1;
    return stretchOf(phase, -gain);
  }
}

/** @type {<P extends Point>(phase: Phase<P>, logWeight: number) => Stretch<P>} */
function stretchOf(phase, logWeight) {
  return { first: phase, last: phase, momentum: phase.momentum, logWeight, chosen: phase };
}

/**
 * Null if together they turn back. Each is also tried with one point of the other, or an orbit that has just
 * come full circle would pass.
 * @type {<P extends Point>(near: Stretch<P>, far: Stretch<P>) => Stretch<P> | null}
 */
function joined(near, far) {
  const momentum = plus(near.momentum, 1, far.momentum);
  if (turns(near.first, far.last, momentum)) return null;
  if (near.first !== near.last) {
    if (turns(near.first, far.first, plus(near.momentum, 1, far.first.momentum))) return null;
    if (turns(near.last, far.last, plus(far.momentum, 1, near.last.momentum))) return null;
  }
  const logWeight = logAddExp(near.logWeight, far.logWeight);
  return { first: near.first, last: far.last, momentum, logWeight, chosen: near.chosen };
}

/** @type {(first: Phase<Point>, last: Phase<Point>, momentum: number[]) => boolean} */
function turns(first, last, momentum) {
  return !(dot(first.velocity, momentum) > 0 && dot(last.velocity, momentum) > 0);
}
