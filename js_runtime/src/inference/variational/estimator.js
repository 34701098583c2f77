// What the estimators of a gradient share: the loop of steps, and one recorded execution.

import { Gaussian } from "../../distributions/gaussian.js";
import { ModelError } from "../../errors.js";
import { baseOf, Differentiable, scoreOf } from "../../gradients/densities.js";
import { idOf, isTracked, plain, tape, withOwnTape } from "../../gradients/tape.js";
import { Engine, weight } from "../../machine/engine.js";
import { guideFor } from "../proposals.js";
import { Gradient, recordingFor } from "./parameters.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { DrawOptions } from "../../machine/engine.js" */
/** @import { Model } from "../../machine/trampoline.js" */
/** @import { Slot } from "./parameters.js" */

/**
 * @typedef {object} Descent
 * @property {number} steps
 * @property {(slots: Slot[], step: number, objective: number) => void} move
 * @property {(step: number, objective: number) => unknown} [onStep] The program's own; a true result stops.
 */

/**
 * By default it ignores weights, as the estimators that only score a guide do.
 * @extends {Engine<void>}
 */
export class Estimator extends Engine {
  /**
   * @param {Model} model
   * @param {Descent} descent
   */
  constructor(model, descent) {
    super(model, false);
    this.descent = descent;
    this.gradient = new Gradient();
  }

  get guided() {
    return true;
  }

  solve() {
    const { steps, move, onStep } = this.descent;
    const estimate = () => this.estimate();
    withOwnTape(() => {
      let stops = false;
      for (let step = 0; step < steps && !stops; step++) {
        if (steps < Infinity && step % 16 === 0) this.report(step, steps);
        this.gradient.beginStep();
        const objective = recordingFor(this.gradient, estimate);
        move(this.gradient.slots, step, objective);
        if (onStep === undefined) continue;
        this.aside(() => {
          stops = Boolean(recordingFor(null, () => onStep(step, objective)));
        });
        this.store = this.outerStore;
      }
    });
  }

  /** @returns {number} The objective, after adding the executions of one step to the gradient. */
  estimate() {
    throw new TypeError("an estimator must define `estimate`");
  }

  /** @type {(id: number, slope: number) => void} See `seed`. */
  addSlope(_id, _slope) {}

  /** @param {number} _amount */
  sink(_amount) {
    weight[0] = 0;
    return false;
  }
}

/** @type {(term: unknown, factor: number) => void} Adds a multiple of the term to what is to be raised. */
export function reward(term, factor) {
  if (isTracked(term)) tape.adjoints[idOf(term)] += factor;
}

/** @type {(dist: Distribution, value: unknown, factor: number) => number} Rewards a score, and gives it. */
export function rewardScore(dist, value, factor) {
  const base = baseOf(dist);
  const x = plain(value);
  if (!(base instanceof Gaussian && typeof x === "number")) {
    const score = scoreOf(dist, value);
    reward(score, factor);
    return plain(score);
  }
  // Most guides and priors are Gaussians. The general rule makes a node, and boxes each slope on its way.
  const z = (x - base.mu) / base.sigma;
  const unit = factor / base.sigma;
  reward(value, -unit * z);
  if (dist instanceof Differentiable) {
    reward(dist.operands[0], unit * z);
    reward(dist.operands[1], unit * (z * z - 1));
  }
  return base.score(x);
}

/** @type {(dist: Distribution, options: DrawOptions | undefined) => Distribution} */
export function requiredGuide(dist, options) {
  const guide = guideFor(dist, options, true);
  if (guide !== null) return guide;
  throw new ModelError("this draw has no guide to optimise", "give it a `guide`, or remove `noAutoGuide`");
}
