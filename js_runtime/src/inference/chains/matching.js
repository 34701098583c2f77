// Which draw of the old trace does a draw of the proposed one stand for?
//
// Any rule gives a right chain, provided that it is symmetric: run backwards, it must pair the same draws.
// A good rule pairs draws that play the same part in the model.

import { isAligned } from "../../machine/addresses.js";
import { Census } from "./census.js";
import { NO_DRAWS, Reader } from "./spans.js";

/** @import { Draft } from "./draft.js" */
/** @import { Span } from "./spans.js" */
/** @import { Choice } from "./trace.js" */

/** Up to this many draws, looking through them all beats building an index. */
const SCAN_LIMIT = 32;

/** Pairs nothing, so that all after the changed draw is drawn anew. */
export class Matcher {
  constructor() {
    this.old = new Reader(NO_DRAWS);
    /** The position of the first old draw that is yet to be looked at. */
    this.next = 0;
    this.size = 0;
  }

  /** @type {(draws: Span, from: number) => void} Offers the draws from a position on. */
  open(draws, from) {
    this.old.open(draws);
    this.next = from;
    this.size = draws.size;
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

  /**
   * Whether the draws that follow the one just paired would each be paired with themselves, if they came again.
   * @param {Choice} _paired
   */
  goesOnFrom(_paired) {
    return false;
  }

  /**
   * The weight of the offered draws before a position that have not been paired.
   * @param {number} to
   */
  unpairedWeight(to) {
    return this.old.weightBetween(this.next, to);
  }

  /**
   * Hears that a draft has been accepted, and what its draws now are.
   * @type {(draft: Draft, draws: Span) => void}
   */
  follow(_draft, _draws) {}
}

/** The old draws that the search has gone past. One may still be paired, if the draws have changed their order. */
class Passed {
  constructor() {
    /** @type {(Choice | undefined)[]} The first `length` count. They are in order, with gaps for those taken. */
    this.choices = [];
    this.length = 0;
    /** @type {Map<number, number[]> | null} Where in `choices` each address is. */
    this.index = null;
  }

  clear() {
    this.length = 0;
    this.index = null;
  }

  /** @param {Choice} choice */
  add(choice) {
    const position = this.length++;
    this.choices[position] = choice;
    if (this.index === null && position < SCAN_LIMIT) return;
    const first = this.index === null ? 0 : position;
    this.index ??= new Map();
    for (let i = first; i <= position; i++) {
      const address = this.choices[i]?.address;
      if (address === undefined) continue;
      const same = this.index.get(address);
      if (same === undefined) this.index.set(address, [i]);
      else same.push(i);
    }
  }

  /** @param {number} address */
  take(address) {
    const { choices, length, index } = this;
    let position = 0;
    if (index !== null) position = index.get(address)?.shift() ?? length;
    else while (position < length && choices[position]?.address !== address) position++;
    if (position === length) return undefined;
    const choice = choices[position];
    choices[position] = undefined;
    return choice;
  }

  weight() {
    const { choices, length } = this;
    let total = 0;
    for (let i = 0; i < length; i++) total += choices[i]?.weight ?? 0;
    return total;
  }
}

/** Wingate et al. (2011). Addresses are hashes, so the nth draw at an address is paired with the nth. */
export class ByAddress extends Matcher {
  constructor() {
    super();
    this.passed = new Passed();
    this.census = new Census();
  }

  /** @type {Matcher["open"]} */
  open(draws, from) {
    super.open(draws, from);
    this.passed.clear();
  }

  /** @param {number} _address */
  pausesAt(_address) {
    return true;
  }

  /** @param {number} address */
  match(address) {
    const earlier = this.passed.length > 0 ? this.passed.take(address) : undefined;
    if (earlier !== undefined || this.next === this.size) return earlier;
    const choice = this.old.at(this.next);
    if (choice.address !== address) return this.search(address);
    this.next++;
    return choice;
  }

  /** @param {number} address */
  search(address) {
    if (!this.census.mayOccur(this.old.root, address, this.next, 0)) return undefined;
    while (this.next < this.size) {
      const choice = this.old.at(this.next++);
      if (choice.address === address) return choice;
      this.passed.add(choice);
    }
    return undefined;
  }

  /** @param {Choice} paired */
  goesOnFrom(paired) {
    if (this.old.at(this.next - 1) !== paired) return false;
    for (let i = 0; i < this.passed.length; i++) {
      const choice = this.passed.choices[i];
      if (choice !== undefined && this.census.mayOccur(this.old.root, choice.address, this.next, 1))
        return false;
    }
    return true;
  }

  /** @param {number} to */
  unpairedWeight(to) {
    return this.passed.weight() + super.unpairedWeight(to);
  }

  /** @type {Matcher["follow"]} */
  follow(draft, draws) {
    this.census.follow(draft, draws);
  }
}

/** Lundén et al. (2023). Aligned draws are paired in order, and those between two of them by address. */
export class ByAlignment extends Matcher {
  constructor() {
    super();
    /** Since the last aligned draw. */
    this.passed = new Passed();
    /** The weight of those passed before it. */
    this.dropped = 0;
  }

  /** @type {Matcher["open"]} */
  open(draws, from) {
    super.open(draws, from);
    this.passed.clear();
    this.dropped = 0;
  }

  /** @param {number} address */
  isMinor(address) {
    return !isAligned(address);
  }

  /** @param {number} address */
  pausesAt(address) {
    return isAligned(address);
  }

  /** @param {number} address */
  match(address) {
    if (isAligned(address)) return this.nextAligned();
    const earlier = this.passed.take(address);
    if (earlier !== undefined) return earlier;
    while (this.next < this.size) {
      const choice = this.old.at(this.next);
      if (!choice.minor) break;
      this.next++;
      if (choice.address === address) return choice;
      this.passed.add(choice);
    }
    return undefined;
  }

  nextAligned() {
    this.dropped += this.passed.weight();
    this.passed.clear();
    while (this.next < this.size) {
      const choice = this.old.at(this.next++);
      if (!choice.minor) return choice;
      this.dropped += choice.weight;
    }
    return undefined;
  }

  /** @param {Choice} paired */
  goesOnFrom(paired) {
    return !paired.minor;
  }

  /** @param {number} to */
  unpairedWeight(to) {
    return this.dropped + this.passed.weight() + super.unpairedWeight(to);
  }
}
