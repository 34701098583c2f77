// The orders in which enumeration takes up the branches that it has put aside.

/**
 * @template T
 * @typedef {{push(item: T): unknown, pop(): T | undefined}} Frontier
 */

/** @template T */
export class Queue {
  constructor() {
    /** @type {T[]} */
    this.arriving = [];
    /** @type {T[]} */
    this.leaving = [];
  }

  /** @param {T} item */
  push(item) {
    this.arriving.push(item);
  }

  pop() {
    if (this.leaving.length === 0) [this.leaving, this.arriving] = [this.arriving.reverse(), this.leaving];
    return this.leaving.pop();
  }
}

/**
 * A binary heap. It breaks ties as WebPPL's does, since they decide what a bounded search gets to see.
 * @template {{logWeight: number}} T
 */
export class HeaviestFirst {
  constructor() {
    /** @type {T[]} */
    this.items = [];
  }

  /** @param {T} item */
  push(item) {
    const { items } = this;
    let at = items.length;
    for (
      let above = (at - 1) >> 1;
      at > 0 && item.logWeight > items[above].logWeight;
      above = (at - 1) >> 1
    ) {
      items[at] = items[above];
      at = above;
    }
    items[at] = item;
  }

  pop() {
    const { items } = this;
    const first = items[0];
    const last = items.pop();
    if (last === undefined || items.length === 0) return first;
    let at = 0;
    for (let below = 1; below < items.length; below = 2 * at + 1) {
      if (below + 1 < items.length && items[below + 1].logWeight >= items[below].logWeight) below++;
      if (items[below].logWeight < last.logWeight) break;
      items[at] = items[below];
      at = below;
    }
    items[at] = last;
    return first;
  }
}
