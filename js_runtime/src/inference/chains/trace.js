// The record of one execution that Metropolis-Hastings works on. It is immutable, and shares its beginning
// with the traces that were proposed from it.

import { weight } from "../../machine/engine.js";
import { snapshot } from "../../machine/store.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { DrawOptions } from "../../machine/engine.js" */
/** @import { Frame } from "../../machine/trampoline.js" */

/** One draw, with the state of the execution just before it. */
export class Choice {
  /**
   * @param {Choice | null} before
   * @param {Frame | null} k Null if the method does not pause at this draw.
   * @param {Distribution} dist
   * @param {number} address
   * @param {DrawOptions | undefined} options
   * @param {unknown} value
   * @param {number} score
   * @param {boolean} minor
   * @param {number} checkpoints How many the execution has passed.
   */
  constructor(before, k, dist, address, options, value, score, minor, checkpoints) {
    this.before = before;
    this.k = k;
    this.dist = dist;
    this.address = address;
    this.options = options;
    this.value = value;
    this.score = score;
    /** @type {number} How many of the draws so far, with this one, are not minor. */
    this.rank = rankOf(before, false) + (minor ? 0 : 1);
    /** @type {number} And how many are. */
    this.minorRank = rankOf(before, true) + (minor ? 1 : 0);
    this.checkpoints = checkpoints;
    this.likelihood = weight[0];
    this.store = snapshot();
  }
}

export class Trace {
  /**
   * Takes the weight and the store as they are now.
   * @param {Choice | null} last
   * @param {Frame} end A `Done`, or the frame at which the execution is paused.
   * @param {number} checkpoints
   */
  constructor(last, end, checkpoints) {
    this.last = last;
    this.end = end;
    this.checkpoints = checkpoints;
    this.likelihood = weight[0];
    this.store = snapshot();
  }

  get size() {
    return rankOf(this.last, false) + rankOf(this.last, true);
  }

  /** The log joint density. */
  score() {
    let total = this.likelihood;
    for (let choice = this.last; choice !== null; choice = choice.before) total += choice.score;
    return total;
  }
}

/** @type {(choice: Choice | null, minor: boolean) => number} */
export function rankOf(choice, minor) {
  return choice === null ? 0 : minor ? choice.minorRank : choice.rank;
}
