// Numbers the states in which executions come to a draw.
//
// A state is kept as a run of values in one array: its frame's fields, its distribution's, and its store. Keeping
// the objects themselves took twice as long on a Bayesian network, between the collector and cache misses.

import { snapshot } from "../../machine/store.js";
import { hashStates, hashStore } from "../../reuse/hashes.js";
import { sameState, sameStore } from "../../reuse/states.js";

/** Of the states with one hash, only this many are compared. */
const MOST_COMPARED = 8;
/** The values are kept in pages, which never have to be copied. */
const PAGE_BITS = 15;
const PAGE = 1 << PAGE_BITS;
/** Room for the state that runs over the end. */
const SPARE = 64;
const SAME = Symbol("same");

export class StateIndex {
  constructor() {
    /** @type {any[][]} */
    this.pages = [[]];
    this.used = 0;
    /** @type {number[]} Where each state's values begin. */
    this.starts = [];
    /** Open addressing: a hash, and then a state's number plus one. */
    this.slots = new Int32Array(64);
    this.filed = 0;
    /** @type {any[]} The values of the latest state that was sought. */
    this.values = [];
    this.length = 0;
    this.hash = 0;
    this.store = snapshot();
    this.storeHash = hashStore(this.store);
  }

  /**
   * The number of an equal state that has been filed, or -1.
   * @param {any} k
   * @param {any} dist
   */
  find(k, dist) {
    const store = snapshot();
    if (store !== this.store) this.storeHash = hashStore(store);
    this.store = store;
    const { values, slots } = this;
    let length = 0;
    for (const label in k) values[length++] = k[label];
    const inFrame = length;
    for (const label in dist) {
      // A distribution often holds one array under two names.
      const field = dist[label];
      values[length] =
        typeof field === "object" && length > inFrame && field === values[length - 1] ? SAME : field;
      length++;
    }
    const hash = hashStates(values, length, this.storeHash);
    values[length++] = dist.constructor;
    this.length = length;
    this.hash = hash;
    const mask = slots.length - 2;
    for (let at = (2 * hash) & mask, compared = 0; slots[at + 1] !== 0; at = (at + 2) & mask) {
      if (slots[at] !== hash) continue;
      if (this.matches(this.starts[slots[at + 1] - 1])) return slots[at + 1] - 1;
      if (++compared === MOST_COMPARED) {
        this.hash = -1;
        break;
      }
    }
    return -1;
  }

  /** @param {number} start */
  matches(start) {
    const { values, length } = this;
    const page = this.pages[start >> PAGE_BITS];
    const at = (start & (PAGE - 1)) + 2;
    if (page[at - 2] !== length) return false;
    for (let i = 0; i < length; i++) {
      const earlier = page[at + i];
      if (!Object.is(earlier, values[i]) && !sameState(earlier, values[i])) return false;
    }
    return sameStore(page[at - 1], this.store);
  }

  /** Numbers the latest state that was sought. It is not found until it has been filed. */
  add() {
    const { pages, values, length } = this;
    if (this.used >= PAGE) {
      pages.push(new Array(PAGE + SPARE));
      this.used = 0;
    }
    const page = pages[pages.length - 1];
    let at = this.used;
    this.starts.push((pages.length - 1) * PAGE + at);
    page[at++] = length;
    page[at++] = this.store;
    for (let i = 0; i < length; i++) page[at++] = values[i];
    this.used = at;
    return this.starts.length - 1;
  }

  /** @type {(number: number, hash: number) => void} The hash is negative if too many states share it. */
  file(number, hash) {
    if (hash < 0) return;
    if (4 * ++this.filed > this.slots.length) {
      const old = this.slots;
      this.slots = new Int32Array(4 * old.length);
      for (let at = 0; at < old.length; at += 2) if (old[at + 1] !== 0) this.place(old[at], old[at + 1]);
    }
    this.place(hash, number + 1);
  }

  /** @type {(hash: number, entry: number) => void} */
  place(hash, entry) {
    const { slots } = this;
    const mask = slots.length - 2;
    let at = (2 * hash) & mask;
    while (slots[at + 1] !== 0) at = (at + 2) & mask;
    slots[at] = hash;
    slots[at + 1] = entry;
  }
}
