// The tables behind `cache` and `mem`. A table is a trie with one level for each argument, so that a call
// with numbers, strings or Booleans costs one `Map` lookup for each and hashes nothing itself.

import { describe, isCount } from "../distributions/parameters.js";
import { ModelError } from "../errors.js";
import { localRef, readRef, writeRef } from "../machine/store.js";
import { ValueMap } from "../values/index.js";

const UNKNOWN = Symbol("unknown");

/** A bounded table forgets its keys too, whenever it has seen this many for each that it may hold. */
const KEYS_PER_RESULT = 4;

class Entry {
  constructor() {
    /** @type {any} The result, or for `mem` an execution-local reference to it. */
    this.held = UNKNOWN;
    /** @type {Map<unknown, Entry> | null} */
    this.byIdentity = null;
    /** @type {ValueMap<unknown, Entry> | null} */
    this.byValue = null;
  }

  /** @param {unknown} key */
  child(key) {
    let children;
    if (typeof key === "object" && key !== null) children = this.byValue ??= new ValueMap();
    else children = this.byIdentity ??= new Map();
    let entry = children.get(key);
    if (entry === undefined) {
      entry = new Entry();
      children.set(key, entry);
    }
    return entry;
  }
}

class Table {
  /**
   * @param {boolean} isLocal
   * @param {number} maxSize
   */
  constructor(isLocal, maxSize) {
    this.root = new Entry();
    this.isLocal = isLocal;
    this.maxSize = maxSize;
    /** @type {Map<Entry, unknown[]> | null} If bounded, the known calls, from least to most recently used. */
    this.recent = maxSize < Infinity ? new Map() : null;
    this.forgotten = 0;
  }
}

/**
 * @param {boolean} isLocal Whether each execution has results of its own.
 * @param {any} [maxSize]
 */
export function newTable(isLocal, maxSize) {
  if (maxSize && maxSize !== Infinity && !isCount(maxSize)) {
    throw new ModelError(`the size of a cache must be a whole number, but it is ${describe(maxSize)}`);
  }
  return new Table(isLocal, maxSize || Infinity);
}

/**
 * @param {Table} table
 * @param {unknown[]} args
 */
export function entryFor(table, args) {
  let entry = table.root;
  for (let i = 0; i < args.length; i++) entry = entry.child(args[i]);
  if (table.isLocal && entry.held === UNKNOWN) entry.held = localRef(UNKNOWN);
  return entry;
}

/**
 * @param {Table} table
 * @param {Entry} entry
 */
export function isKnown(table, entry) {
  return (table.isLocal ? readRef(entry.held) : entry.held) !== UNKNOWN;
}

/**
 * @param {Table} table
 * @param {Entry} entry
 * @param {unknown[]} args
 */
export function recall(table, entry, args) {
  if (table.recent?.delete(entry)) table.recent.set(entry, args);
  return table.isLocal ? readRef(entry.held) : entry.held;
}

/**
 * @param {Table} table
 * @param {Entry} entry
 * @param {unknown[]} args
 * @param {unknown} result
 */
export function remember(table, entry, args, result) {
  if (table.isLocal) writeRef(entry.held, result);
  else if (table.recent === null) entry.held = result;
  else rememberBounded(table, table.recent, args, result);
}

/**
 * @param {Table} table
 * @param {Map<Entry, unknown[]>} recent
 * @param {unknown[]} args
 * @param {unknown} result
 */
function rememberBounded(table, recent, args, result) {
  // The trie may have been rebuilt while the call ran.
  const entry = entryFor(table, args);
  entry.held = result;
  recent.set(entry, args);
  if (recent.size <= table.maxSize) return;
  const [oldest] = recent.keys();
  oldest.held = UNKNOWN;
  recent.delete(oldest);
  if (++table.forgotten < KEYS_PER_RESULT * table.maxSize) return;
  table.forgotten = 0;
  table.root = new Entry();
  table.recent = new Map();
  for (const [{ held }, key] of recent) {
    const kept = entryFor(table, key);
    kept.held = held;
    table.recent.set(kept, key);
  }
}
