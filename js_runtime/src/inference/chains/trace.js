// The record of one execution that Metropolis-Hastings works on. It is immutable, and shares most of its draws
// with the traces that were proposed from it. Weights and writes to `query` are filed under the draw that follows
// them, so a draw says nothing of the execution's past and can outlive a change there.

import { link, unlink } from "../../machine/builder.js";
import { weight } from "../../machine/engine.js";
import { Deferred } from "../../machine/query.js";
import { snapshot } from "../../machine/store.js";
import { Reader, spliced } from "./spans.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { List } from "../../machine/builder.js" */
/** @import { DrawOptions } from "../../machine/engine.js" */
/** @import { Log } from "../../machine/query.js" */
/** @import { Tabulation } from "../../machine/tabulation.js" */
/** @import { Done, Frame } from "../../machine/trampoline.js" */
/** @import { Span } from "./spans.js" */

/** One draw, with the state of the execution just before it. */
export class Choice {
  /**
   * Takes the weight and the store as they are now.
   * @param {Frame | null} k Null if the method does not pause at this draw.
   * @param {Distribution} dist
   * @param {number} address
   * @param {DrawOptions | undefined} options
   * @param {unknown} value
   * @param {number} score
   * @param {boolean} minor
   * @param {number} checkpoints How many the execution has passed.
   * @param {Log} log Written since the draw before.
   * @param {number} stamp See `rejoining.js`.
   */
  constructor(k, dist, address, options, value, score, minor, checkpoints, log, stamp) {
    this.k = k;
    this.dist = dist;
    this.address = address;
    this.options = options;
    this.value = value;
    this.score = score;
    this.minor = minor;
    this.checkpoints = checkpoints;
    /** Gained since the draw before. */
    this.weight = weight[0];
    this.log = log;
    this.store = snapshot();
    this.stamp = stamp;
  }
}

/**
 * Where the execution stopped. Its frame is a `Done`, or the one at which it is paused.
 * @typedef {{k: Frame} & Pick<Choice, "checkpoints" | "weight" | "log" | "store">} End
 */

/**
 * The frames after one draw may hold objects that only equal those which the execution has.
 * @typedef {object} Doubt
 * @property {number} position Of that draw.
 * @property {number} distinctions They serve for as long as `effects` has this many.
 */

export class Trace {
  /**
   * @param {Span} tree
   * @param {List} later Draws that follow the tree's. A filter adds a few at a time, and may never take a step.
   * @param {number} size
   * @param {End} end
   */
  constructor(tree, later, size, end) {
    this.tree = tree;
    this.later = later;
    this.size = size;
    this.end = end;
    /** @type {Tabulation | null} If the execution returned `query`, and its table is known. */
    this.tabulation = null;
    /** @type {Doubt | null} */
    this.doubt = null;
  }

  get draws() {
    if (this.later !== undefined) {
      const { tree } = this;
      const later = /** @type {Choice[]} */ (unlink(this.later));
      this.tree = spliced(tree, tree.size, tree.size, later, later.length);
      this.later = undefined;
    }
    return this.tree;
  }

  choices() {
    const reader = new Reader(this.draws);
    return Array.from({ length: this.size }, (_, i) => reader.at(i));
  }

  likelihood() {
    return this.draws.summed().weight + this.end.weight;
  }

  /** The log joint density. */
  score() {
    const { weight, score } = this.tree.summed();
    let total = weight + score + this.end.weight;
    for (let list = this.later; list !== undefined; list = list.before) {
      const choice = /** @type {Choice} */ (list.item);
      total += choice.weight + choice.score;
    }
    return total;
  }

  /** What the finished execution gave. */
  outcome() {
    const { size, end } = this;
    const { value } = /** @type {Done} */ (end.k);
    if (!(value instanceof Deferred)) return value;
    if (this.tabulation === null) {
      const reader = new Reader(this.draws);
      this.tabulation = value.tabulate({
        count: size + 1,
        logAt: (i) => (i < size ? reader.at(i) : end).log,
      });
    }
    return this.tabulation.outcome(value.preserve);
  }

  /** @type {(choices: Choice[], count: number, end: End) => Trace} In time that depends on the new draws alone. */
  extended(choices, count, end) {
    let { later } = this;
    for (let i = 0; i < count; i++) later = link(later, choices[i]);
    return new Trace(this.tree, later, this.size + count, end);
  }
}
