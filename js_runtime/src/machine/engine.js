// Where compiled code meets the inference method that is running it.

import { ModelError, NumericError } from "../errors.js";
import { session } from "../session.js";
import { address, addressOfTurn, enclosingPath } from "./addresses.js";
import { noteChange } from "./effects.js";
import { outcomeOf } from "./query.js";
import { closeScope, openScope, restore, snapshot } from "./store.js";
import { budget, Done, resume } from "./trampoline.js";

/** @import { Distribution } from "../distributions/distribution.js" */
/** @import { Frame, Model, Step, Stop } from "./trampoline.js" */
/**
 * @typedef {object} DrawOptions
 * @property {() => Distribution} [guide]
 * @property {boolean} [noAutoGuide]
 * @property {boolean} [reparam]
 * @property {(previous: any) => Distribution} [driftKernel]
 * @property {unknown} [above] A later condition fails unless the value is above this. See `transform/confine.py`.
 * @property {unknown} [below]
 */

/** The kinds of checkpoint, as the compiler's `ir/strategy.py` numbers them. */
export const MANUAL = 1;
export const ALIGNED = 2;
export const EVERY = 4;

/** Thrown to abandon an execution from code in direct style. CPS code just returns. */
export const HALT = Symbol("halt");

/** The running log weight. In a variable or a field, V8 would box it at every update. */
export const weight = new Float64Array(1);
/** The engine hears of a weight only when the total is not above this. */
export const floor = new Float64Array([Infinity]);

/** @type {Frame} */
const EXIT = { resume: (value) => new Done(outcomeOf(value)) };

/** The frame from which every execution of a model starts. */
class Start {
  /** @param {Model} model */
  constructor(model) {
    this.model = model;
  }

  resume() {
    address[0] = 0;
    const { model } = this;
    return model(EXIT);
  }
}

/**
 * An inference method. The defaults draw from the prior and never pause. A method overrides the hooks at
 * which its row in the compiler's `ir/methods.py` suspends, but code that it shares with another method may
 * call any of them.
 * @template [Result=any]
 */
export class Engine {
  /**
   * @param {Model} model
   * @param {boolean} halts Whether a weight of zero ends an execution on the spot.
   */
  constructor(model, halts) {
    /** @type {Frame} */
    this.start = new Start(model);
    this.halts = halts;
    /** The state in which every execution starts. */
    this.store = snapshot();
    /** The state to go back to afterwards. */
    this.outerStore = this.store;
    this.outermost = false;
    /** Whether the model has run an inner sampler, whose draws this method never sees. */
    this.hasHiddenDraws = false;
    /** A method that can give a draw its value without a random number counts its draws here. */
    this.draws = 0;
  }

  /** Runs the method, and then leaves the enclosing execution as it was. */
  run() {
    const { engine, crossing } = machine;
    const outerWeight = weight[0];
    const outerFloor = floor[0];
    const outerBudget = budget[0];
    const outerPath = enclosingPath[0];
    enclosingPath[0] = this.exact && engine !== OUTSIDE ? addressOfTurn(outerPath, address[0]) : 0;
    this.outerStore = snapshot();
    const scope = openScope();
    this.outermost = engine === OUTSIDE;
    machine.engine = this;
    machine.crossing = false;
    floor[0] = -Infinity;
    try {
      return this.solve();
    } finally {
      if (!this.exact || this.hasHiddenDraws) engine.hasHiddenDraws = true;
      // Nothing watches the code outside every model.
      if (!this.exact || this.outermost) noteChange();
      machine.engine = engine;
      machine.crossing = crossing;
      weight[0] = outerWeight;
      floor[0] = outerFloor;
      budget[0] = outerBudget;
      enclosingPath[0] = outerPath;
      closeScope(scope, this.outlivesRun);
      restore(this.outerStore);
    }
  }

  /** @returns {Result} */
  solve() {
    throw new TypeError("an engine must define `solve`");
  }

  /**
   * Between two executions, runs code of the program's that belongs to none, such as a callback. The method
   * does not see its draws, and what it does to the state is there afterwards.
   * @param {() => void} action
   */
  aside(action) {
    const innerFloor = floor[0];
    restore(this.outerStore);
    machine.engine = OUTSIDE;
    floor[0] = Infinity;
    action();
    floor[0] = innerFloor;
    machine.engine = this;
    this.outerStore = snapshot();
  }

  /** Runs a new execution until it stops. */
  launch() {
    restore(this.store);
    weight[0] = 0;
    return this.advance(this.start, undefined);
  }

  /**
   * Runs an execution until it stops.
   * @param {Frame} k
   * @param {unknown} value
   * @returns {Stop}
   */
  advance(k, value) {
    try {
      return resume(k, value);
    } catch (thrown) {
      // An impossible execution that is allowed to go on may well reach an impossible parameter.
      if (thrown === HALT || (weight[0] === -Infinity && thrown instanceof ModelError)) return undefined;
      throw thrown;
    }
  }

  /**
   * A draw in direct style.
   * @param {Distribution} dist
   * @param {number} _address
   * @param {DrawOptions} [_options]
   */
  draw(dist, _address, _options) {
    return dist.sample();
  }

  /**
   * @param {Frame} k
   * @param {Distribution} dist
   * @param {number} address
   * @param {DrawOptions} [options]
   * @returns {Step}
   */
  suspendDraw(k, dist, address, options) {
    return k.resume(this.draw(dist, address, options));
  }

  /**
   * @param {Frame} k
   * @param {number} _kinds
   * @returns {Step}
   */
  checkpoint(k, _kinds) {
    return k.resume();
  }

  /**
   * A weight has left the total at or below `floor`. Is the execution over?
   * @param {number} _amount
   */
  sink(_amount) {
    return this.halts;
  }

  /** Whether the method makes no random draw of its own. */
  get exact() {
    return false;
  }

  /** Whether an execution that one `run` leaves paused may go on in another. */
  get outlivesRun() {
    return false;
  }

  /** Whether draws are taken from their guides. */
  get guided() {
    return false;
  }

  /**
   * @param {number} done
   * @param {number} total
   */
  report(done, total) {
    if (this.outermost && session.progress !== null) session.progress(done / total);
  }
}

class Outside extends Engine {
  /** @returns {boolean} */
  sink() {
    throw new ModelError("only a model under inference can be weighted or conditioned");
  }
}

/** @type {Engine} */
const OUTSIDE = new Outside(() => undefined, false);

export const machine = {
  engine: OUTSIDE,
  /** Whether native code is on the stack above the engine, so that no frame holds the whole continuation. */
  crossing: false,
};

export function isInModel() {
  return machine.engine !== OUTSIDE;
}

export function requireModel() {
  if (machine.engine === OUTSIDE) throw new ModelError("only a model under inference can make this draw");
}

/**
 * Adds to the log weight. Is the execution over?
 * @param {number} amount
 */
export function weigh(amount) {
  const total = weight[0] + amount;
  weight[0] = total;
  return total > floor[0] && total < Infinity ? false : weighSlowly(amount);
}

/** @param {number} amount */
function weighSlowly(amount) {
  if (!(weight[0] < Infinity)) {
    throw new NumericError(`the log weight is ${Number.isNaN(amount) ? "NaN" : "infinite"}`);
  }
  return machine.engine.sink(amount);
}

/**
 * `weigh` in direct style.
 * @param {number} amount
 */
export function addWeight(amount) {
  if (weigh(amount)) throw HALT;
}

/**
 * @param {Distribution} dist
 * @param {number} address
 * @param {DrawOptions} [options]
 */
export function draw(dist, address, options) {
  if (typeof dist?.sample !== "function") refuseToDraw(dist);
  return machine.engine.draw(dist, address, options);
}

/**
 * @param {Frame} k
 * @param {Distribution} dist
 * @param {number} address
 * @param {DrawOptions} [options]
 */
export function suspendDraw(k, dist, address, options) {
  if (typeof dist?.sample !== "function") refuseToDraw(dist);
  const { engine } = machine;
  if (machine.crossing) return k.resume(engine.draw(dist, address, options));
  return engine.suspendDraw(k, dist, address, options);
}

/** @param {unknown} value */
function refuseToDraw(value) {
  const kind = value === null || value === undefined ? `${value}` : `a value of type ${typeof value}`;
  throw new ModelError(`a draw needs a distribution, but got ${kind}`);
}

/**
 * Under native code a filter cannot pause. It may always resample later, so nothing is lost but efficiency.
 * @param {Frame} k
 * @param {number} kinds
 */
export function checkpoint(k, kinds) {
  return machine.crossing ? k.resume() : machine.engine.checkpoint(k, kinds);
}
