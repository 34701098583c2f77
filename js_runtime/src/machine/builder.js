// How library loops collect their results: in place in direct style, and as an immutable list in CPS, where
// a loop may be resumed many times from its middle. A builder starts as `undefined`.

import { noteDistinction } from "./effects.js";

/** @typedef {{item: unknown, before: List} | undefined} List */

/**
 * @param {unknown[] | undefined} items
 * @param {unknown} item
 */
export function append(items, item) {
  if (items === undefined) return [item];
  items.push(item);
  return items;
}

/** @param {unknown[] | undefined} items */
export function built(items) {
  return items ?? [];
}

/**
 * @param {List} before
 * @param {unknown} item
 * @returns {List}
 */
export function link(before, item) {
  return { item, before };
}

/** Sums of these multiples are exact in any order. */
const EXACT_UNIT = 2 ** -10;
const MOST_EXACT = 2 ** 40;

/** Whether some list has had an inexact term after exact ones, whose order then decides how its sum rounds. */
let orderMatters = false;

/** A list that is only summed. See the compiler's `optimise/totals.py`. */
class Terms {
  /**
   * @param {Terms | undefined} before
   * @param {unknown} item
   * @param {number} count
   * @param {number} total NaN unless it is exact.
   * @param {boolean} isAllZeros
   */
  constructor(before, item, count, total, isAllZeros) {
    this.item = item;
    this.before = before;
    this.count = count;
    this.total = total;
    this.isAllZeros = isAllZeros;
  }

  isExact() {
    return !Number.isNaN(this.total);
  }

  asState() {
    // The sum that lodash gives of a sole term is that term, even if it is a Boolean.
    return this.isExact() && !orderMatters && this.count > 1
      ? [this.total, this.count, this.isAllZeros]
      : this;
  }
}

/** @type {(before: Terms | undefined, item: unknown) => Terms} */
export function linkTerm(before, item) {
  const term = typeof item === "number" || typeof item === "boolean" ? Number(item) : Number.NaN;
  const total = (before?.total ?? -0) + term;
  const isExact = Number.isInteger(term / EXACT_UNIT) && Math.abs(total) < MOST_EXACT;
  if (!(isExact || orderMatters) && before?.isExact() && !before.isAllZeros) {
    orderMatters = true;
    noteDistinction();
  }
  const isAllZeros = term === 0 && (before?.isAllZeros ?? true);
  return new Terms(before, item, (before?.count ?? 0) + 1, isExact ? total : Number.NaN, isAllZeros);
}

/** A list that is only counted. */
class Counted {
  /**
   * @param {Counted | undefined} before
   * @param {unknown} item
   * @param {number} count
   */
  constructor(before, item, count) {
    this.item = item;
    this.before = before;
    this.count = count;
  }

  asState() {
    return this.count;
  }
}

/** @type {(before: Counted | undefined, item: unknown) => Counted} */
export function linkCounted(before, item) {
  return new Counted(before, item, (before?.count ?? 0) + 1);
}

/** @param {List} list */
export function unlink(list) {
  const items = [];
  for (let at = list; at !== undefined; at = at.before) items.push(at.item);
  return items.reverse();
}
