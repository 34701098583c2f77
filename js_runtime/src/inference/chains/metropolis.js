// The Metropolis-Hastings kernel on traces, which MCMC, rejuvenation and annealing share.

import { Engine, HALT, machine, weight } from "../../machine/engine.js";
import { Archive } from "../../machine/query.js";
import { replaceLog, restore, snapshot } from "../../machine/store.js";
import { randomBelow, uniform } from "../../random/index.js";
import { accepts } from "../acceptance.js";
import { kernelDistribution } from "../proposals.js";
import { checkTries } from "../samples.js";
import { areComparable, Carrier } from "./carrying.js";
import { warily } from "./doubts.js";
import { Draft } from "./draft.js";
import { Rejoiner } from "./rejoining.js";
import { NO_DRAWS, positionOf } from "./spans.js";
import { Choice, Trace } from "./trace.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { DrawOptions } from "../../machine/engine.js" */
/** @import { Frame, Model, Step, Stop } from "../../machine/trampoline.js" */
/** @import { Matcher } from "./matching.js" */

const HIDDEN_DRAWS_GLOBAL_PROB = 0.1;

// What came of a proposal.
export const IMPOSSIBLE = 0;
export const UNCHANGED = 1;
export const DRAFTED = 2;

/** @typedef {(trace: Trace, fixed: number) => Trace} Kernel */

/**
 * @typedef {object} KernelOptions
 * @property {Matcher} matcher
 * @property {boolean} halts
 * @property {number} [globalProb] The chance of proposing a whole new execution from the prior.
 * @property {number} [driftScale] If given, draws without a drift kernel get their distribution's own.
 */

/**
 * A step changes one draw and runs the model on from there, keeping the values of the later draws that it can
 * pair with old ones, until it ends or rejoins the old trace. Fresh and abandoned draws cancel against the
 * proposal's density, so the acceptance ratio needs only the changed draw, the kept ones, the likelihoods and
 * the traces' sizes.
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

    this.rejoiner = new Rejoiner();
    /** The trace of an execution that is yet to start. */
    this.unstarted = new Trace(NO_DRAWS, undefined, 0, {
      k: this.start,
      checkpoints: 0,
      weight: 0,
      log: null,
      store: this.store,
    });

    // The execution under way. The running weight is what it has gained since its last draw.
    this.draft = new Draft(this.unstarted);
    this.archive = new Archive(this.store.log, this.draft, () => machine.engine === this);
    this.store = this.unstarted.end.store = { ...this.store, log: this.archive };
    /** Of the acceptance ratio, all but the likelihoods. */
    this.logRatio = 0;
    /** How far its log likelihood is above the old trace's. A part that they share adds exactly 0. */
    this.gain = 0;
    this.hasRejoined = false;
    this.checkpoints = 0;
    /** The checkpoint at which to pause, or 0 to run to the end. */
    this.lastCheckpoint = 0;
    /** @type {Choice[]} Draws to repeat, last first, on the way to one that has no frame to resume. */
    this.replay = [];
    /** @type {Choice | null} The draw that this step changes, as it was. */
    this.changed = null;
    /** @type {Kernel | null} If given, it takes the place of `step`. */
    this.kernel = null;
    /** @type {Metropolis<Result>["fresh"] | null} If given, it takes the place of `fresh`. */
    this.dictate = null;
  }

  /** @param {() => void} action */
  aside(action) {
    this.rejoiner.excuse(() => super.aside(action));
  }

  /** The first execution from the prior that has non-zero weight. */
  initialTrace() {
    for (let failures = 1; !this.runOn(this.unstarted); failures++) checkTries("MCMC", failures);
    return this.draft.spliced();
  }

  /**
   * Drafts the trace's execution onwards from where it stopped. Is the result possible?
   * @param {Trace} trace
   */
  runOn(trace) {
    const { end } = trace;
    this.matcher.open(NO_DRAWS, 0);
    this.begin(trace, trace.size, end);
    weight[0] = end.weight;
    if (end.log !== null) replaceLog(end.log);
    return this.finish(this.advance(end.k, undefined));
  }

  /**
   * @param {Trace} trace
   * @param {number} kept How many of its draws the draft starts with.
   * @param {Pick<Choice, "store" | "checkpoints">} state
   */
  begin(trace, kept, { store, checkpoints }) {
    this.draft.open(trace, kept);
    this.gain = 0;
    this.hasRejoined = false;
    this.checkpoints = checkpoints;
    restore(store);
    weight[0] = 0;
  }

  /**
   * Closes the draft. Is it possible?
   * @param {Stop} k
   */
  finish(k) {
    const { draft, matcher } = this;
    const { base } = draft;
    if (this.hasRejoined) {
      this.gain -= matcher.unpairedWeight(matcher.next);
      draft.close(matcher.next, base.end, this.rejoiner.hasReplaced);
      return true;
    }
    if (k === undefined || weight[0] === -Infinity) return false;
    this.gain = this.gain - matcher.unpairedWeight(matcher.size) + (weight[0] - base.end.weight);
    const log = this.archive.cut();
    draft.close(
      base.size,
      { k, checkpoints: this.checkpoints, weight: weight[0], log, store: snapshot() },
      false,
    );
    return this.gain > -Infinity;
  }

  /**
   * @param {Trace} trace
   * @param {number} [fixed] How many of the first draws to leave alone.
   */
  step(trace, fixed = 0) {
    if (this.kernel !== null) return this.kernel(trace, fixed);
    return trace.doubt === null
      ? this.move(trace, fixed)
      : warily(this, trace, (sound) => this.move(sound, fixed));
  }

  /** @type {(trace: Trace, fixed: number) => Trace} */
  move(trace, fixed) {
    const free = trace.size - fixed;
    if (free <= 0 && fixed > 0) return trace;
    const chance = fixed > 0 ? 0 : this.chanceOfRedrawing(trace.size);
    const redrawsAll = chance === 1 || (chance > 0 && uniform() < chance);
    const proposal = redrawsAll ? this.redraw(trace, chance) : this.changeAny(trace, fixed);
    return this.decide(trace, proposal, redrawsAll);
  }

  /** @type {(trace: Trace, proposal: number, redrawsAll: boolean) => Trace} */
  decide(trace, proposal, redrawsAll) {
    if (proposal === IMPOSSIBLE) return trace;
    if (proposal === DRAFTED && !accepts(this.logRatio + this.temperature * this.gain)) return trace;
    this.accepted++;
    if (proposal === UNCHANGED) return trace;
    const { draft } = this;
    const next = draft.spliced();
    if (!redrawsAll) this.matcher.follow(draft, next.draws);
    return next;
  }

  /**
   * Only a whole new execution renews the hidden draws that precede a trace's first frame.
   * @param {number} size
   */
  chanceOfRedrawing(size) {
    if (size === 0) return 1;
    return this.globalProb || (this.hasHiddenDraws ? HIDDEN_DRAWS_GLOBAL_PROB : 0);
  }

  /**
   * @param {Trace} trace
   * @param {number} chance Of this kind of step.
   */
  redraw(trace, chance) {
    if (!this.runOn(this.unstarted)) return IMPOSSIBLE;
    this.matcher.open(trace.draws, 0);
    this.gain -= this.matcher.unpairedWeight(trace.size) + trace.end.weight;
    this.logRatio = logQuotient(this.chanceOfRedrawing(this.draft.size), chance);
    return DRAFTED;
  }

  /**
   * @param {Trace} trace
   * @param {number} fixed
   */
  changeAny(trace, fixed) {
    const { size, draws } = trace;
    const minor = draws.minors > 0 && uniform() < chanceOf(true, size, draws.minors);
    const free = (minor ? draws.minors : size - draws.minors) - fixed;
    const proposal = this.change(trace, positionOf(draws, minor, fixed + randomBelow(free)));
    if (proposal !== DRAFTED) return proposal;
    const { size: newSize, minors } = this.draft;
    if (newSize === size && minors === draws.minors) return DRAFTED;
    const newFree = (minor ? minors : newSize - minors) - fixed;
    const forward = chanceOf(minor, size, draws.minors);
    this.logRatio += logQuotient(chanceOf(minor, newSize, minors) * free, forward * newFree);
    return DRAFTED;
  }

  /**
   * @param {Trace} trace
   * @param {number} position Of the draw to change.
   */
  change(trace, position) {
    this.matcher.open(trace.draws, position + 1);
    const old = this.matcher.old.at(position);
    const { dist } = old;
    // A drift kernel may read `query`.
    if (old.options !== undefined) this.draft.open(trace, position + 1);
    restore(old.store);
    const forward = this.proposalAt(old, old.value);
    const value = forward.sample();
    this.logRatio = 0;
    // Whether equal objects or closures are one and the same is up to the optimiser, so it must not matter here.
    if (value === old.value && typeof value !== "object" && typeof value !== "function") return UNCHANGED;
    const score = dist.score(value);
    if (score === -Infinity) return IMPOSSIBLE;
    // A kernel may give the prior for some values and not for others, so the way back is always asked for.
    const back = this.proposalAt(old, value);
    if (forward !== dist || back !== dist) {
      if (!areComparable(forward, back)) return IMPOSSIBLE;
      this.logRatio = score - old.score + back.score(old.value) - forward.score(value);
    }
    this.changed = old;
    this.carrier.clear();
    this.rejoiner.noteDrawn(dist, value);
    this.rejoiner.begin(trace.size, trace.size - position - 1);
    restore(old.store);
    weight[0] = old.weight;
    const { k, address, options, minor, checkpoints, log } = old;
    const { stamp } = this.rejoiner;
    const changed = new Choice(k, dist, address, options, value, score, minor, checkpoints, log, stamp);
    return this.runFrom(trace, position, changed) ? DRAFTED : IMPOSSIBLE;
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
   * Resumes at a draw or, if that has no frame, at the nearest one before it that has. Is the result possible?
   * @param {Trace} trace
   * @param {number} position
   * @param {Choice} changed
   */
  runFrom(trace, position, changed) {
    if (changed.k !== null) {
      this.begin(trace, position, changed);
      this.draft.add(changed);
      return this.finish(this.advance(changed.k, changed.value));
    }
    /** @type {Choice | null} */
    let anchor = changed;
    for (; anchor?.k === null; anchor = --position < 0 ? null : this.matcher.old.at(position)) {
      this.replay.push(anchor);
    }
    this.begin(trace, position + 1, anchor ?? this.unstarted.end);
    const stop = this.advance(anchor?.k ?? this.start, anchor?.value);
    if (this.replay.length === 0) return this.finish(stop);
    // Only randomness that no trace records can turn a replay aside.
    this.replay.length = 0;
    return false;
  }

  /**
   * Gives a draw its value and records it. Null if the execution is not to go on.
   * @param {Frame | null} k
   * @param {Distribution} dist
   * @param {number} address
   * @param {DrawOptions | undefined} options
   */
  choose(k, dist, address, options) {
    this.draws++;
    if (weight[0] === -Infinity) return null;
    const { matcher, carrier, rejoiner } = this;
    const frame = k !== null && matcher.pausesAt(address) ? k : null;
    if (this.replay.length > 0) return frame === null ? this.repeat(dist, address, options) : null;
    const old = matcher.match(address);
    const paired = old !== undefined && carrier.connects(old.dist, dist);
    let value = paired ? carrier.carry(old.dist, old.value, dist) : undefined;
    let score = paired ? dist.score(value) : -Infinity;
    const isKept = paired && score > -Infinity;
    if (isKept) {
      this.logRatio += score - old.score;
    } else {
      value = this.dictate === null ? this.fresh(dist, options) : this.dictate(dist, options);
      // The old value has become impossible, so it is drawn anew. The way back must also draw anew, which
      // it would not if the new value were possible there.
      if (paired && old.dist.score(carrier.carry(dist, value, old.dist)) > -Infinity) return null;
      rejoiner.noteDrawn(dist, value);
      score = dist.score(value);
    }
    const choice = this.choiceNow(frame, dist, address, options, value, score);
    this.record(choice, old);
    return isKept && this.draft.length >= rejoiner.due && this.rejoins(old, choice) ? null : choice;
  }

  /**
   * @type {(k: Frame | null, dist: Distribution, address: number, options: DrawOptions | undefined,
   * value: unknown, score: number) => Choice}
   */
  choiceNow(k, dist, address, options, value, score) {
    const minor = this.matcher.isMinor(address);
    const log = this.archive.cut();
    const { checkpoints, rejoiner } = this;
    return new Choice(k, dist, address, options, value, score, minor, checkpoints, log, rejoiner.stamp);
  }

  /**
   * @param {Choice} choice
   * @param {Choice | undefined} old The draw that it takes the place of.
   */
  record(choice, old) {
    this.gain += old === undefined ? choice.weight : choice.weight - old.weight;
    weight[0] = 0;
    this.draft.add(choice);
  }

  /**
   * Whether the old trace's draws after `old` can follow the one just recorded.
   * @type {(old: Choice, choice: Choice) => boolean}
   */
  rejoins(old, choice) {
    const { matcher, rejoiner } = this;
    if (this.lastCheckpoint > 0 && old.checkpoints !== choice.checkpoints) return false;
    if (!(rejoiner.sameFuture(old, choice, this.draft.length) && matcher.goesOnFrom(old))) return false;
    rejoiner.noteSuccess(matcher.size - matcher.next);
    // The later frames were made from these, and what two states share need not be compared.
    choice.k = old.k;
    choice.store = old.store;
    this.hasRejoined = true;
    return true;
  }

  /**
   * Gives a draw the value that the replay has for it. Null if the execution cannot go on.
   * @param {Distribution} dist
   * @param {number} address
   * @param {DrawOptions | undefined} options
   */
  repeat(dist, address, options) {
    const old = /** @type {Choice} */ (this.replay.pop());
    // The replay has renewed what no trace records: an inner sampler's draws, or those of `Math.random`.
    // This draw's distribution may depend on them.
    if (this.matcher.isMinor(address) !== old.minor || !areComparable(old.dist, dist)) return null;
    const score = dist.score(old.value);
    if (score === -Infinity) return null;
    this.logRatio += score - old.score;
    const choice = this.choiceNow(null, dist, address, options, old.value, score);
    this.record(choice, old);
    return this.replay.length > 0 || this.correctWayBack(/** @type {Choice} */ (this.changed), choice)
      ? choice
      : null;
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
    const choice = this.choose(null, dist, address, options);
    if (choice === null) throw HALT;
    return choice.value;
  }

  /** @type {(k: Frame, dist: Distribution, address: number, options?: DrawOptions) => Step} */
  suspendDraw(k, dist, address, options) {
    const choice = this.choose(k, dist, address, options);
    return choice === null ? undefined : k.resume(choice.value);
  }

  /** @type {(k: Frame) => Step} */
  checkpoint(k) {
    return ++this.checkpoints === this.lastCheckpoint ? k : k.resume();
  }
}

/**
 * The chance that a step starts at a draw of one kind. Every draw is as likely as the next, until the minor ones
 * would take over half the steps.
 * @type {(minor: boolean, size: number, minors: number) => number}
 */
function chanceOf(minor, size, minors) {
  const majors = size - minors;
  const counted = Math.min(minors, majors);
  const chance = majors === 0 ? 1 : counted / (majors + counted);
  return minor ? chance : 1 - chance;
}

/** @type {(a: number, b: number) => number} */
function logQuotient(a, b) {
  return a === b ? 0 : Math.log(a / b);
}
