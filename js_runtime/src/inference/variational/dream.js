// The sleep phase of wake-sleep (Hinton et al., 1995). It fits the guides inside a `mapData` to data that the
// model makes up, given draws from the guides outside it.

import { ModelError } from "../../errors.js";
import { Engine, floor, machine, weight } from "../../machine/engine.js";
import { restore } from "../../machine/store.js";
import { drawIndices } from "./batches.js";
import { Estimator, requiredGuide } from "./estimator.js";
import { rewardGuide } from "./eubo.js";
import { recordingFor } from "./parameters.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { DrawOptions } from "../../machine/engine.js" */
/** @import { Model } from "../../machine/trampoline.js" */
/** @import { Descent } from "./estimator.js" */

/** @typedef {{choices: {address: number, value: unknown}[], data: unknown[]}} Fantasy */

/** @extends {Engine<Fantasy>} */
class Dreamer extends Engine {
  /** @param {Model} model */
  constructor(model) {
    super(model, false);
    this.batches = this;
    /** @type {Fantasy} */
    this.fantasy = { choices: [], data: [] };
    this.phase = /** @type {"before" | "inside" | "after"} */ ("before");
    /** @type {unknown[]} Of the present datum. */
    this.observations = [];
  }

  get guided() {
    return this.phase !== "inside";
  }

  solve() {
    floor[0] = Infinity;
    this.launch();
    return this.fantasy;
  }

  /** @type {(dist: Distribution, address: number, options?: DrawOptions) => unknown} */
  draw(dist, address, options) {
    const value = (this.guided ? requiredGuide(dist, options) : dist).sample();
    this.fantasy.choices.push({ address, value });
    return value;
  }

  /** @returns {boolean} */
  sink() {
    weight[0] = 0;
    throw new ModelError("a dream cannot account for `factor` or `condition`", "use `observe`");
  }

  /** @param {Distribution} dist */
  observe(dist) {
    if (this.phase !== "inside") throw new ModelError("in a dream, `observe` must be inside `mapData`");
    const value = dist.sample();
    this.observations.push(value);
    return value;
  }

  /** @type {(data: unknown[], size: unknown, dreamSize: any) => unknown[]} The model may need real data's shape. */
  openBatch(data, _size, dreamSize = 1) {
    if (this.phase !== "before") throw new ModelError("a dream allows only one `mapData`");
    if (data.length === 0) throw new ModelError("a dream needs at least one real datum");
    if (!(Number.isInteger(dreamSize) && dreamSize >= 0)) {
      throw new ModelError(`\`dreamBatchSize\` must be a whole number, not ${String(dreamSize)}`);
    }
    this.phase = "inside";
    return drawIndices(dreamSize, data.length).map((index) => data[index]);
  }

  /** @param {number} position */
  enterDatum(position) {
    const observed = this.observations.splice(0);
    if (position > 0) {
      if (observed.length === 0) throw new ModelError("in a dream, every datum must be observed");
      this.fantasy.data.push(observed.length === 1 ? observed[0] : observed);
    }
    return ~position;
  }

  closeBatch() {
    this.phase = "after";
    return false;
  }
}

/** @param {Model} model */
export function dreamOf(model) {
  return recordingFor(null, () => new Dreamer(model).run());
}

export function isDreaming() {
  return machine.engine instanceof Dreamer;
}

/** @param {Distribution} dist `observe`, in a dream. */
export function fantasise(dist) {
  return /** @type {Dreamer} */ (machine.engine).observe(dist);
}

export class Dream extends Estimator {
  /**
   * @param {Model} model
   * @param {Descent} descent
   * @param {{samples: number}} options
   */
  constructor(model, descent, { samples }) {
    super(model, descent);
    this.model = model;
    this.samples = samples;
    this.batches = this;
    /** @type {Fantasy} */
    this.fantasy = { choices: [], data: [] };
    this.replayed = 0;
    this.isInside = false;
    this.logq = 0;
  }

  estimate() {
    this.logq = 0;
    for (let i = 0; i < this.samples; i++) {
      restore(this.store);
      this.fantasy = dreamOf(this.model);
      this.replayed = 0;
      this.gradient.beginExecution(null);
      this.launch();
      this.gradient.endExecution(1 / this.samples);
    }
    return -this.logq / this.samples;
  }

  /** @type {(dist: Distribution, address: number, options?: DrawOptions) => unknown} */
  draw(dist, address, options) {
    const choice = this.fantasy.choices[this.replayed++];
    if (choice?.address !== address) {
      throw new ModelError(
        "the model makes this draw for a fantasy, but did not make it while dreaming that",
      );
    }
    if (this.isInside) this.logq += rewardGuide(requiredGuide(dist, options), choice.value);
    return choice.value;
  }

  openBatch() {
    this.isInside = true;
    return this.fantasy.data;
  }

  /** @param {number} position */
  enterDatum(position) {
    return ~position;
  }

  closeBatch() {
    this.isInside = false;
    return false;
  }
}
