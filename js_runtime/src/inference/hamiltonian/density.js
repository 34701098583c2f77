// A model as a target: each evaluation runs its differentiated copy, with the draws that a layout gives it.

import { Uniform } from "../../distributions/uniform.js";
import { ModelError, NumericError } from "../../errors.js";
import { addTrackedWeight, baseOf } from "../../gradients/densities.js";
import { backward, emptyTape, plain, reserve, resetTape, tape, withOwnTape } from "../../gradients/tape.js";
import { Engine, floor, HALT, weight } from "../../machine/engine.js";
import { positionInStream } from "../../random/index.js";
import { session } from "../../session.js";
import { asItIs, Cursor, chartOf, modelOf } from "./charts.js";
import { isHeldByIndex } from "./layout.js";
import { folded } from "./transforms.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { DrawOptions } from "../../machine/engine.js" */
/** @import { Frame, Model, Step } from "../../machine/trampoline.js" */
/** @import { Placed } from "./charts.js" */
/** @import { Point } from "./integrator.js" */
/** @import { Slot } from "./layout.js" */

/** @typedef {Point & {isSmooth: boolean, values: unknown[]}} Execution The values of its draws may be tracked. */

/** How often to run a model again, to find the line at which its weight is random. */
const SEARCHES = 1000;

const SILENT = { write() {}, note() {}, complain() {} };

/** @extends {Engine<any>} */
export class Density extends Engine {
  /**
   * @param {Model} model
   * @param {boolean} confines See `layOut`.
   */
  constructor(model, confines) {
    super(model, true);
    this.confines = confines;
    session.expectLongRun();
    this.tape = emptyTape();
    /** @type {() => unknown} */
    this.task = () => undefined;
    /** @type {Slot[]} */
    this.slots = [];
    /** @type {number[]} A position at which the model makes just those draws. */
    this.origin = [];
    /** Whether a draw beyond the slots begins the predictions, which are no part of the density. */
    this.endsAtSlots = false;
    /** The checkpoint at which an execution ends, or 0. */
    this.lastCheckpoint = 0;
    /** @type {Set<number>} The addresses of draws whose walls have been seen to move. */
    this.unwalled = new Set();
    /** Whether the model takes random numbers that are no draw's. They may affect only its result. */
    this.isRandom = false;
    /** @type {NumericError | null} Why the latest execution broke down, if it did. */
    this.breakdown = null;

    // The execution under way.
    this.cursor = new Cursor([], true);
    /** @type {unknown[]} */
    this.values = [];
    this.checkpoints = 0;
    this.wallsMoved = false;
    this.metPredictions = false;
    /** @type {{amounts: number[], next: number} | null} The weights of an execution at the same position. */
    this.witness = null;
  }

  get exact() {
    return true;
  }

  /** @type {<T>(task: () => T) => T} Evaluations belong in such a task. What they print is dropped. */
  perform(task) {
    const { write, note, complain } = session;
    this.task = task;
    Object.assign(session, SILENT);
    try {
      return withOwnTape(() => this.run(), this.tape);
    } finally {
      Object.assign(session, { write, note, complain });
    }
  }

  solve() {
    return this.task();
  }

  /** @type {(position: number[]) => Execution} */
  at(position) {
    const stream = positionInStream();
    const logDensity = this.execute(position);
    if (stream !== positionInStream()) {
      this.isRandom = true;
      if (!Object.is(logDensity, this.execute(position))) this.refuseRandomness(position);
    }
    const gradient = position.slice();
    let isSmooth = true;
    if (logDensity > -Infinity) {
      backward();
      // Any force that the position fixes keeps a trajectory exact. To refuse the point would lose its mass.
      for (let i = 0; i < gradient.length; i++) {
        const hasSlope = Number.isFinite(tape.adjoints[i]);
        gradient[i] = hasSlope ? tape.adjoints[i] : 0;
        isSmooth &&= hasSlope;
      }
    }
    return { position, logDensity, gradient, isSmooth, values: this.values };
  }

  /** @param {number[]} position */
  execute(position) {
    resetTape(this);
    reserve(position.length);
    this.cursor = new Cursor(position, true);
    this.values = [];
    this.checkpoints = 0;
    this.wallsMoved = false;
    this.metPredictions = false;
    this.breakdown = null;
    if (!position.every(Number.isFinite)) return Number.NaN;
    try {
      if ((this.launch() === undefined && !this.metPredictions) || this.wallsMoved) return -Infinity;
    } catch (thrown) {
      if (!(thrown instanceof NumericError)) throw thrown;
      this.breakdown = thrown;
      return Number.NaN;
    }
    if (this.values.length === this.slots.length) return weight[0];
    // A draw is missing. Where it is made, it will now be one too many, and so be refused at its line.
    this.slots = this.slots.slice(0, this.values.length);
    this.endsAtSlots = false;
    this.execute(this.origin);
    throw unstableDraw();
  }

  /** @type {(dist: Distribution, address: number, options?: DrawOptions) => unknown} */
  draw(dist, address, options) {
    const slot = this.slots[this.values.length];
    this.metPredictions = slot === undefined && this.endsAtSlots;
    if (this.metPredictions) throw HALT;
    if (slot?.address !== address) throw unstableDraw();
    const { value, logDensity } = slot.moves ? this.moved(dist, slot, options) : held(dist, slot);
    this.values.push(value);
    addTrackedWeight(logDensity);
    return value;
  }

  /** @type {(dist: Distribution, slot: Slot, options?: DrawOptions) => Placed} */
  moved(dist, { address, size, walls }, options) {
    // Its bounds have met.
    if (!dist.isContinuous) throw baseOf(dist) instanceof Uniform ? HALT : unstableDraw();
    const model = modelOf(dist);
    const chart = chartOf(model, this.confines ? options : undefined);
    if (chart.size(model) !== size) throw unstableDraw();
    if (walls === null) {
      const placed = chart.place(dist, model, this.cursor);
      return plain(placed.value) === Infinity ? { value: 0, logDensity: Number.NaN } : placed;
    }
    // Bouncing off a wall that moves is not reversible. This trajectory fails, and later ones use the chart.
    const now = chart.walls?.(model);
    if (now?.[0] !== walls[0] || now[1] !== walls[1]) {
      this.unwalled.add(address);
      this.wallsMoved = true;
      return chart.place(dist, model, this.cursor);
    }
    return asItIs(dist, folded(this.cursor.number(), walls[0], walls[1]));
  }

  /** @type {(k: Frame) => Step} */
  checkpoint(k) {
    return ++this.checkpoints === this.lastCheckpoint ? k : k.resume();
  }

  /** @param {number[]} position */
  refuseRandomness(position) {
    floor[0] = Infinity;
    this.witness = { amounts: [], next: 0 };
    for (let search = 0; search < SEARCHES; search++) {
      this.witness.next = 0;
      this.execute(position);
    }
    throw randomWeight();
  }

  /** @param {number} amount */
  sink(amount) {
    const { witness } = this;
    if (witness !== null) {
      witness.amounts[witness.next] ??= amount;
      if (witness.amounts[witness.next++] !== amount) throw randomWeight();
    }
    return weight[0] === -Infinity;
  }
}

/** @type {(dist: Distribution, slot: Slot) => Placed} */
function held(dist, { value, index }) {
  if (index < 0) return asItIs(dist, value);
  if (index >= dist.supportSize() || !isHeldByIndex(dist, dist.valueAt(index))) throw HALT;
  return { value: dist.valueAt(index), logDensity: dist.scoreAt(index) };
}

function unstableDraw() {
  return new ModelError(
    "whether this draw is made, or what kind it is, depends on a continuous draw, so a gradient cannot move it",
    "make the draw in every execution and branch on its value afterwards, or use MCMC with its default kernel",
  );
}

function randomWeight() {
  return new ModelError(
    "this score depends on randomness that is no draw of the model, so it has no gradient",
    "replace `Math.random` or an inner sampler by draws of the model, or by enumeration",
  );
}
