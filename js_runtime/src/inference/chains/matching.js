// Which draw of the old trace does a draw of the proposed one stand for?
//
// Any rule gives a right chain, provided that it is symmetric: run backwards, it must pair the same draws.
// A good rule pairs draws that play the same part in the model.

import { isAligned } from "../../machine/addresses.js";

/** @import { Choice } from "./trace.js" */

/** Up to this many draws, looking through them all beats building an index. */
const SCAN_LIMIT = 32;

/** Pairs nothing, so that all after the changed draw is drawn anew. */
export class Matcher {
  constructor() {
    /** @type {Choice[]} The old trace's draws after the changed one, last first, of which `left` remain. */
    this.old = [];
    this.left = 0;
  }

  clear() {
    this.left = 0;
  }

  /** @param {Choice} choice The one before those added so far. */
  add(choice) {
    this.old[this.left++] = choice;
  }

  /**
   * Whether the draw is a minor one, at which steps start less often.
   * @param {number} _address
   */
  isMinor(_address) {
    return false;
  }

  /**
   * Whether the method is compiled to pause at the draw. Code that it shares with another may pause at more.
   * @param {number} _address
   */
  pausesAt(_address) {
    return false;
  }

  /**
   * @param {number} _address
   * @returns {Choice | undefined}
   */
  match(_address) {
    return undefined;
  }
}

/** Wingate et al. (2011). Addresses are hashes, so the nth draw at an address is paired with the nth. */
export class ByAddress extends Matcher {
  constructor() {
    super();
    /** @type {Map<number, Choice[]> | null} Made only once the two traces part ways, which most never do. */
    this.index = null;
  }

  clear() {
    this.left = 0;
    this.index = null;
  }

  /** @param {number} _address */
  pausesAt(_address) {
    return true;
  }

  /** Where in `old` the draws begin that may be paired now. */
  nearest() {
    return 0;
  }

  /** @param {number} address */
  match(address) {
    if (this.index === null) {
      if (this.left === 0) return undefined;
      if (this.old[this.left - 1].address === address) return this.old[--this.left];
      const start = this.nearest();
      if (this.left - start <= SCAN_LIMIT) return this.scan(address, start);
      this.index = new Map();
      for (let i = start; i < this.left; i++) {
        const choice = this.old[i];
        const same = this.index.get(choice.address);
        if (same === undefined) this.index.set(choice.address, [choice]);
        else same.push(choice);
      }
    }
    return this.index.get(address)?.pop();
  }

  /**
   * @param {number} address
   * @param {number} start
   */
  scan(address, start) {
    const { old } = this;
    for (let i = this.left - 2; i >= start; i--) {
      const choice = old[i];
      if (choice.address !== address) continue;
      for (this.left--; i < this.left; i++) old[i] = old[i + 1];
      return choice;
    }
    return undefined;
  }
}

/** Lundén et al. (2023). Aligned draws are paired in order, and those between two of them by address. */
export class ByAlignment extends ByAddress {
  /** @param {number} address */
  isMinor(address) {
    return !isAligned(address);
  }

  /** @param {number} address */
  pausesAt(address) {
    return isAligned(address);
  }

  nearest() {
    let start = this.left;
    while (start > 0 && !isAligned(this.old[start - 1].address)) start--;
    return start;
  }

  /** @param {number} address */
  match(address) {
    if (!isAligned(address)) return super.match(address);
    this.left = this.nearest();
    this.index = null;
    return this.left > 0 ? this.old[--this.left] : undefined;
  }
}
