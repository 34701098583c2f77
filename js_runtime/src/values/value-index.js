import { preserved } from "./copies.js";
import { sameValue } from "./equality.js";
import { hashValue } from "./hashing.js";

/** Up to this many values are scanned: nested enumeration makes millions of tables too small to repay a Map. */
const SCAN_LIMIT = 8;
const NOT_HASHED = -1;

/**
 * Numbers distinct values from 0, in order of arrival. A value is found by what it held when it arrived.
 * @template [T=any]
 */
export class ValueIndex {
  /**
   * The index takes over the arrays.
   * @param {T[]} [values] Distinct values to start from.
   * @param {T[]} [held] What each held. The same array, for as long as none has needed a copy.
   */
  constructor(values = [], held = values) {
    this.values = values;
    this.held = held;
    /** @type {number[] | null} Each value's hash, from the first time that an object is sought. */
    this.hashes = null;
    /** @type {Map<unknown, number> | null} The positions of values other than objects, once there are many. */
    this.primitives = null;
    /** @type {Int32Array | null} Open addressing over the objects, once there are many: position + 1, or 0. */
    this.slots = null;
    /** How many of the first values are known to be consecutive whole numbers. */
    this.run = 0;
  }

  /**
   * The value's position, or -1.
   * @param {T} value
   */
  indexOf(value) {
    if (typeof value !== "object" || value === null) return this.findPrimitive(value);
    return this.findObject(value, hashValue(value));
  }

  /**
   * The value's position; a new value is added at the end.
   * @param {T} value
   * @param {T} [held] If the value was `preserved` earlier, what it held then.
   */
  intern(value, held) {
    const position = this.values.length;
    if (typeof value !== "object" || value === null) {
      const found = this.findPrimitive(value);
      if (found >= 0) return found;
      this.append(value, value);
      this.hashes?.push(NOT_HASHED);
      this.primitives?.set(value, position);
      return position;
    }
    const hash = hashValue(held ?? value, held !== undefined);
    const found = this.findObject(held ?? value, hash);
    if (found >= 0) return found;
    this.append(value, held ?? preserved(value));
    this.hashes?.push(hash);
    if (this.slots !== null) occupy(this.slots, hash, position);
    return position;
  }

  /**
   * @private
   * @param {T} value
   * @param {T} held
   */
  append(value, held) {
    if (this.held === this.values && typeof held === "object" && held !== value)
      this.held = this.values.slice();
    if (this.held !== this.values) this.held.push(held);
    this.values.push(value);
  }

  /**
   * @private
   * @param {T} value
   */
  findPrimitive(value) {
    const values = this.values;
    if (values.length <= SCAN_LIMIT) {
      for (let i = 0; i < values.length; i++) if (values[i] === value) return i;
      return Number.isNaN(value) ? values.findIndex(Number.isNaN) : -1;
    }
    if (typeof value === "number" && this.isRun()) {
      const distance = Math.abs(value - /** @type {number} */ (values[0]));
      return distance < values.length && values[distance | 0] === value ? distance | 0 : -1;
    }
    if (this.primitives === null) {
      this.primitives = new Map();
      for (let i = 0; i < values.length; i++) this.primitives.set(values[i], i);
    }
    return this.primitives.get(value) ?? -1;
  }

  /**
   * Whether the values count up or down by one, as a marginal's often do. They then need no table.
   * @private
   */
  isRun() {
    const values = /** @type {any[]} */ (this.values);
    if (!Number.isSafeInteger(values[0])) return false;
    const step = values[1] === values[0] + 1 ? 1 : -1;
    while (this.run < values.length && values[this.run] === values[0] + step * this.run) this.run++;
    return this.run === values.length;
  }

  /**
   * @private
   * @param {T} value
   * @param {number} hash
   */
  findObject(value, hash) {
    const values = this.held;
    this.hashes ??= values.map(hashIfObject);
    const hashes = this.hashes;
    if (values.length <= SCAN_LIMIT) {
      for (let i = 0; i < values.length; i++) if (hashes[i] === hash && sameValue(values[i], value)) return i;
      return -1;
    }
    if (this.slots === null || 2 * values.length > this.slots.length) this.slots = buildSlots(hashes);
    const slots = this.slots;
    const mask = slots.length - 1;
    for (let slot = hash & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const i = slots[slot] - 1;
      if (hashes[i] === hash && sameValue(values[i], value)) return i;
    }
    return -1;
  }
}

/** @param {unknown} value */
function hashIfObject(value) {
  return typeof value === "object" && value !== null ? hashValue(value) : NOT_HASHED;
}

/** @param {number[]} hashes */
function buildSlots(hashes) {
  const slots = new Int32Array(4 << (32 - Math.clz32(hashes.length)));
  for (let i = 0; i < hashes.length; i++) if (hashes[i] !== NOT_HASHED) occupy(slots, hashes[i], i);
  return slots;
}

/**
 * @param {Int32Array} slots
 * @param {number} hash
 * @param {number} position
 */
function occupy(slots, hash, position) {
  const mask = slots.length - 1;
  let slot = hash & mask;
  while (slots[slot] !== 0) slot = (slot + 1) & mask;
  slots[slot] = position + 1;
}
