// What the estimators of a gradient share: the loop of steps, and one recorded execution.

import { ModelError } from "../../errors.js";
import { idOf, isTracked, tape, withOwnTape } from "../../gradients/tape.js";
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

/** @type {(dist: Distribution, options: DrawOptions | undefined) => Distribution} */
export function requiredGuide(dist, options) {
  const guide = guideFor(dist, options, true);
  if (guide !== null) return guide;
  throw new ModelError("this draw has no guide to optimise", "give it a `guide`, or remove `noAutoGuide`");
}
