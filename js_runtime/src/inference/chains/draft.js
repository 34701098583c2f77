// The execution under way, as an edit of a trace. It becomes a trace of its own only if it is accepted.

import { effects } from "../../machine/effects.js";
import { Deferred, entriesOf } from "../../machine/query.js";
import { Done } from "../../machine/trampoline.js";
import { minorsBefore, NO_DRAWS, Reader, spliced } from "./spans.js";
import { Trace } from "./trace.js";

/** @import { Tabulation } from "../../machine/tabulation.js" */
/** @import { Choice, End } from "./trace.js" */

export class Draft {
  /** @param {Trace} base */
  constructor(base) {
    this.base = base;
    /** The draws of the base from `from` and before `to` give way to those added. */
    this.from = 0;
    this.to = 0;
    /** @type {Choice[]} Of which the first `length` count. */
    this.added = [];
    this.length = 0;
    this.addedMinors = 0;
    this.end = base.end;
    /** Whether the draws from `to` on were kept by taking one object for another. */
    this.hasReplaced = false;
    this.reader = new Reader(NO_DRAWS);
  }

  /** @type {(base: Trace, from: number) => void} */
  open(base, from) {
    this.base = base;
    this.from = from;
    this.length = 0;
    this.addedMinors = 0;
  }

  /** @param {Choice} choice */
  add(choice) {
    this.added[this.length++] = choice;
    if (choice.minor) this.addedMinors++;
  }

  /** @type {(to: number, end: End, hasReplaced: boolean) => void} */
  close(to, end, hasReplaced) {
    this.hasReplaced = hasReplaced;
    this.to = to;
    this.end = end;
  }

  /** How many draws the execution has made so far. */
  get count() {
    return this.from + this.length;
  }

  /** @param {number} position */
  logAt(position) {
    return (position < this.from ? this.baseAt(position) : this.added[position - this.from]).log;
  }

  /** @param {number} position */
  baseAt(position) {
    this.reader.open(this.base.draws);
    return this.reader.at(position);
  }

  get size() {
    return this.count + this.base.size - this.to;
  }

  get minors() {
    const { draws } = this.base;
    if (draws.minors === 0) return this.addedMinors;
    return minorsBefore(draws, this.from) + this.addedMinors + draws.minors - minorsBefore(draws, this.to);
  }

  spliced() {
    const tree = spliced(this.base.draws, this.from, this.to, this.added, this.length);
    return this.settle(new Trace(tree, undefined, tree.size, this.end));
  }

  /** For a draft that only adds to its base. */
  extended() {
    return this.settle(this.base.extended(this.added, this.length, this.end));
  }

  /**
   * Gives a trace its doubt, and its deferred outcome if that cannot wait or follows from the base's.
   * @param {Trace} trace
   */
  settle(trace) {
    trace.doubt = this.doubt();
    const { k } = this.end;
    if (!(k instanceof Done && k.value instanceof Deferred)) return trace;
    if (k.value.isPerishable) trace.outcome();
    else if (this.base.tabulation !== null) trace.tabulation = this.edit(this.base.tabulation);
    return trace;
  }

  doubt() {
    const { base, from } = this;
    if (base.doubt !== null && base.doubt.position < from) return base.doubt;
    const keepsDoubted = this.hasReplaced || (base.doubt !== null && this.end === base.end);
    return keepsDoubted ? { position: from, distinctions: effects.distinctions } : null;
  }

  /** @param {Tabulation} tabulation The base's. */
  edit(tabulation) {
    const { base, end } = this;
    const theirs = [];
    const ours = [];
    for (let i = this.from; i < this.to; i++) theirs.push(this.baseAt(i).log);
    for (let i = 0; i < this.length; i++) ours.push(this.added[i].log);
    if (end !== base.end) {
      theirs.push(base.end.log);
      ours.push(end.log);
    }
    return tabulation.edited(entriesOf(theirs), entriesOf(ours));
  }
}
