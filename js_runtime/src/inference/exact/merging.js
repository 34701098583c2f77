// Lets a depth-first enumeration skip an execution that has reached a state which it has explored before.
//
// The search is unchanged, and tallies each execution that it finishes. On the side it keeps a graph: for each
// explored state, the weight with which it leads to other states and to outcomes. A skipped execution leaves its
// weight at its state, and those weights flow down the graph at the end. So outcomes are found in the same order
// as without merging, and a stretch that printed or changed something, which is never kept, runs every time.

import { logAddExp } from "../../distributions/special.js";
import { effects } from "../../machine/effects.js";
import { weight } from "../../machine/engine.js";
import { snapshot } from "../../machine/store.js";
import { hashFrame, hashState, hashStore, sameState, sameStore } from "../../reuse/states.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { Snapshot } from "../../machine/store.js" */
/** @import { Frame } from "../../machine/trampoline.js" */

/** A state is looked up only if those at its depth have led to this many executions, */
const LEAST_THRESHOLD = 24;
/** or to four times as many after each run of this many misses. */
const PATIENCE = 256;
const MOST_THRESHOLD = 1 << 20;
const CREDIT_OF_A_HIT = 16;
/** Of the states with one hash, only this many are compared. */
const MOST_COMPARED = 8;
/** The graph is emptied when it has this many edges, and more for each hit up to a limit. */
const EDGES = 1 << 19;
const EDGES_PER_HIT = 64;
const MOST_EDGES = 1 << 23;

class State {
  /**
   * @param {Frame} k
   * @param {Distribution} dist
   * @param {Snapshot} store
   * @param {number} hash
   */
  constructor(k, dist, store, hash) {
    this.k = k;
    this.dist = dist;
    this.store = store;
    this.hash = hash;
    /** @type {State | undefined} While it is being explored, the one that it was reached from; then one with its slot. */
    this.next = undefined;
    /** Its place among the explored states. While it is being explored, the height of the search's stack. */
    this.number = 0;
    /** Where its edges begin. */
    this.edges = 0;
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

    /** @type {State | undefined} The innermost state that is being explored. */
    this.open = undefined;
    /**
     * @type {number[]} For each such state, the log weight of the way to it: from the one before, and from the
     * start. The weight register holds only the rest, so that edges are exact even after a vanishing weight.
     */
    this.arrivals = [];
    this.base = 0;
    /** How many of the outermost open states cannot be kept. */
    this.spoilt = 0;
    this.pending = new Edges();
    /** @type {number[]} For each outcome, its latest pending edge. */
    this.latest = [];

    /** @type {State[]} Each comes after all that it leads to. */
    this.explored = [];
    /** @type {number[]} The log weight of the executions that were skipped at each. */
    this.skipped = [];
    this.edges = new Edges();
    /** @type {(State | undefined)[]} */
    this.slots = emptySlots(0);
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
    const store = snapshot();
    const hash = (hashFrame(k) + 31 * hashState(dist) + hashStore(store)) & 0x3fffffff;
    let compared = 0;
    for (let state = this.slots[hash & (this.slots.length - 1)]; state !== undefined; state = state.next) {
      if (state.hash === hash && sameState(state.k, k) && sameState(state.dist, dist)) {
        if (sameStore(state.store, store)) return this.skip(state.number);
      }
      if (++compared === MOST_COMPARED) break;
    }
    if (--this.credit < 0) {
      this.threshold = Math.min(4 * this.threshold, MOST_THRESHOLD);
      this.credit = PATIENCE;
    }
    const state = new State(k, dist, store, hash);
    state.next = this.open;
    state.number = height;
    state.edges = this.pending.length;
    this.open = state;
    this.base += weight[0];
    this.arrivals.push(weight[0], this.base);
    weight[0] = 0;
    return false;
  }

  /** @param {number} number */
  skip(number) {
    this.skipped[number] = logAddExp(this.skipped[number], this.base + weight[0]);
    if (this.isKeeping()) this.pending.add(number, weight[0]);
    this.hits++;
    this.ended += CREDIT_OF_A_HIT * this.threshold;
    this.credit += CREDIT_OF_A_HIT;
    this.threshold = Math.max(this.threshold / 2, LEAST_THRESHOLD);
    return true;
  }

  isKeeping() {
    return this.arrivals.length > 2 * this.spoilt;
  }

  /** @param {number} position Of the outcome that an execution has just given. */
  reach(position) {
    if (!this.isKeeping()) return;
    const { pending, latest } = this;
    while (latest.length <= position) latest.push(-1);
    const edge = latest[position];
    if (
      edge >= /** @type {State} */ (this.open).edges &&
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
    while (this.open !== undefined && this.open.number >= height) this.close(this.open);
  }

  /** @param {State} state */
  close(state) {
    const { arrivals, pending, edges, explored } = this;
    const room = Math.min(EDGES + EDGES_PER_HIT * this.hits, MOST_EDGES);
    if (this.stamp !== effects.count || edges.length + pending.length + explored.length > room) this.settle();
    const isKept = this.isKeeping();
    arrivals.pop();
    const arrival = /** @type {number} */ (arrivals.pop());
    this.base = arrivals.length === 0 ? 0 : arrivals[arrivals.length - 1];
    this.open = state.next;
    if (!isKept) {
      this.spoilt--;
      return;
    }
    const start = state.edges;
    state.edges = edges.length;
    for (let i = start; i < pending.length; i++) edges.add(pending.targets[i], pending.logWeights[i]);
    pending.length = start;
    state.number = explored.length;
    if (this.isKeeping()) pending.add(state.number, arrival);
    explored.push(state);
    this.skipped.push(-Infinity);
    if (explored.length <= this.slots.length) return this.file(state);
    this.slots = emptySlots(explored.length);
    for (const each of explored) this.file(each);
  }

  /** @param {State} state */
  file(state) {
    const slot = state.hash & (this.slots.length - 1);
    state.next = this.slots[slot];
    this.slots[slot] = state;
  }

  /** Tallies the executions that were skipped, and forgets the graph. */
  settle() {
    const { explored, skipped, edges } = this;
    for (let number = explored.length - 1, end = edges.length; number >= 0; number--) {
      const start = explored[number].edges;
      for (let i = start; i < end && skipped[number] > -Infinity; i++) {
        const target = edges.targets[i];
        const logWeight = skipped[number] + edges.logWeights[i];
        if (target < 0) this.tally(~target, logWeight);
        else skipped[target] = logAddExp(skipped[target], logWeight);
      }
      end = start;
    }
    if (explored.length > 0) this.slots = emptySlots(0);
    explored.length = skipped.length = edges.length = this.pending.length = 0;
    this.spoilt = this.arrivals.length / 2;
    this.stamp = effects.count;
  }
}

/** @type {(states: number) => (State | undefined)[]} */
function emptySlots(states) {
  return new Array(2 << (32 - Math.clz32(states | 15))).fill(undefined);
}
