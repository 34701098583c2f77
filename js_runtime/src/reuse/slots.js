// A hash table that forgets. An effect makes all its entries stale at once, and it grows only when it is asked for
// what it had to forget, so keys that never come again cost little memory.

import { effects } from "../machine/effects.js";

/** @typedef {{hash: number, stamp: number, size: number}} Filed */

const WAYS = 4;
const LEAST_SLOTS = 512;
const MOST_SLOTS = 1 << 17;
/** The most that the entries' sizes may add up to. */
const MOST_ITEMS = 1 << 21;
const GHOSTS = 1 << 17;

/** @template {Filed} T */
export class Slots {
  constructor() {
    /** @type {(T | undefined)[]} */
    this.slots = new Array(LEAST_SLOTS).fill(undefined);
    this.items = 0;
    /** @type {Int32Array | null} The hashes of entries that had to make room. */
    this.ghosts = null;
    this.regrets = 0;
    this.turn = 0;
  }

  /**
   * @template A, B
   * @param {number} hash
   * @param {(entry: T, a: A, b: B) => boolean} matches
   * @param {A} a
   * @param {B} b
   */
  find(hash, matches, a, b) {
    const { slots } = this;
    for (let i = 0; i < WAYS; i++) {
      const entry = slots[(hash + i) & (slots.length - 1)];
      if (entry?.hash === hash && entry.stamp === effects.count && matches(entry, a, b)) return entry;
    }
    if (this.ghosts?.[hash & (GHOSTS - 1)] === hash && ++this.regrets > slots.length / 64) this.grow();
    return undefined;
  }

  /**
   * @param {T} entry
   * @param {T | null} replaced
   */
  put(entry, replaced) {
    if (this.items + entry.size > MOST_ITEMS) {
      this.slots.fill(undefined);
      this.items = 0;
    }
    const slot = this.slotFor(entry.hash, replaced);
    this.items += entry.size - (this.slots[slot]?.size ?? 0);
    this.slots[slot] = entry;
  }

  /** @type {(hash: number, replaced: T | null) => number} */
  slotFor(hash, replaced) {
    const { slots } = this;
    const mask = slots.length - 1;
    let free = -1;
    for (let i = WAYS - 1; i >= 0; i--) {
      const held = slots[(hash + i) & mask];
      if (held === replaced) return (hash + i) & mask;
      if (held?.stamp !== effects.count) free = (hash + i) & mask;
    }
    if (free >= 0) return free;
    this.turn = (this.turn + 1) % WAYS;
    const slot = (hash + this.turn) & mask;
    const lost = /** @type {T} */ (slots[slot]).hash;
    this.ghosts ??= new Int32Array(GHOSTS);
    this.ghosts[lost & (GHOSTS - 1)] = lost;
    return slot;
  }

  grow() {
    const old = this.slots;
    this.regrets = 0;
    if (old.length >= MOST_SLOTS) return;
    this.slots = new Array(4 * old.length).fill(undefined);
    this.items = 0;
    for (const entry of old) if (entry?.stamp === effects.count) this.put(entry, null);
  }
}
