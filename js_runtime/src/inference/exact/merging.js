// Lets a depth-first enumeration skip an execution that has reached a state which it has explored before.
//
// The search is unchanged, and tallies each execution that it finishes. On the side it keeps a graph: for each
// explored state, the weight with which it leads to other states and to outcomes. A skipped execution leaves its
// weight at its state, and those weights flow down the graph at the end. So outcomes are found in the same order
// as without merging, and a stretch that printed or changed something, which is never kept, runs every time.

import { logAddExp } from "../../distributions/special.js";
import { effects } from "../../machine/effects.js";
import { weight } from "../../machine/engine.js";
import { StateIndex } from "./state-index.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { Frame } from "../../machine/trampoline.js" */

/** A state is looked up only if those at its depth have led to this many executions, */
const LEAST_THRESHOLD = 24;
/** or to four times as many after each run of this many misses. */
const PATIENCE = 256;
const MOST_THRESHOLD = 1 << 20;
const CREDIT_OF_A_HIT = 16;
/** The graph is emptied when it has this many edges, and more for each hit up to a limit. */
const EDGES = 1 << 19;
const EDGES_PER_HIT = 64;
const MOST_EDGES = 1 << 23;

/** A state that is being explored. */
class Visit {
  /**
   * Moves the log weight so far out of the register, so that edges are exact even after a vanishing weight.
   * @param {Visit | null} before
   * @param {StateIndex} index
   * @param {number} height Of the search's stack.
   * @param {number} edges Where its pending edges begin.
   * @param {number} base
   */
  constructor(before, index, height, edges, base) {
    this.before = before;
    this.index = index;
    this.number = index.add();
    this.hash = index.hash;
    this.height = height;
    this.edges = edges;
    /** The log weight of the way here from the visit before, */
    this.arrival = weight[0];
    /** and from the start. */
    this.base = base;
    weight[0] = 0;
  }
}

/** Edges to states, by number, and to outcomes, by the complement of their position. */
class Edges {
  constructor() {
    /** @type {number[]} */
    this.targets = [];
    /** @type {number[]} */
    this.logWeights = [];
    this.length = 0;
  }

  /** @type {(target: number, logWeight: number) => void} */
  add(target, logWeight) {
    this.targets[this.length] = target;
    this.logWeights[this.length++] = logWeight;
  }
}

export class Merger {
  /** @param {(position: number, logWeight: number) => void} tally */
  constructor(tally) {
    this.tally = tally;
    this.stamp = effects.count;
    this.hits = 0;
    this.threshold = LEAST_THRESHOLD;
    this.credit = PATIENCE;

    /** How many executions have ended, where a skipped one counts as many. */
    this.ended = 0;
    /** @type {number[]} For each depth: that count at the latest draw, */
    this.endedAt = [];
    /** @type {number[]} and how many executions the draws there have lately led to. */
    this.sizes = [];

    /** @type {Visit | null} The innermost. */
    this.visit = null;
    /** The edges of the visits. */
    this.pending = new Edges();
    /** @type {number[]} For each outcome, its latest pending edge. */
    this.latest = [];

    this.index = new StateIndex();
    /** @type {number[]} For each state, the log weight of the executions that were skipped there. */
    this.skipped = [];
    /** @type {number[]} Each explored state, after all that it leads to, and then where its edges begin. */
    this.explored = [];
    this.edges = new Edges();
  }

  /** The log weight of the present execution. */
  get logWeight() {
    return this.visit === null ? weight[0] : this.visit.base + weight[0];
  }

  /** Whether the innermost visit began after the graph was last emptied. */
  get isKeeping() {
    return this.visit?.index === this.index;
  }

  /**
   * An execution has come to a draw. Has it been merged, and so ended?
   * @param {Frame} k
   * @param {Distribution} dist
   * @param {number} depth
   * @param {number} height Of the search's stack.
   */
  absorbs(k, dist, depth, height) {
    const { endedAt, sizes } = this;
    while (endedAt.length <= depth) {
      endedAt.push(this.ended);
      sizes.push(0);
    }
    const size = Math.max(this.ended - endedAt[depth], sizes[depth] * 0.75);
    sizes[depth] = size;
    endedAt[depth] = this.ended;
    return size >= this.threshold && this.lookUp(k, dist, height);
  }

  /** @type {(k: Frame, dist: Distribution, height: number) => boolean} */
  lookUp(k, dist, height) {
    if (this.stamp !== effects.count) this.settle();
    const number = this.index.find(k, dist);
    if (number >= 0) return this.skip(number);
    if (--this.credit < 0) {
      this.threshold = Math.min(4 * this.threshold, MOST_THRESHOLD);
      this.credit = PATIENCE;
    }
    this.visit = new Visit(this.visit, this.index, height, this.pending.length, this.logWeight);
    this.skipped.push(-Infinity);
    return false;
  }

  /** @param {number} number */
  skip(number) {
    this.skipped[number] = logAddExp(this.skipped[number], this.logWeight);
    if (this.isKeeping) this.pending.add(number, weight[0]);
    this.hits++;
    this.ended += CREDIT_OF_A_HIT * this.threshold;
    this.credit += CREDIT_OF_A_HIT;
    this.threshold = Math.max(this.threshold / 2, LEAST_THRESHOLD);
    return true;
  }

  /** @param {number} position Of the outcome that an execution has just given. */
  reach(position) {
    if (!this.isKeeping) return;
    const { pending, latest } = this;
    while (latest.length <= position) latest.push(-1);
    const edge = latest[position];
    if (
      edge >= /** @type {Visit} */ (this.visit).edges &&
      edge < pending.length &&
      pending.targets[edge] === ~position
    ) {
      pending.logWeights[edge] = logAddExp(pending.logWeights[edge], weight[0]);
      return;
    }
    latest[position] = pending.length;
    pending.add(~position, weight[0]);
  }

  /**
   * An execution has ended, and with it the exploration of every state that has no branch left.
   * @param {number} height Of the search's stack.
   */
  end(height) {
    this.ended++;
    while (this.visit !== null && this.visit.height >= height) this.close(this.visit);
  }

  /** @param {Visit} visit */
  close(visit) {
    const { pending, edges } = this;
    const room = Math.min(EDGES + EDGES_PER_HIT * this.hits, MOST_EDGES);
    if (this.stamp !== effects.count || edges.length + pending.length + this.skipped.length > room)
      this.settle();
    this.visit = visit.before;
    if (visit.index !== this.index) return;
    this.index.file(visit.number, visit.hash);
    this.explored.push(visit.number, edges.length);
    for (let i = visit.edges; i < pending.length; i++) edges.add(pending.targets[i], pending.logWeights[i]);
    pending.length = visit.edges;
    if (this.isKeeping) pending.add(visit.number, visit.arrival);
  }

  /** Tallies the executions that were skipped, and empties the graph. */
  settle() {
    const { explored, skipped, edges } = this;
    for (let at = explored.length - 2, end = edges.length; at >= 0; at -= 2) {
      const arriving = skipped[explored[at]];
      for (let i = explored[at + 1]; i < end && arriving > -Infinity; i++) {
        const target = edges.targets[i];
        const logWeight = arriving + edges.logWeights[i];
        if (target < 0) this.tally(~target, logWeight);
        else skipped[target] = logAddExp(skipped[target], logWeight);
      }
      end = explored[at + 1];
    }
    if (skipped.length > 0) this.index = new StateIndex();
    explored.length = skipped.length = edges.length = this.pending.length = 0;
    this.stamp = effects.count;
  }
}
