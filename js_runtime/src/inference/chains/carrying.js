// Once two draws are paired, which value does the new one take over from the old?
//
// Any rule gives a right chain, provided that it is symmetric: run backwards, it must give the old value back.
// Twice there are two such rules, each of which suits some models and freezes others, so a step tosses a coin.

import { uniform } from "../../random/index.js";
import { sameValue } from "../../values/index.js";

/** @import { Distribution } from "../../distributions/distribution.js" */

/** The share of the steps that do not keep values as WebPPL does. */
const OTHER_WAY_PROB = 1 / 3;
/** A value that no distribution has. */
const LOST = Symbol("lost");

/**
 * Whether two scores are of one kind. A mass must never be weighed against a density.
 * @type {(a: Distribution, b: Distribution) => boolean}
 */
export function areComparable(a, b) {
  return a.constructor === b.constructor || a.measure === b.measure;
}

/**
 * The rules of one step. Each coin is tossed only once its two rules disagree, so a step takes the same
 * random numbers whether it runs the unchanged part of a trace or skips it.
 */
export class Carrier {
  constructor() {
    /** @type {boolean | undefined} Whether a draw from a list keeps its position, and not its value. */
    this.byPosition = undefined;
    /** @type {boolean | undefined} Whether a draw whose family has changed is drawn anew. */
    this.byFamily = undefined;
  }

  clear() {
    this.byPosition = this.byFamily = undefined;
  }

  /** @type {(from: Distribution, to: Distribution) => boolean} */
  connects(from, to) {
    if (from.constructor === to.constructor) return true;
    if (!areComparable(from, to)) return false;
    this.byFamily ??= uniform() < OTHER_WAY_PROB;
    return !this.byFamily;
  }

  /**
   * The value of one distribution that stands for a value of another.
   * @type {(from: Distribution, value: unknown, to: Distribution) => unknown}
   */
  carry(from, value, to) {
    if (!to.isListed || from === to || from.constructor !== to.constructor) return value;
    if (this.byPosition !== undefined) return counterpart(from, value, to, this.byPosition);
    const byValue = counterpart(from, value, to, false);
    const byPosition = counterpart(from, value, to, true);
    if (Object.is(byValue, byPosition)) return byValue;
    this.byPosition = uniform() < OTHER_WAY_PROB;
    return this.byPosition ? byPosition : byValue;
  }
}

/**
 * A guess counts only if the guess back undoes it.
 * @type {(from: Distribution, value: unknown, to: Distribution, byPosition: boolean) => unknown}
 */
function counterpart(from, value, to, byPosition) {
  const guess = to.counterpart(from, value, byPosition);
  return sameValue(from.counterpart(to, guess, byPosition), value) ? guess : LOST;
}
