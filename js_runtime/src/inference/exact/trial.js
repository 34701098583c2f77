// Whether to go on with a tree that is too large to enumerate, in the hope that merging makes it small.
//
// A sampler takes over if it does not, so the trial must be short and leave no trace: its first effect ends it,
// before that happens.

import { effects } from "../../machine/effects.js";

/** A trial may finish this many executions before it is judged. An inner one gets a tenth of every limit. */
const GRACE = 20_000;
const INNER_SHARE = 0.1;

export function visibleEffects() {
  return effects.count - effects.distinctions;
}

export class Trial {
  /**
   * @param {number} height How many branches the first execution left.
   * @param {number} most Executions, not counting those that merge.
   * @param {boolean} isOutermost
   */
  constructor(height, most, isOutermost) {
    const share = isOutermost ? 1 : INNER_SHARE;
    this.height = height;
    this.grace = share * GRACE;
    this.most = share * most;
    /** The search uses those branches up from the last. Item `i` is what the last `i` of them took. */
    this.costs = [1];
    this.forecast = 0;
    this.wereRefused = effects.areRefused;
    effects.areRefused = true;
  }

  /**
   * @param {number} finished
   * @param {number} merges
   * @param {number} height Of the search's stack.
   */
  mayGoOn(finished, merges, height) {
    const { costs } = this;
    if (costs.length <= this.height - height) {
      while (costs.length <= this.height - height) costs.push(finished);
      this.forecast = this.extrapolate();
    }
    return finished < this.grace || (merges > 0 && Math.max(finished, this.forecast) < this.most);
  }

  /** The whole cost, if it goes on as the power of the depth that it has lately been. */
  extrapolate() {
    const { costs } = this;
    const now = costs.length - 1;
    const then = Math.floor(0.75 * now);
    if (then === 0) return 0;
    const power = Math.log(costs[now] / costs[then]) / Math.log(now / then);
    return costs[now] * (this.height / now) ** power;
  }

  end() {
    effects.areRefused = this.wereRefused;
  }
}
