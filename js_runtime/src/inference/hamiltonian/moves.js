// Moves a chain's trace along trajectories. The trace stays one of the model's plain copy, so its results are plain
// and Metropolis-Hastings can change its discrete draws. A draw has the same address in both copies.

import { NumericError } from "../../errors.js";
import { stripped } from "../../gradients/values.js";
import { HALT } from "../../machine/engine.js";
import { session } from "../../session.js";
import { Density } from "./density.js";
import { drawsBeforePredictions, layOut } from "./layout.js";

/** @import { Model } from "../../machine/trampoline.js" */
/** @import { Metropolis } from "../chains/metropolis.js" */
/** @import { Trace } from "../chains/trace.js" */
/** @import { Execution } from "./density.js" */

const NO_GRADIENT =
  "the gradient is not finite at some samples, so the chain moves blindly there; look for a root or a log of 0";

export class Mover {
  /**
   * @param {Metropolis<unknown>} engine
   * @param {Model} model The differentiated copy of the engine's.
   * @param {boolean} folds Whether draws bounce off constant bounds, and so keep their own scale.
   */
  constructor(engine, model, folds) {
    this.engine = engine;
    this.density = new Density(model, !folds);
    this.folds = (/** @type {number} */ address) => folds && !this.density.unwalled.has(address);
    /**
     * Whether trajectories leave out the predictions, which are then drawn anew. Held still, they would count as
     * data. The first trace that is not of that form ends this for good.
     */
    this.predicts = false;
    /** @type {{trace: Trace, fixed: number, unwalled: number, point: Execution} | null} */
    this.latest = null;
  }

  /**
   * Makes the density that of a trace's continuous draws, and gives their point.
   * @type {(trace: Trace, fixed: number) => Execution}
   */
  enter(trace, fixed) {
    const { density, latest, engine } = this;
    const unwalled = density.unwalled.size;
    const isSame = latest?.trace === trace && latest.fixed === fixed && latest.unwalled === unwalled;
    if (isSame && density.lastCheckpoint === engine.lastCheckpoint) return latest.point;
    const choices = trace.choices();
    const count = this.predicts ? drawsBeforePredictions(choices, trace.end) : -1;
    this.predicts = density.endsAtSlots = count >= 0;
    if (this.predicts) choices.length = count;
    const { slots, position } = layOut(choices, fixed, this.folds, density.confines);
    density.slots = slots;
    density.origin = position;
    density.lastCheckpoint = engine.lastCheckpoint;
    const point = density.perform(() => density.at(position));
    this.latest = { trace, fixed, unwalled, point };
    return point;
  }

  /**
   * Makes a point that of the trace last entered, without the cost of bringing the trace there.
   * @param {Execution} point
   */
  skipTo(point) {
    if (this.latest !== null) this.latest.point = point;
  }

  /**
   * The trace at a point. It is the one last entered if rounding has made the two copies disagree.
   * @param {Execution} point
   */
  traceAt(point) {
    const { density } = this;
    const latest = /** @type {NonNullable<Mover["latest"]>} */ (this.latest);
    if (!point.isSmooth) session.warn(NO_GRADIENT);
    const trace = this.predicts ? this.withPredictions(point) : this.executionAt(point);
    if (trace === null || !(this.predicts || trace.size === density.slots.length)) return latest.trace;
    latest.trace = trace;
    latest.point = point;
    return trace;
  }

  /** @param {Execution} point */
  executionAt({ values }) {
    const { slots } = this.density;
    let next = 0;
    return traceWith(this.engine, (dist) => {
      const slot = slots[next];
      const value = values[next++];
      if (slot === undefined && this.predicts) return dist.sample();
      if (slot === undefined || (slot.index >= 0 && slot.index >= dist.supportSize())) throw HALT;
      if (slot.moves) return stripped(value);
      return slot.index < 0 ? value : dist.valueAt(slot.index);
    });
  }

  /**
   * Null if they turn out to be weighed after all. To reject just those keeps the move exact.
   * @param {Execution} point
   */
  withPredictions(point) {
    try {
      const trace = this.executionAt(point);
      if (trace && drawsBeforePredictions(trace.choices(), trace.end) === this.density.slots.length)
        return trace;
    } catch (thrown) {
      if (!(thrown instanceof NumericError)) throw thrown;
    }
    this.predicts = false;
    this.latest = null;
    return null;
  }
}

/**
 * A new execution, whose draws get the values that a function gives them. Null if it is impossible.
 * @type {(engine: Metropolis<unknown>, valueFor: Metropolis<unknown>["fresh"]) => Trace | null}
 */
export function traceWith(engine, valueFor) {
  engine.dictate = valueFor;
  try {
    const trace = engine.runOn(engine.unstarted) ? engine.draft.spliced() : null;
    return trace !== null && trace.score() > -Infinity ? trace : null;
  } finally {
    engine.dictate = null;
  }
}
