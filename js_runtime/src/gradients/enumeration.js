// Enumeration inside code that is being differentiated. The search runs on plain weights. Beside its weight, each
// execution has a *term*: a node of the tape that has the weight's gradient.

import { Distribution } from "../distributions/distribution.js";
import { Done } from "../machine/trampoline.js";
import { Differentiable } from "./densities.js";
import { connect, leaf, reserve, seed } from "./tape.js";
import { stripped } from "./values.js";

/** @import { Enumeration } from "../inference/exact/enumerate.js" */
/** @import { Frame, Step, Stop } from "../machine/trampoline.js" */

const NO_TERM = -1;

/** The positions of a distribution's values, with its plain scores. */
class Positions extends Distribution {
  /** @param {Distribution} base */
  constructor(base) {
    super();
    this.base = base;
  }

  get isContinuous() {
    return this.base.isContinuous;
  }

  supportSize() {
    return this.base.supportSize();
  }

  /** @param {number} index */
  valueAt(index) {
    return index;
  }

  /** @param {number} index */
  scoreAt(index) {
    return this.base.scoreAt(index);
  }
}

/**
 * Until it meets a tracked value, the result behaves as `Search` does.
 * @param {new (...args: any[]) => Enumeration} Search
 */
export function differentiating(Search) {
  return class extends Search {
    term = NO_TERM;
    /** @type {unknown} What the latest execution returned. */
    returned = undefined;
    /** @type {unknown[]} For each outcome, the first that was returned, with its tracked parts. */
    firsts = [];
    /** @type {number[]} For each execution with a term: its outcome's position, its log weight, and the term. */
    shares = [];

    /** The merger knows only plain weights, so it settles up at the first that is not. */
    stopMerging() {
      if (this.mayMerge) this.merger?.settle();
      this.mayMerge = false;
    }

    /** @type {(id: number, slope: number) => void} */
    addSlope(id, slope) {
      this.stopMerging();
      const term = reserve(1);
      connect(term, id, slope);
      if (this.term !== NO_TERM) connect(term, this.term, 1);
      this.term = term;
    }

    /** @type {(k: Frame, dist: Distribution) => Step} */
    suspendDraw(k, dist) {
      const { term } = this;
      const isTracked = dist instanceof Differentiable;
      if (term === NO_TERM && !isTracked) return super.suspendDraw(k, dist);
      this.stopMerging();
      const resume = (/** @type {number} */ index) => {
        this.term = term;
        if (isTracked) seed(dist.scoreAt(index), 1);
        return k.resume(dist.valueAt(index));
      };
      return super.suspendDraw({ resume }, new Positions(isTracked ? dist.base : dist));
    }

    /** @type {Enumeration["follow"]} */
    follow(branch, index) {
      this.term = NO_TERM;
      return super.follow(branch, index);
    }

    /** @param {Stop} stop */
    finish(stop) {
      if (!(stop instanceof Done)) return super.finish(stop);
      this.returned = stop.value;
      return super.finish(new Done(stripped(stop.value)));
    }

    /** @type {Enumeration["tally"]} */
    tally(position, logWeight) {
      if (position === this.firsts.length) this.firsts.push(this.returned);
      if (this.term !== NO_TERM) this.shares.push(position, logWeight, this.term);
      super.tally(position, logWeight);
    }

    /** After the run: the outcomes in order of discovery, and their log weights. Either may be tracked. */
    trackedTable() {
      const { shares, peaks: totals } = this;
      /** @type {any[]} */
      const logWeights = totals.slice();
      for (let i = 0; i < shares.length; i += 3) {
        const position = shares[i];
        if (typeof logWeights[position] === "number") logWeights[position] = leaf(totals[position]);
        connect(logWeights[position].id, shares[i + 2], Math.exp(shares[i + 1] - totals[position]));
      }
      return { values: this.firsts, logWeights };
    }
  };
}
