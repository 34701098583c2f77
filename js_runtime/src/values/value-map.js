import { ValueIndex } from "./value-index.js";

/**
 * A map, in insertion order, whose keys are compared by `sameValue`.
 * @template [K=any]
 * @template [V=any]
 */
export class ValueMap {
  constructor() {
    /** @private @type {ValueIndex<K>} */
    this.index = new ValueIndex();
    /** @private @type {V[]} */
    this.items = [];
  }

  get size() {
    return this.items.length;
  }

  /** @param {K} key */
  get(key) {
    const position = this.index.indexOf(key);
    return position < 0 ? undefined : this.items[position];
  }

  /** @param {K} key */
  has(key) {
    return this.index.indexOf(key) >= 0;
  }

  /**
   * @param {K} key
   * @param {V} value
   */
  set(key, value) {
    this.items[this.index.intern(key)] = value;
    return this;
  }

  keys() {
    return this.index.values.values();
  }

  values() {
    return this.items.values();
  }

  /** @returns {IterableIterator<[K, V]>} */
  *[Symbol.iterator]() {
    for (let i = 0; i < this.items.length; i++) yield [this.index.values[i], this.items[i]];
  }
}
