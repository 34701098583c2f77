// From the writes to `query` to its table. A step of a chain mostly writes new values under the same keys, and
// copying the last table with those changes is many times quicker than making one key by key.

import { link, unlink } from "./builder.js";

/** @import { List } from "./builder.js" */
/** @import { Entry } from "./query.js" */
/** @typedef {Record<string, unknown>} Table */

/** V8 keeps an object with more keys in a hash table, and copies that no faster than it fills one. */
const MOST_KEYS = 1000;

/** @param {Entry[]} entries Latest first. */
export function tableOf(entries) {
  /** @type {Table} */
  let table = {};
  for (let i = entries.length - 1; i >= 0; i--) {
    const { key, value } = entries[i];
    if (key === null) table = { ...value };
    else if (key === "__proto__") table = { ...table, [key]: value };
    else table[key] = value;
  }
  return table;
}

/** The table of one execution. */
export class Tabulation {
  /**
   * @param {Table} table
   * @param {number} keys How many it has, if each was written just once and they are few. Otherwise 0.
   * @param {List} [changes] Entries that are yet to be written to a copy of it.
   * @param {number} [count] Of those.
   */
  constructor(table, keys, changes = undefined, count = 0) {
    this.table = table;
    this.keys = keys;
    this.changes = changes;
    this.count = count;
    /** @type {unknown} */
    this.given = undefined;
  }

  /** @param {Entry[]} entries All that the execution wrote, latest first. */
  static of(entries) {
    const table = tableOf(entries);
    const { length } = entries;
    const isPlain =
      length <= MOST_KEYS && entries.at(-1)?.key !== null && Object.keys(table).length === length;
    return new Tabulation(table, isPlain ? length : 0);
  }

  /**
   * That of an execution with other writes in place of some, or null if it must be made anew.
   * @type {(theirs: Entry[], ours: Entry[]) => Tabulation | null}
   */
  edited(theirs, ours) {
    if (theirs.length !== ours.length) return null;
    let { changes, count } = this;
    for (let i = 0; i < ours.length; i++) {
      if (ours[i].key !== theirs[i].key) return null;
      if (Object.is(ours[i].value, theirs[i].value)) continue;
      if (++count > this.keys) return null;
      changes = link(changes, ours[i]);
    }
    return count === this.count ? this : new Tabulation(this.table, this.keys, changes, count);
  }

  /** @param {((table: Table) => unknown) | undefined} preserve Given if the program may change what it gets. */
  outcome(preserve) {
    if (this.count > 0) {
      const table = { ...this.table };
      for (const { key, value } of /** @type {Entry[]} */ (unlink(this.changes))) table[String(key)] = value;
      this.table = table;
      this.changes = undefined;
      this.count = 0;
    }
    this.given ??= preserve ? preserve(this.keys > 0 ? { ...this.table } : this.table) : this.table;
    return this.given;
  }
}
