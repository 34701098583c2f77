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
   * @param {Frame | null} k Null if the draw was made in direct style.
   * @param {Distribution} dist
   * @param {number} address
   * @param {DrawOptions | undefined} options
   * @param {unknown} value
   * @param {number} score
   * @param {boolean} proposable
   * @param {number} checkpoints How many the execution has passed.
   */
  constructor(before, k, dist, address, options, value, score, proposable, checkpoints) {
    this.before = before;
    this.k = k;
    this.dist = dist;
    this.address = address;
    this.options = options;
    this.value = value;
    this.score = score;
    /** @type {number} How many of the draws so far, with this one, a proposal may start from. */
    this.rank = rankOf(before) + (proposable ? 1 : 0);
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

  /** How many draws a proposal may start from. */
  get size() {
    return rankOf(this.last);
  }

  /** The log joint density. */
  score() {
    let total = this.likelihood;
    for (let choice = this.last; choice !== null; choice = choice.before) total += choice.score;
    return total;
  }
}

/** @type {(choice: Choice | null) => number} */
function rankOf(choice) {
  return choice === null ? 0 : choice.rank;
}
