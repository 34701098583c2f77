// The tables behind `cache` and `mem`. Each files its calls under a hash of their arguments: `cache` in a map
// that all executions share, and `mem` in the execution's own state, so that its keys go when that does.

import { describe, isCount } from "../distributions/parameters.js";
import { ModelError } from "../errors.js";
import { effects, noteChange } from "../machine/effects.js";
import { readMemo, writeMemo } from "../machine/store.js";
import { Activity } from "../reuse/activity.js";
import { session } from "../session.js";
import { allPreserved, copiesShared } from "../values/copies.js";
import { sameElements } from "../values/equality.js";
import { hasHashedIdentity, hashArguments } from "../values/hashing.js";
import { blankFunctions, holdsFunction } from "./lookalikes.js";
import { serialize } from "./serialize.js";

const UNKNOWN = Symbol("unknown");
/** A `Map`, as the store has, holds at most 2^24 keys. */
const HASH_MASK = 0x7fffff;
/** Models make a cache for each trial, and put a few calls in it. Up to this many share one bucket. */
const ONE_BUCKET = 6;

let tables = 0;

class Entry {
  /**
   * @param {Table} table
   * @param {number} hash
   * @param {unknown[]} args
   * @param {unknown} result
   * @param {Entry | undefined} next Another in the same bucket.
   */
  constructor(table, hash, args, result, next) {
    this.table = table;
    this.hash = hash;
    this.args = args;
    this.result = result;
    this.next = next;
    /** @type {Activity | null} While a call through `cache` is under way. */
    this.since = null;
    /** @type {Entry | null} Its neighbours in a cache's order of use. */
    this.older = null;
    /** @type {Entry | null} */
    this.newer = null;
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
    /** Whether the keys have large parts in common that could change. */
    this.sharesCopies = false;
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
    this.sharesCopies = false;
    this.maxSize = maxSize;
    this.size = 0;
    /** @type {(Entry | undefined)[]} Their number is a power of two. */
    this.buckets = [undefined];
    /** @type {Entry | null} The ends of the order of use. Without a bound, only a call's first use counts. */
    this.oldest = null;
    /** @type {Entry | null} */
    this.newest = null;
    /** Whether every result was computed from the arguments alone. */
    this.isPure = true;
    /** @type {symbol | null} */
    this.identity = null;
  }

  /** It makes no difference which results a pure cache has, but to `===`. See `reuse/states.js`. */
  asState() {
    if (!this.isPure || effects.sawIdentity) this.identity ??= Symbol("cache");
    return this.identity;
  }

  /** A use decides what is forgotten next. That shows if the function is not pure, or to `===` once there is no room. */
  get showsOrder() {
    return this.isPure ? effects.sawIdentity && this.size === this.maxSize : this.maxSize < Infinity;
  }

  /** @param {number} hash */
  filedUnder(hash) {
    return this.buckets[hash & (this.buckets.length - 1)];
  }

  /** @type {(entry: Entry, result: unknown) => void} The call may return again, in another execution. */
  add({ hash, args, since }, result) {
    if (since !== null && (!since.wasQuiet() || since.usedState())) {
      this.isPure = false;
      noteChange();
    }
    const earlier = search(this, hash, args);
    if (earlier !== undefined) {
      earlier.result = result;
      return;
    }
    const entry = new Entry(this, hash, args, result, undefined);
    this.file(entry);
    this.enqueue(entry);
    if (++this.size > this.maxSize) this.forget(/** @type {Entry} */ (this.oldest));
    else if (this.size > ONE_BUCKET && this.size > this.buckets.length) this.grow();
  }

  /** @param {Entry} entry */
  use(entry) {
    if (this.maxSize === Infinity || entry === this.newest) return;
    this.dequeue(entry);
    this.enqueue(entry);
  }

  /** @param {Entry} entry */
  file(entry) {
    const bucket = entry.hash & (this.buckets.length - 1);
    entry.next = this.buckets[bucket];
    this.buckets[bucket] = entry;
  }

  grow() {
    if (this.buckets.length > HASH_MASK) return;
    this.buckets = new Array(2 << (32 - Math.clz32(this.size))).fill(undefined);
    for (let entry = this.oldest; entry !== null; entry = entry.newer) this.file(entry);
  }

  /** @param {Entry} entry */
  forget(entry) {
    const bucket = entry.hash & (this.buckets.length - 1);
    if (this.buckets[bucket] === entry) this.buckets[bucket] = entry.next;
    for (let other = this.buckets[bucket]; other !== undefined; other = other.next)
      if (other.next === entry) other.next = entry.next;
    this.dequeue(entry);
    this.size--;
  }

  /** @param {Entry} entry */
  enqueue(entry) {
    entry.older = this.newest;
    entry.newer = null;
    if (this.newest === null) this.oldest = entry;
    else this.newest.newer = entry;
    this.newest = entry;
  }

  /** @param {Entry} entry */
  dequeue({ older, newer }) {
    if (older === null) this.oldest = newer;
    else older.newer = newer;
    if (newer === null) this.newest = older;
    else newer.older = older;
  }

  newestFirst() {
    const all = [];
    for (let entry = this.newest; entry !== null; entry = entry.older) all.push(entry);
    return all;
  }

  another() {
    return new Cache(this.maxSize);
  }
}

/** @type {(table: Table, hash: number, args: unknown[]) => Entry | undefined} */
function search(table, hash, args) {
  let entry = table.filedUnder(hash);
  while (
    entry !== undefined &&
    !(entry.hash === hash && entry.table === table && sameElements(entry.args, args))
  )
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
    return this.#table.newestFirst().map((entry) => serialize(entry.args));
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
  // One pass shows that a large part is unchanged. Its copy is then hashed already, and compares by identity.
  const { sharesCopies } = table;
  const key = sharesCopies ? allPreserved(args) : args;
  const hash = hashArguments(key, table.seed, sharesCopies) & HASH_MASK;
  return search(table, hash, key) ?? unknownEntry(table, hash, sharesCopies ? key : preserveFor(table, args));
}

/** @type {(table: Table, args: unknown[]) => unknown[]} */
function preserveFor(table, args) {
  const before = copiesShared();
  const key = allPreserved(args);
  table.sharesCopies = copiesShared() !== before;
  return key;
}

/** @type {(table: Table, hash: number, key: unknown[]) => Entry} */
function unknownEntry(table, hash, key) {
  const entry = new Entry(table, hash, key, UNKNOWN, undefined);
  if (table instanceof Cache) entry.since = new Activity();
  return entry;
}

/** @param {Entry} entry */
export function isKnown(entry) {
  return entry.result !== UNKNOWN;
}

/** @type {(table: Table, entry: Entry) => unknown} */
export function recall(table, entry) {
  if (table instanceof Cache && table.showsOrder) noteChange();
  table.use(entry);
  return entry.result;
}

/** @type {(table: Table, entry: Entry, result: unknown) => void} */
export function remember(table, entry, result) {
  table.add(entry, result);
  if (!hasWarned && hasHashedIdentity() && holdsFunction(entry.args)) warnOfFunctions(table, entry.args);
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
