// Remembers nested inference and work on data, while that pays. See the compiler's `optimise/reuse.py`.
//
// Costs are counted in `effects.work`, whose unit is about one turn of a loop. No clock is read.

import { Distribution } from "../distributions/distribution.js";
import { effects } from "../machine/effects.js";
import { isInModel, weight } from "../machine/engine.js";
import { snapshot } from "../machine/store.js";
import { Activity } from "./activity.js";
import { hashStates, partsHashed } from "./hashes.js";
import { Copier, hasOldOutcomes, isData, isFlat, partsOf } from "./results.js";
import { Slots } from "./slots.js";
import { sameStates, sameStore } from "./states.js";

/** @import { Snapshot } from "../machine/store.js" */

const HIT_COST = 25;
const MISS_COST = 120;
/**
 * A miss costs as much again after each run of this many without a hit, up to a limit. Keys that never come again
 * keep alive all that they reach, which made a speaker with a new cache in each execution a half slower.
 */
const PATIENCE = 128;
const MOST_MISSES = 32 * PATIENCE;
/** To hash and compare it in a key, or to copy it in a result. */
const COST_OF_A_PART = 3;
/** A turn of one of lodash's loops, which call back for each item. */
const NATIVE_TURN = 4;
/** A site may always lose this share of the work that it does, */
const ALLOWANCE = 1 / 16;
/** and this much more, which is also the most that it can save up. */
const CREDIT = 256 * MISS_COST;
/** Beside a larger log weight, one that the work added could be lost in rounding, and so go unseen. */
const MOST_WEIGHT = 2 ** 30;
/** How far into a value its size is sought. The parts may be shared, so no entry counts as more than the most. */
const LEVELS = 3;
const MOST_SIZE = 1 << 18;

let sites = 0;
/** How many pieces of work have begun. */
let begun = 0;

/** A place in the program. While it is in debt it is not looked up, and does its work as written. */
class Site {
  /**
   * @param {boolean} isInference
   * @param {boolean} shares Whether no program can tell if results share their fresh parts.
   */
  constructor(isInference, shares) {
    this.seed = Math.imul(++sites, 0x9e3779b1) >>> 2;
    this.isInference = isInference;
    this.shares = shares;
    this.credit = CREDIT;
    this.misses = 0;
    /** What the work cost the last time that it was watched. */
    this.work = 0;
    /** @type {unknown[]} */
    this.latestKey = [];
  }
}

class Entry {
  /**
   * @param {Site} site
   * @param {number} hash
   * @param {unknown[]} key
   * @param {Entry | null} first The same work, done once before.
   */
  constructor(site, hash, key, first) {
    this.site = site;
    this.hash = hash;
    this.key = key;
    this.first = first;
    /** @type {Activity | null} While the work is under way. */
    this.since = new Activity();
    this.stamp = effects.count;
    this.work = effects.work;
    this.size = 1;
    /** @type {Snapshot | null} The store, if the work may have read it. */
    this.store = null;
    /** @type {unknown} */
    this.result = undefined;
    this.number = begun++;
    /** Whether it is known how to hand the result out. */
    this.isReady = false;
    /** @type {Copier | null} */
    this.copier = null;
    this.isFlat = false;
    /** @type {Set<unknown> | null} */
    this.parts = null;
  }

  /** @param {object} part Of the key or the store. If the result holds it, an equal one would give another result. */
  pins(part) {
    if (this.isFlat) return false;
    this.parts ??= partsOf(this.result);
    return this.parts.has(part);
  }
}

/** @type {Slots<Entry>} */
const table = new Slots();

/** @type {(isInference: boolean, isImmutable: boolean) => Site} */
export function newSite(isInference, isImmutable) {
  return new Site(isInference, isImmutable);
}

/**
 * An entry that is ready, one to fill, or null if the work is not to be remembered.
 * @param {Site} site
 * @param {unknown[]} key
 */
export function lookUp(site, key) {
  if (site.credit >= 0) return isInModel() ? search(site, key) : null;
  site.credit += 1 + Math.floor(site.work * ALLOWANCE);
  return null;
}

/** @type {(site: Site, key: unknown[]) => Entry} */
function search(site, key) {
  const hashed = partsHashed();
  const hash = hashStates(key, key.length, site.seed);
  site.credit -= Math.min(COST_OF_A_PART * ((partsHashed() - hashed) | 0), CREDIT / 4);
  const entry = table.find(hash, matches, site, key);
  if (entry?.isReady) {
    site.credit = Math.min(CREDIT, site.credit + entry.work - HIT_COST);
    site.misses = 0;
    if (entry.store !== null) effects.stateUses++;
    return entry;
  }
  site.misses = entry === undefined ? Math.min(site.misses + 1, MOST_MISSES) : 0;
  site.credit -= MISS_COST * (1 + Math.floor(site.misses / PATIENCE));
  return new Entry(site, hash, key, entry ?? null);
}

/** @type {(entry: Entry, site: Site, key: unknown[]) => boolean} */
function matches(entry, site, key) {
  if (entry.site !== site || !sameStates(entry.key, key, entry)) return false;
  return entry.store === null || sameStore(entry.store, snapshot(), entry);
}

/** @param {Entry | null} entry */
export function isFound(entry) {
  return entry !== null && entry.since === null;
}

/** @param {Entry} entry */
export function found({ result, copier }) {
  return copier === null ? result : copier.copy(result);
}

/** @type {<T>(entry: Entry | null, result: T) => T} */
export function keep(entry, result) {
  if (entry !== null) complete(entry, result);
  return result;
}

/** @type {(entry: Entry, result: unknown) => void} */
function complete(entry, result) {
  const { site, first } = entry;
  const since = /** @type {Activity} */ (entry.since);
  entry.work = site.work = effects.work - entry.work;
  site.credit += Math.floor(entry.work * ALLOWANCE);
  if (entry.work <= HIT_COST || !since.wasQuiet()) return;
  if (!site.isInference && !(Math.abs(weight[0]) < MOST_WEIGHT)) return;
  if (since.usedState()) {
    // Only inference is sure to have left the store as it found it.
    if (!site.isInference) return;
    entry.store = snapshot();
  }
  entry.since = entry.first = null;
  entry.result = result;
  entry.isFlat = isFlat(result);
  entry.isReady = entry.isFlat || mayShare(entry);
  if (!entry.isReady && first !== null) {
    entry.copier = new Copier(result, first.result);
    entry.isReady = entry.copier.isPossible;
    entry.work -= entry.copier.parts * COST_OF_A_PART;
  }
  entry.size = sizeOf(entry);
  site.latestKey = entry.key;
  table.put(entry, first);
}

/** @param {Entry} entry */
function mayShare(entry) {
  if (!entry.site.shares) return hasOldOutcomes(entry.result, entry.number, begun);
  for (const part of partsOf(entry.result)) if (!isData(part)) return false;
  return true;
}

/** @param {Entry} entry Roughly how many items only it keeps alive. */
function sizeOf({ site, key, result }) {
  let size = result instanceof Distribution ? result.supportSize() : bulkOf(result, LEVELS);
  for (let i = 0; i < key.length; i++) if (key[i] !== site.latestKey[i]) size += bulkOf(key[i], LEVELS);
  return Math.min(size, MOST_SIZE);
}

/**
 * Roughly how many items there are in a value and the lists in it. A list's first item stands for the others.
 * @type {(value: any, levels: number) => number}
 */
function bulkOf(value, levels) {
  if (typeof value !== "object" || value === null || levels === 0) return 0;
  if (Array.isArray(value)) return value.length * (1 + bulkOf(value[0], levels - 1));
  if (value.constructor !== Object) return lengthOf(value);
  let bulk = 0;
  for (const label in value) bulk += bulkOf(value[label], levels - 1);
  return bulk;
}

/** @param {any} value */
function lengthOf(value) {
  return typeof value === "object" && typeof value?.length === "number" ? value.length : 0;
}

export function noteTurn() {
  effects.work++;
}

/** @type {(collection: unknown, result: unknown) => void} */
export function noteWalk(collection, result) {
  effects.work += NATIVE_TURN * (2 + Math.max(lengthOf(collection), lengthOf(result)));
}
