// Has a proposal come back to the old trace, so that the rest of that can be kept and need not be run?
//
// It has at a draw that keeps its value and has the old one's frame and store, provided that nothing has had an
// effect since the old one was run. Running on would then only repeat the old draws, and would take no random
// number. So whether and where a step looks for this makes no difference to the chain.
//
// Equal objects stand for each other until a model tells them apart. A kept frame can be resumed down a new path
// that does so for the first time, so a trace records its `Doubt`, and is then run again.

import { effects, effectsAreWatched } from "../../machine/effects.js";
import { sameStates, sameStore } from "../../reuse/states.js";
import { valuesCanChange } from "../../values/index.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { Choice } from "./trace.js" */

// Comparisons are paid for out of the draws that they have saved, and out of this share of those that are run.
const INCOME = 1 / 64;
/** What a success earns besides, since a single draw may be followed by much work. */
const BONUS = 16;
/** How far into debt they may go, for each draw of the trace. */
const OVERDRAFT = 4;
/** More than any step runs, yet small enough that V8 does not box it. */
const MOST_DRAWS = 2 ** 30 - 1;
/** How deep in a drawn value to look for a function. */
const DEPTH = 4;

export class Rejoiner {
  constructor() {
    this.isAllowed = effectsAreWatched();
    /** What to add to the count of effects, for those that matter to no trace or to traces alone. */
    this.offset = 0;
    /**
     * Whether an array or a record stands only for itself. The kept frames hold the old ones, and go on from there
     * along paths that have not been run, which may change one in place or compare it.
     */
    this.keepsData = false;
    /** Most programs that might change a value never do, so a chain waits for the first change. */
    this.changesBefore = effects.changes;
    this.credit = 0;
    /** How many draws the step must have run before it next compares states. */
    this.due = 0;
    /** Whether the latest comparison let one object stand for another. */
    this.hasReplaced = false;
  }

  /** @param {object} part Of the old state, where the new one has another. */
  pins(part) {
    this.hasReplaced = true;
    if (!(this.keepsData || (effects.changes !== this.changesBefore && valuesCanChange()))) return false;
    return Array.isArray(part) || ArrayBuffer.isView(part) || part.constructor === Object;
  }

  /** A draw may be rejoined for as long as this is what it was when the draw was run. */
  get stamp() {
    return effects.count + this.offset;
  }

  /** No step may skip what the execution is doing. */
  noteUnrepeatable() {
    this.offset++;
  }

  /**
   * A function is equal only to itself, so the next execution may find such a value impossible and draw anew.
   * @type {(dist: Distribution, value: unknown) => void}
   */
  noteDrawn(dist, value) {
    if (typeof value === "number" || typeof value === "boolean") return;
    if (this.isAllowed && !dist.isListed && hasFunction(value, DEPTH)) this.isAllowed = false;
  }

  /**
   * Runs code that belongs to no execution. What it prints or writes to a file leaves the traces good.
   * @param {() => void} action
   */
  excuse(action) {
    const { count, changes } = effects;
    action();
    if (effects.changes === changes) this.offset -= effects.count - count;
  }

  /**
   * Begins a step.
   * @param {number} size Of the trace.
   * @param {number} ahead How many of its draws follow the changed one.
   */
  begin(size, ahead) {
    this.credit += INCOME * ahead;
    this.due = this.isAllowed && this.credit > -OVERDRAFT * size ? 0 : MOST_DRAWS;
  }

  /**
   * Once states are the same they stay so, and it is enough to compare them at ever longer intervals.
   * @param {Choice} old
   * @param {Choice} choice The draw that is paired with it.
   * @param {number} run How many draws the step has run. A comparison may have to go through what each has made.
   */
  sameFuture(old, choice, run) {
    if (old.stamp !== choice.stamp || old.k === null || choice.k === null) return false;
    this.due = run + 1 + (run >> 1);
    this.credit -= run;
    this.hasReplaced = false;
    const isSame = sameStates([old.value, old.k], [choice.value, choice.k], this);
    return isSame && sameStore(old.store, choice.store, this);
  }

  /** @param {number} saved Draws. */
  noteSuccess(saved) {
    this.credit += saved + BONUS;
  }
}

/** @type {(value: any, depth: number) => boolean} */
function hasFunction(value, depth) {
  if (typeof value !== "object") return typeof value === "function";
  if (depth === 0 || !(Array.isArray(value) || value?.constructor === Object)) return false;
  return Object.values(value).some((part) => hasFunction(part, depth - 1));
}
