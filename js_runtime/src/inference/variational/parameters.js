// The values that optimisation fits, and how they get onto the tape.

import {
  backward,
  refuseInnerSampler,
  reserve,
  resetTape,
  Tracked,
  TrackedTensor,
  tape,
} from "../../gradients/tape.js";
import { Tensor } from "../../tensors/tensor.js";

export class Parameter {
  /**
   * @param {string} name
   * @param {Tensor} value
   */
  constructor(name, value) {
    this.name = name;
    this.value = value;
    /** Whether the program may hold `value`, which must then stay as it is. */
    this.isLent = true;
    /** @type {Tracked | TrackedTensor | null} Its place in the latest recording that used it. */
    this.box = null;
  }

  /** Its first element, tracked if a gradient is being recorded. */
  scalar() {
    if (recording.gradient === null) return this.value.data[0];
    if (this.box instanceof Tracked && this.box.epoch === tape.epoch) return this.box;
    this.box = new Tracked(this.value.data[0], recording.gradient.admit(this));
    return this.box;
  }

  /** @returns {any} */
  tensor() {
    this.isLent = true;
    if (recording.gradient === null) return this.value;
    if (this.box instanceof TrackedTensor && this.box.epoch === tape.epoch) return this.box;
    this.box = new TrackedTensor(this.value, recording.gradient.admit(this));
    return this.box;
  }

  /** Its elements, to be changed in place. */
  own() {
    if (this.isLent) this.value = new Tensor(this.value.dims, this.value.data.slice());
    this.isLent = false;
    return this.value.data;
  }
}

/** @type {{gradient: Gradient | null}} */
const recording = { gradient: null };

/**
 * Parameters are tracked for this gradient while the action runs, or with `null` not at all.
 * @type {<T>(gradient: Gradient | null, action: () => T) => T}
 */
export function recordingFor(gradient, action) {
  const outer = recording.gradient;
  recording.gradient = gradient;
  try {
    return action();
  } finally {
    recording.gradient = outer;
  }
}

/** What one optimisation knows of one parameter. */
export class Slot {
  /** @param {Parameter} parameter */
  constructor(parameter) {
    const size = parameter.value.length;
    this.parameter = parameter;
    /** Of the loss, at the latest `step` that used the parameter. */
    this.slopes = new Float64Array(size);
    this.step = -1;
    /** The optimiser's running averages. */
    this.first = new Float64Array(size);
    this.second = new Float64Array(size);
  }
}

/** The gradient of one step, as a sum over executions. Only the parameters that they used take part. */
export class Gradient {
  constructor() {
    /** @type {Map<Parameter, Slot>} */
    this.known = new Map();
    /** @type {Slot[]} */
    this.slots = [];
    this.step = -1;
    this.epoch = 0;
    /** @type {Slot[]} Those of the present execution, with their first nodes in `ids`. */
    this.used = [];
    /** @type {number[]} */
    this.ids = [];
    this.count = 0;
  }

  beginStep() {
    this.step++;
    this.slots = [];
  }

  /** @param {import("../../machine/engine.js").Engine | null} summing See `tape.summing`. */
  beginExecution(summing) {
    resetTape(summing);
    this.epoch = tape.epoch;
    this.count = 0;
  }

  /**
   * Makes room on the tape for a parameter.
   * @param {Parameter} parameter
   */
  admit(parameter) {
    if (tape.epoch !== this.epoch) refuseInnerSampler();
    const at = this.count++;
    // Most executions use what the last one did, in the same order.
    if (at === this.used.length || this.used[at].parameter !== parameter) {
      const slot = this.known.get(parameter) ?? new Slot(parameter);
      this.known.set(parameter, slot);
      this.used[at] = slot;
    }
    this.ids[at] = reserve(parameter.value.length);
    return this.ids[at];
  }

  /** @param {number} share Of this execution in the step. Its adjoints are those of a gain, not of a loss. */
  endExecution(share) {
    backward();
    const { adjoints } = tape;
    for (let at = 0; at < this.count; at++) {
      const slot = this.used[at];
      const { slopes } = slot;
      const id = this.ids[at];
      const isFirst = slot.step !== this.step;
      if (isFirst) this.slots.push(slot);
      slot.step = this.step;
      for (let i = 0; i < slopes.length; i++)
        slopes[i] = (isFirst ? 0 : slopes[i]) - share * adjoints[id + i];
    }
  }
}
