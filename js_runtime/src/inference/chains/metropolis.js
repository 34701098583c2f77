// The Metropolis-Hastings kernel on traces, which MCMC, rejuvenation and annealing share.

import { Engine, HALT, weight } from "../../machine/engine.js";
import { restore } from "../../machine/store.js";
import { randomBelow, uniform } from "../../random/index.js";
import { accepts } from "../acceptance.js";
import { kernelDistribution } from "../proposals.js";
import { checkTries } from "../samples.js";
import { areComparable, Carrier } from "./carrying.js";
import { Choice, rankOf, Trace } from "./trace.js";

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
    this.carrier = new Carrier();
    this.globalProb = globalProb;
    this.driftScale = driftScale;
    /** The power to which the likelihood is raised. */
    this.temperature = 1;
    this.accepted = 0;

    // The execution under way.
    /** @type {Choice | null} */
    this.last = null;
    this.logRatio = 0;
    this.checkpoints = 0;
    /** The checkpoint at which to pause, or 0 to run to the end. */
    this.lastCheckpoint = 0;
    /** @type {Choice[]} Draws to repeat, last first, on the way to one that has no frame to resume. */
    this.replay = [];
    /** @type {Choice | null} The draw that this step changes, as it was. */
    this.changed = null;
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
    const redrawsAll = chance === 1 || (chance > 0 && uniform() < chance);
    const proposal = redrawsAll ? this.traceFromPrior() : this.changeAny(trace, fixed);
    if (proposal === null) return trace;
    const logRatio = redrawsAll ? logQuotient(this.chanceOfRedrawing(proposal), chance) : this.logRatio;
    if (!accepts(logRatio + this.temperature * (proposal.likelihood - trace.likelihood))) return trace;
    this.accepted++;
    return proposal;
  }

  /**
   * Only a whole new execution renews the hidden draws that precede a trace's first frame.
   * @param {Trace} trace
   */
  chanceOfRedrawing(trace) {
    if (trace.size === 0) return 1;
    return this.globalProb || (this.hasHiddenDraws ? HIDDEN_DRAWS_GLOBAL_PROB : 0);
  }

  /**
   * @param {Trace} trace
   * @param {number} fixed
   */
  changeAny(trace, fixed) {
    const minor = rankOf(trace.last, true) > 0 && uniform() < chanceOfMinor(trace);
    const free = rankOf(trace.last, minor) - fixed;
    const proposal = this.change(trace, minor, fixed + 1 + randomBelow(free));
    if (proposal === null) return null;
    const forward = minor ? chanceOfMinor(trace) : 1 - chanceOfMinor(trace);
    const back = minor ? chanceOfMinor(proposal) : 1 - chanceOfMinor(proposal);
    this.logRatio += logQuotient(back * free, forward * (rankOf(proposal.last, minor) - fixed));
    return proposal;
  }

  /**
   * @param {Trace} trace
   * @param {boolean} minor
   * @param {number} rank Of the draw to change, among those of its kind.
   * @returns {Trace | null}
   */
  change(trace, minor, rank) {
    let old = /** @type {Choice} */ (trace.last);
    this.matcher.clear();
    for (; rankOf(old.before, minor) >= rank; old = /** @type {Choice} */ (old.before)) this.matcher.add(old);

    const { dist } = old;
    restore(old.store);
    const forward = this.proposalAt(old, old.value);
    const value = forward.sample();
    this.logRatio = 0;
    // Whether equal objects or closures are one and the same is up to the optimiser, so it must not matter here.
    if (value === old.value && typeof value !== "object" && typeof value !== "function") return trace;
    const score = dist.score(value);
    if (score === -Infinity) return null;
    // A kernel may give the prior for some values and not for others, so the way back is always asked for.
    const back = this.proposalAt(old, value);
    if (forward !== dist || back !== dist) {
      if (!areComparable(forward, back)) return null;
      this.logRatio = score - old.score + back.score(old.value) - forward.score(value);
    }
    restore(old.store);
    weight[0] = old.likelihood;
    this.changed = old;
    this.carrier.clear();
    const { before, k, address, options, checkpoints } = old;
    return this.runFrom(new Choice(before, k, dist, address, options, value, score, minor, checkpoints));
  }

  /**
   * @param {Choice} choice
   * @param {unknown} from
   * @returns {Distribution}
   */
  proposalAt({ dist, options }, from) {
    if (options?.driftKernel !== undefined) return kernelDistribution(options.driftKernel, from);
    return this.driftScale > 0 || dist.isVague ? dist.drift(from, this.driftScale || 1) : dist;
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
    // Only randomness that no trace records can turn a replay aside.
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
    const { matcher, carrier } = this;
    const frame = k !== null && matcher.pausesAt(address) ? k : null;
    if (this.replay.length > 0) return frame === null && this.repeat(dist, address, options);
    const old = matcher.match(address);
    const paired = old !== undefined && carrier.connects(old.dist, dist);
    let value = paired ? carrier.carry(old.dist, old.value, dist) : undefined;
    let score = paired ? dist.score(value) : -Infinity;
    if (paired && score > -Infinity) {
      this.logRatio += score - old.score;
    } else {
      value = this.fresh(dist, options);
      // The old value has become impossible, so it is drawn anew. The way back must also draw anew, which
      // it would not if the new value were possible there.
      if (paired && old.dist.score(carrier.carry(dist, value, old.dist)) > -Infinity) return false;
      score = dist.score(value);
    }
    const minor = matcher.isMinor(address);
    this.last = new Choice(this.last, frame, dist, address, options, value, score, minor, this.checkpoints);
    return true;
  }

  /**
   * Gives a draw the value that the replay has for it. Can the execution go on?
   * @param {Distribution} dist
   * @param {number} address
   * @param {DrawOptions | undefined} options
   */
  repeat(dist, address, options) {
    const old = /** @type {Choice} */ (this.replay.pop());
    // The replay has renewed what no trace records: an inner sampler's draws, or those of `Math.random`.
    // This draw's distribution may depend on them.
    const minor = this.matcher.isMinor(address);
    if (minor !== this.matcher.isMinor(old.address) || !areComparable(old.dist, dist)) return false;
    const { value } = old;
    const score = dist.score(value);
    this.logRatio += score - old.score;
    this.last = new Choice(this.last, null, dist, address, options, value, score, minor, this.checkpoints);
    if (score === -Infinity || this.replay.length > 0) return score > -Infinity;
    return this.correctWayBack(/** @type {Choice} */ (this.changed), this.last);
  }

  /**
   * `change` took the way back to start from the old draw's distribution, but it starts from the new one's.
   * @param {Choice} old
   * @param {Choice} renewed
   */
  correctWayBack(old, renewed) {
    restore(old.store);
    const assumed = this.proposalAt(old, renewed.value);
    restore(renewed.store);
    const back = this.proposalAt(renewed, renewed.value);
    restore(renewed.store);
    this.logRatio += back.score(old.value) - assumed.score(old.value);
    return areComparable(assumed, back) && renewed.dist.score(old.value) > -Infinity;
  }

  /** @type {(dist: Distribution, options: DrawOptions | undefined) => unknown} */
  fresh(dist, _options) {
    return dist.sample();
  }

  /** @type {(dist: Distribution, address: number, options?: DrawOptions) => unknown} */
  draw(dist, address, options) {
    if (!this.choose(null, dist, address, options)) throw HALT;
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

/**
 * The chance that a step starts at a minor draw. Every draw is as likely as the next, until the minor ones
 * would take over half the steps.
 * @param {Trace} trace
 */
function chanceOfMinor({ last }) {
  const major = rankOf(last, false);
  const minor = Math.min(rankOf(last, true), major);
  return major === 0 ? 1 : minor / (major + minor);
}

/** @type {(a: number, b: number) => number} */
function logQuotient(a, b) {
  return a === b ? 0 : Math.log(a / b);
}
