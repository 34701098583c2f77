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

  /** @param {number} _address */
  mayPropose(_address) {
    return true;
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

  /** @param {number} address */
  match(address) {
    if (this.index === null) {
      if (this.left === 0) return undefined;
      if (this.old[this.left - 1].address === address) return this.old[--this.left];
      if (this.left <= SCAN_LIMIT) return this.scan(address);
      this.index = new Map();
      for (let i = 0; i < this.left; i++) {
        const choice = this.old[i];
        const same = this.index.get(choice.address);
        if (same === undefined) this.index.set(choice.address, [choice]);
        else same.push(choice);
      }
    }
    return this.index.get(address)?.pop();
  }

  /** @param {number} address */
  scan(address) {
    const { old } = this;
    for (let i = this.left - 2; i >= 0; i--) {
      const choice = old[i];
      if (choice.address !== address) continue;
      for (this.left--; i < this.left; i++) old[i] = old[i + 1];
      return choice;
    }
    return undefined;
  }
}

/**
 * Lundén et al. (2023). Aligned draws are paired in order. Between two of them, the others are paired for as
 * long as they come from the same places.
 */
export class ByAlignment extends Matcher {
  constructor() {
    super();
    this.inStep = true;
  }

  clear() {
    this.left = 0;
    this.inStep = true;
  }

  /** @param {number} address */
  mayPropose(address) {
    return isAligned(address);
  }

  /** @param {number} address */
  match(address) {
    const { old } = this;
    if (isAligned(address)) {
      while (this.left > 0 && !isAligned(old[this.left - 1].address)) this.left--;
      this.inStep = this.left > 0;
    } else {
      this.inStep &&= this.left > 0 && old[this.left - 1].address === address;
    }
    return this.inStep ? old[--this.left] : undefined;
  }
}
