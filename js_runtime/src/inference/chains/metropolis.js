// The Metropolis-Hastings kernel on traces, which MCMC, rejuvenation and annealing share.

import { Engine, HALT, weight } from "../../machine/engine.js";
import { restore } from "../../machine/store.js";
import { randomBelow, uniform } from "../../random/index.js";
import { accepts } from "../acceptance.js";
import { kernelDistribution } from "../proposals.js";
import { checkTries } from "../samples.js";
import { Choice, Trace } from "./trace.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { DrawOptions } from "../../machine/engine.js" */
/** @import { Frame, Model, Step, Stop } from "../../machine/trampoline.js" */
/** @import { Matcher } from "./matching.js" */

const HIDDEN_DRAWS_GLOBAL_PROB = 0.1;

/**
 * @typedef {object} KernelOptions
 * @property {Matcher} matcher
 * @property {boolean} halts
 * @property {number} [globalProb] The chance of proposing a whole new execution from the prior.
 * @property {number} [driftScale] If given, draws without a drift kernel get their distribution's own.
 */

/**
 * A step changes one draw and runs the model on from there, keeping the values of the later draws that it can
 * pair with old ones. Fresh and abandoned draws cancel against the proposal's density, so the acceptance ratio
 * needs only the changed draw, the kept ones, the likelihoods and the traces' sizes.
 * @template Result
 * @extends {Engine<Result>}
 */
export class Metropolis extends Engine {
  /**
   * @param {Model} model
   * @param {KernelOptions} options
   */
  constructor(model, { matcher, halts, globalProb = 0, driftScale = 0 }) {
    super(model, halts);
    this.matcher = matcher;
    this.globalProb = globalProb;
    this.driftScale = driftScale;
    /** The power to which the likelihood is raised. */
    this.temperature = 1;
    this.accepted = 0;
    /** Whether a draw that a proposal may start from has had no frame. */
    this.needsReplay = false;

    // The execution under way.
    /** @type {Choice | null} */
    this.last = null;
    this.logRatio = 0;
    this.checkpoints = 0;
    /** The checkpoint at which to pause, or 0 to run to the end. */
    this.lastCheckpoint = 0;
    /** @type {Choice[]} Draws to repeat, last first, on the way to one that has no frame to resume. */
    this.replay = [];
  }

  /** The first execution from the prior that has non-zero weight. */
  initialTrace() {
    for (let failures = 1; ; failures++) {
      const trace = this.traceFromPrior();
      if (trace !== null) return trace;
      checkTries("MCMC", failures);
    }
  }

  traceFromPrior() {
    this.matcher.clear();
    this.last = null;
    this.checkpoints = 0;
    return this.traceOf(this.launch());
  }

  /** @param {Stop} stop */
  traceOf(stop) {
    return stop === undefined || weight[0] === -Infinity
      ? null
      : new Trace(this.last, stop, this.checkpoints);
  }

  /**
   * @param {Trace} trace
   * @param {number} [fixed] How many of the first draws to leave alone.
   */
  step(trace, fixed = 0) {
    const free = trace.size - fixed;
    if (free <= 0 && fixed > 0) return trace;
    const chance = fixed > 0 ? 0 : this.chanceOfRedrawing(trace);
    const redrawsAll = free === 0 || (chance > 0 && uniform() < chance);
    const proposal = redrawsAll ? this.traceFromPrior() : this.change(trace, fixed + 1 + randomBelow(free));
    if (proposal === null) return trace;
    const logRatio = redrawsAll
      ? logQuotient(this.chanceOfRedrawing(proposal), chance)
      : this.logRatio + logQuotient(free, proposal.size - fixed);
    if (!accepts(logRatio + this.temperature * (proposal.likelihood - trace.likelihood))) return trace;
    this.accepted++;
    return proposal;
  }

  /**
   * Only a whole new execution renews the hidden draws that precede a trace's first. A replay would renew them
   * under the draws that it repeats, which is no valid step at all.
   * @param {Trace} trace
   */
  chanceOfRedrawing(trace) {
    if (trace.size === 0) return 1;
    if (!this.hasHiddenDraws) return this.globalProb;
    return this.needsReplay ? 1 : this.globalProb || HIDDEN_DRAWS_GLOBAL_PROB;
  }

  /**
   * @param {Trace} trace
   * @param {number} rank Of the draw to change.
   * @returns {Trace | null}
   */
  change(trace, rank) {
    let old = /** @type {Choice} */ (trace.last);
    this.matcher.clear();
    for (; old.before !== null && old.before.rank >= rank; old = old.before) this.matcher.add(old);

    const { dist } = old;
    restore(old.store);
    const forward = this.proposalAt(old, old.value);
    const value = forward.sample();
    this.logRatio = 0;
    if (value === old.value && forward === dist) return trace;
    const score = dist.score(value);
    if (score === -Infinity) return null;
    if (forward !== dist) {
      this.logRatio = score - old.score + this.proposalAt(old, value).score(old.value) - forward.score(value);
    }
    restore(old.store);
    weight[0] = old.likelihood;
    const { before, k, address, options, checkpoints } = old;
    return this.runFrom(new Choice(before, k, dist, address, options, value, score, true, checkpoints));
  }

  /**
   * @param {Choice} choice
   * @param {unknown} from
   * @returns {Distribution}
   */
  proposalAt({ dist, options }, from) {
    if (options?.driftKernel !== undefined) return kernelDistribution(options.driftKernel, from);
    return this.driftScale > 0 ? dist.drift(from, this.driftScale) : dist;
  }

  /**
   * Resumes at a draw or, if that has no frame, at the nearest one before it that has.
   * @param {Choice} changed
   */
  runFrom(changed) {
    /** @type {Choice | null} */
    let anchor = changed;
    for (; anchor !== null && anchor.k === null; anchor = anchor.before) this.replay.push(anchor);
    this.last = anchor;
    this.checkpoints = anchor?.checkpoints ?? 0;
    restore(anchor?.store ?? this.store);
    weight[0] = anchor?.likelihood ?? 0;
    const stop = this.advance(anchor?.k ?? this.start, anchor?.value);
    if (this.replay.length === 0) return this.traceOf(stop);
    // Only randomness that no trace records, such as `Math.random`, can turn a replay aside.
    this.replay.length = 0;
    return null;
  }

  /**
   * Gives a draw its value and records it. Can the execution go on?
   * @param {Frame | null} k
   * @param {Distribution} dist
   * @param {number} address
   * @param {DrawOptions | undefined} options
   */
  choose(k, dist, address, options) {
    if (weight[0] === -Infinity) return false;
    const old = this.matcher.match(address);
    const comparable = old !== undefined && old.dist.constructor === dist.constructor;
    let value = old?.value;
    let score = comparable ? dist.score(value) : -Infinity;
    if (comparable && score > -Infinity) {
      this.logRatio += score - old.score;
    } else {
      value = this.fresh(dist, options);
      // The old value has become impossible, so it is drawn anew. The way back must also draw anew, which
      // it would not if the new value were possible there.
      if (comparable && old.dist.score(value) > -Infinity) return false;
      score = dist.score(value);
    }
    const proposable = this.matcher.mayPropose(address);
    if (proposable && k === null) this.needsReplay = true;
    this.last = new Choice(this.last, k, dist, address, options, value, score, proposable, this.checkpoints);
    return true;
  }

  /** @type {(dist: Distribution, options: DrawOptions | undefined) => unknown} */
  fresh(dist, _options) {
    return dist.sample();
  }

  /** @type {(dist: Distribution, address: number, options?: DrawOptions) => unknown} */
  draw(dist, address, options) {
    if (this.replay.length > 0) this.last = /** @type {Choice} */ (this.replay.pop());
    else if (!this.choose(null, dist, address, options)) throw HALT;
    return /** @type {Choice} */ (this.last).value;
  }

  /** @type {(k: Frame, dist: Distribution, address: number, options?: DrawOptions) => Step} */
  suspendDraw(k, dist, address, options) {
    if (!this.choose(k, dist, address, options)) return undefined;
    return k.resume(/** @type {Choice} */ (this.last).value);
  }

  /** @type {(k: Frame) => Step} */
  checkpoint(k) {
    return ++this.checkpoints === this.lastCheckpoint ? k : k.resume();
  }
}

/** @type {(a: number, b: number) => number} */
function logQuotient(a, b) {
  return a === b ? 0 : Math.log(a / b);
}
