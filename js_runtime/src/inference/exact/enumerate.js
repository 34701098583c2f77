import { cannotCross } from "../../machine/calls.js";
import { effects, effectsAreWatched, noteAnyIdentity, REFUSED } from "../../machine/effects.js";
import { Engine, weight } from "../../machine/engine.js";
import { restore, snapshot } from "../../machine/store.js";
import { checkMemory, Done } from "../../machine/trampoline.js";
import { closureOf } from "../../reuse/closures.js";
import { ValueIndex } from "../../values/index.js";
import { Unsuitable } from "../samples.js";
import { HeaviestFirst, Queue } from "./frontier.js";
import { Merger } from "./merging.js";
import { Trial, visibleEffects } from "./trial.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { Frame, Model, Step, Stop } from "../../machine/trampoline.js" */

/**
 * @typedef {object} EnumerateOptions
 * @property {"depthFirst" | "breadthFirst" | "likelyFirst"} order
 * @property {number} maxExecutions The search stops after this many, with what it has.
 * @property {number} maxTreeSize It gives up if the first execution suggests a larger tree.
 * @property {boolean} [hopeful] Whether it first sees if merging makes such a tree small.
 * @property {number} maxDraws It gives up after this many, not counting those at which it merged.
 * @property {number} deadline It gives up at this time, as `Date.now` counts.
 */

/** @typedef {{values: any[], held: any[], logWeights: number[]}} Table */

/** The limits are looked at when the count of draws has none of these bits. */
const CHECK_MASK = 0xffff;
/** Most enumerations are smaller than this, and never pay for merging. */
const DRAWS_BEFORE_MERGING = 128;
/** In the units of `effects.work`. */
const COST_OF_A_RUN = 60;
const COST_OF_AN_EXECUTION = 12;

/** A draw that has values yet to be tried. `index` is the next one. */
class Branch {
  /**
   * @param {Frame} k
   * @param {Distribution} dist
   * @param {number} index
   * @param {number} logWeight
   * @param {number} depth How many draws there have been, with this one.
   */
  constructor(k, dist, index, logWeight, depth) {
    this.k = k;
    this.dist = dist;
    this.index = index;
    this.logWeight = logWeight;
    this.depth = depth;
    this.store = snapshot();
  }
}

/**
 * Exact inference, by trying every value of every draw.
 * @extends {Engine<Table>}
 */
export class Enumeration extends Engine {
  /**
   * @param {Model} model
   * @param {EnumerateOptions} options
   */
  constructor(model, options) {
    super(model, true);
    this.options = options;
    /** @type {Branch[]} Depth first: each holds all the rest of one draw, and the weight before it. */
    this.stack = [];
    /** @type {import("./frontier.js").Frontier<Branch> | null} Otherwise: one value, and the weight after it. */
    this.frontier =
      options.order === "depthFirst"
        ? null
        : options.order === "likelyFirst"
          ? new HeaviestFirst()
          : new Queue();
    this.outcomes = new ValueIndex();
    /** @type {number[]} An outcome's weight is `exp(peak) * sum`, which neither overflows nor underflows. */
    this.peaks = [];
    /** @type {number[]} */
    this.sums = [];
    this.executions = 0;
    this.levelSize = 1;
    this.treeSize = 1;
    this.depth = 0;
    // A search that is cut short, or in another order, is defined by the executions that it meets.
    this.mayMerge = this.frontier === null && options.maxExecutions === Infinity && effectsAreWatched();
    /** @type {Merger | null} */
    this.merger = null;
    this.stamp = visibleEffects();
    /** @type {Trial | null} */
    this.trial = null;
  }

  get exact() {
    return true;
  }

  get merges() {
    return this.merger === null ? 0 : this.merger.hits;
  }

  solve() {
    try {
      if (this.frontier === null) this.searchDepthFirst();
      else this.search(this.frontier);
    } catch (thrown) {
      // A sampler may never come to what went wrong. If it does, it will say so itself.
      throw this.trial === null || (thrown === REFUSED && this.trial.wereRefused) ? thrown : this.tooLarge();
    } finally {
      this.trial?.end();
    }
    this.merger?.settle();
    effects.work += COST_OF_A_RUN + COST_OF_AN_EXECUTION * this.executions;
    const { peaks, sums } = this;
    if (peaks.length === 0) throw new Unsuitable(this, "every execution of the model has probability zero");
    for (let i = 0; i < peaks.length; i++) if (sums[i] !== 1) peaks[i] += Math.log(sums[i]);
    return { values: this.outcomes.values, held: this.outcomes.held, logWeights: peaks };
  }

  searchDepthFirst() {
    const { stack } = this;
    let stop = this.launch();
    while (this.finish(stop) && stack.length > 0) {
      const branch = stack[stack.length - 1];
      const index = branch.index--;
      this.depth = branch.depth;
      if (index === 0) stack.pop();
      weight[0] = branch.logWeight + branch.dist.scoreAt(index);
      stop = this.follow(branch, index);
    }
  }

  /** @param {import("./frontier.js").Frontier<Branch>} frontier */
  search(frontier) {
    let stop = this.launch();
    // An execution that paused at a draw has put all its values aside, and is not finished.
    while ((stop !== undefined && !(stop instanceof Done)) || this.finish(stop)) {
      const branch = frontier.pop();
      if (branch === undefined) return;
      weight[0] = branch.logWeight;
      stop = this.follow(branch, branch.index);
    }
  }

  /**
   * @param {Branch} branch
   * @param {number} index
   */
  follow(branch, index) {
    if (weight[0] === -Infinity) return undefined;
    restore(branch.store);
    return this.advance(branch.k, branch.dist.valueAt(index));
  }

  /**
   * Counts an execution that has ended. May the search go on?
   * @param {Stop} stop
   */
  finish(stop) {
    const { merger } = this;
    if (stop instanceof Done) {
      // Equal closures are different outcomes.
      if (typeof stop.value === "function" && closureOf(stop.value)) noteAnyIdentity();
      const position = this.outcomes.intern(stop.value);
      this.tally(position, merger === null ? weight[0] : merger.logWeight);
      merger?.reach(position);
    }
    merger?.end(this.stack.length);
    this.executions++;
    if (this.treeSize > this.options.maxTreeSize && !this.isMergingWell()) throw this.tooLarge();
    return this.executions < this.options.maxExecutions;
  }

  tooLarge() {
    return new Unsuitable(this, `there are some ${this.treeSize} executions to enumerate`);
  }

  isMergingWell() {
    if (this.trial === null) {
      if (!(this.options.hopeful && this.mayMerge) || this.stamp !== visibleEffects()) return false;
      this.trial = new Trial(this.stack.length, this.options.maxDraws, this.outermost);
    }
    return this.trial.mayGoOn(this.executions - this.merges, this.merges, this.stack.length);
  }

  /** @type {(position: number, logWeight: number) => void} */
  tally(position, logWeight) {
    const { peaks, sums } = this;
    if (position === peaks.length) {
      peaks.push(logWeight);
      sums.push(1);
    } else if (logWeight <= peaks[position]) {
      sums[position] += Math.exp(logWeight - peaks[position]);
    } else {
      sums[position] = sums[position] * Math.exp(peaks[position] - logWeight) + 1;
      peaks[position] = logWeight;
    }
  }

  /** @type {(k: Frame, dist: Distribution) => Step} */
  suspendDraw(k, dist) {
    const size = dist.supportSize();
    if (size === 0 || (++this.draws & CHECK_MASK) === 0) this.checkLimits(size);
    if (this.executions === 0) {
      this.levelSize *= size;
      this.treeSize += this.levelSize;
    }
    if (this.frontier !== null) {
      for (let i = 0; i < size; i++)
        this.frontier.push(new Branch(k, dist, i, weight[0] + dist.scoreAt(i), 0));
      return k;
    }
    if (this.draws >= DRAWS_BEFORE_MERGING && this.mayMerge) {
      this.merger ??= new Merger((position, logWeight) => this.tally(position, logWeight));
      if (this.merger.absorbs(k, dist, this.depth, this.stack.length)) return undefined;
    }
    this.depth++;
    if (size > 1) this.stack.push(new Branch(k, dist, size - 2, weight[0], this.depth));
    weight[0] += dist.scoreAt(size - 1);
    return weight[0] === -Infinity ? undefined : k.resume(dist.valueAt(size - 1));
  }

  /** @param {number} size */
  checkLimits(size) {
    if (size === 0) {
      const hint = "use a sampling method, such as MCMC or SMC";
      throw new Unsuitable(this, "enumeration needs a distribution with finitely many values", hint);
    }
    if (this.draws - this.merges > this.options.maxDraws || Date.now() > this.options.deadline) {
      throw new Unsuitable(this, `enumeration had not finished after ${this.draws} draws`);
    }
    checkMemory();
  }

  draw() {
    const { message, hint } = cannotCross("enumeration");
    throw new Unsuitable(this, message, hint);
  }
}
