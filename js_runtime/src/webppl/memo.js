// The tables behind `cache` and `mem`. Each files its calls under a hash of their arguments: `cache` in a map
// that all executions share, and `mem` in the execution's own state, so that its keys go when that does.

import { describe, isCount } from "../distributions/parameters.js";
import { ModelError } from "../errors.js";
import { noteChange } from "../machine/effects.js";
import { readMemo, writeMemo } from "../machine/store.js";
import { Activity } from "../reuse/activity.js";
import { session } from "../session.js";
import { hashElements, sameElements } from "../values/equality.js";
import { allPreserved } from "../values/index.js";
import { blankFunctions, holdsFunction } from "./lookalikes.js";
import { serialize } from "./serialize.js";

const UNKNOWN = Symbol("unknown");
/** A `Map` holds at most 2^24 keys. */
const HASH_MASK = 0x7fffff;

let tables = 0;

class Entry {
  /**
   * @param {Table} table
   * @param {number} hash
   * @param {unknown[]} args
   * @param {unknown} result
   * @param {Entry | undefined} next Another with the same hash.
   */
  constructor(table, hash, args, result, next) {
    this.table = table;
    this.hash = hash;
    this.args = args;
    this.result = result;
    this.next = next;
    /** @type {Activity | null} While a call through `cache` is under way. */
    this.since = null;
  }

  /** See `reuse/states.js`. */
  asState() {
    return this;
  }
}

/** @typedef {Mem | Cache} Table */

class Mem {
  constructor() {
    /** Where its hashes start, since all tables of this kind share one map. */
    this.seed = tables = (tables + 1) & 0x3fffffff;
    /** @type {Table | null} The same calls, with the functions in their arguments blanked out. */
    this.blanked = null;
  }

  /** @type {(hash: number) => Entry | undefined} */
  filedUnder(hash) {
    return readMemo(hash);
  }

  /** @type {(entry: Entry, result: unknown) => void} The call may return again, in another execution. */
  add({ hash, args }, result) {
    writeMemo(hash, new Entry(this, hash, args, result, readMemo(hash)));
  }

  /** @param {Entry} _entry */
  use(_entry) {}

  another() {
    return new Mem();
  }
}

class Cache {
  /** @param {number} maxSize */
  constructor(maxSize) {
    this.seed = 0;
    /** @type {Table | null} */
    this.blanked = null;
    this.maxSize = maxSize;
    this.size = 0;
    /** @type {Map<number, Entry>} */
    this.entries = new Map();
    /** @type {Set<Entry> | null} If bounded, from the least to the most recently used. */
    this.recent = maxSize < Infinity ? new Set() : null;
    /** @type {Iterator<Entry> | null} Kept, because a new one would pass over every deleted entry again. */
    this.oldest = null;
    /** Whether every result was computed from the arguments alone. */
    this.isPure = true;
  }

  /** It makes no difference which results a pure cache has. See `reuse/states.js`. */
  asState() {
    return this.isPure ? null : this.entries;
  }

  /** @param {number} hash */
  filedUnder(hash) {
    return this.entries.get(hash);
  }

  /** @type {(entry: Entry, result: unknown) => void} */
  add({ hash, args, since }, result) {
    if (since !== null && (!since.wasQuiet() || since.usedState())) {
      this.isPure = false;
      noteChange();
    }
    const first = this.entries.get(hash);
    const earlier = search(this, first, args);
    if (earlier !== undefined) {
      earlier.result = result;
      return;
    }
    const entry = new Entry(this, hash, args, result, first);
    this.entries.set(hash, entry);
    this.recent?.add(entry);
    if (++this.size <= this.maxSize || this.recent === null) return;
    this.oldest ??= this.recent.values();
    this.forget(this.oldest.next().value);
  }

  /** @param {Entry} entry */
  use(entry) {
    if (this.recent?.delete(entry)) this.recent.add(entry);
  }

  /** @param {Entry} entry */
  forget(entry) {
    const { hash, next } = entry;
    const first = this.entries.get(hash);
    for (let other = first; other !== undefined; other = other.next)
      if (other.next === entry) other.next = next;
    if (first === entry && next !== undefined) this.entries.set(hash, next);
    else if (first === entry) this.entries.delete(hash);
    this.recent?.delete(entry);
    this.size--;
  }

  all() {
    const all = [];
    for (const first of this.entries.values()) {
      for (let entry = /** @type {Entry | undefined} */ (first); entry; entry = entry.next) all.push(entry);
    }
    return this.recent === null ? all : [...this.recent];
  }

  another() {
    return new Cache(this.maxSize);
  }
}

/**
 * @param {Table} table
 * @param {Entry | undefined} entry
 * @param {unknown[]} args
 */
function search(table, entry, args) {
  while (entry !== undefined && !(entry.table === table && sameElements(entry.args, args)))
    entry = entry.next;
  return entry;
}

export function newMem() {
  return new Mem();
}

/** @param {any} [maxSize] */
export function newCache(maxSize) {
  if (maxSize && maxSize !== Infinity && !isCount(maxSize)) {
    throw new ModelError(`the size of a cache must be a whole number, but it is ${describe(maxSize)}`);
  }
  return new Cache(maxSize || Infinity);
}

/** What programs see of a table, as the `cache` field of its function. */
class CacheView {
  #table;

  /** @param {Cache} table */
  constructor(table) {
    this.#table = table;
  }

  get itemCount() {
    // Inference takes pure caches for equal whatever they hold, so it must not skip this.
    noteChange();
    return this.#table.size;
  }

  get length() {
    return this.itemCount;
  }

  get max() {
    return this.#table.maxSize;
  }

  /** The arguments of each call as JSON, newest first. */
  keys() {
    return Array.from(this.#table.all(), (entry) => serialize(entry.args)).reverse();
  }

  reset() {
    Object.assign(this.#table, this.#table.another());
  }
}

/** @type {(cached: {cache?: CacheView}, table: Cache) => void} */
export function showCache(cached, table) {
  cached.cache = new CacheView(table);
}

/**
 * The entry of an earlier call, or else one without a result.
 * @param {Table} table
 * @param {unknown[]} args Which the caller will not change.
 */
export function entryFor(table, args) {
  const hash = hashElements(args, table.seed) & HASH_MASK;
  const entry = search(table, table.filedUnder(hash), args);
  if (entry !== undefined) return entry;
  const made = new Entry(table, hash, allPreserved(args), UNKNOWN, undefined);
  if (table instanceof Cache) made.since = new Activity();
  return made;
}

/** @param {Entry} entry */
export function isKnown(entry) {
  return entry.result !== UNKNOWN;
}

/** @type {(table: Table, entry: Entry) => unknown} */
export function recall(table, entry) {
  // A use decides what is forgotten next, which shows unless the function is pure.
  if (table instanceof Cache && table.maxSize < Infinity && table.asState() !== null) noteChange();
  table.use(entry);
  return entry.result;
}

/** @type {(table: Table, entry: Entry, result: unknown) => void} */
export function remember(table, entry, result) {
  table.add(entry, result);
  if (!hasWarned && holdsFunction(entry.args)) warnOfFunctions(table, entry.args);
}

let hasWarned = false;

/**
 * WebPPL's keys are JSON, in which all functions look alike.
 * @param {Table} table
 * @param {unknown[]} args Of a call that the table did not know.
 */
function warnOfFunctions(table, args) {
  table.blanked ??= table.another();
  const entry = entryFor(table.blanked, blankFunctions(args));
  if (!isKnown(entry)) return table.blanked.add(entry, true);
  hasWarned = true;
  session.warn(
    `two calls through \`${table instanceof Mem ? "mem" : "cache"}\` differ only in a function among their ` +
      "arguments; each gets its own result, where WebPPL would give the first one's to both",
  );
}
