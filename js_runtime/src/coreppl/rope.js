// A sequence is a height-balanced tree whose leaves are slices of plain arrays. No array is ever written
// to, so particles share them. Most sequences are one leaf, which makes `get` and `tail` constant-time.

/** Neighbouring leaves are copied into one if they are this short together. */
export const LEAF_SIZE = 32;

/** @template [T=any] */
export class Seq {
  /**
   * @param {T[] | null} items Null in an inner node until it is flattened.
   * @param {number} offset
   * @param {number} length
   * @param {Seq<T> | null} left
   * @param {Seq<T> | null} right
   * @param {number} height
   */
  constructor(items, offset, length, left, right, height) {
    this.items = items;
    this.offset = offset;
    this.length = length;
    this.left = left;
    this.right = right;
    this.height = height;
  }

  /**
   * What `sameValue` compares, since equal sequences may be different trees.
   * @returns {T[]}
   */
  elements() {
    return seqArray(this);
  }

  /** See `reuse/states.js`. */
  asState() {
    return this;
  }
}

/** @typedef {Seq & {left: Seq, right: Seq}} Branch */

/**
 * The sequence takes the array over.
 * @template T
 * @param {T[]} items
 * @returns {Seq<T>}
 */
export function seqOf(items) {
  return new Seq(items, 0, items.length, null, null, 0);
}

/**
 * The elements as one array, which is kept for the next time and must not be changed.
 * @template T
 * @param {Seq<T>} seq
 * @returns {T[]}
 */
export function seqArray(seq) {
  const items = seq.items;
  return items !== null && items.length === seq.length ? items : flatten(seq);
}

/** @param {Seq} seq */
function flatten(seq) {
  const items = seq.items === null ? gather(seq, []) : seq.items.slice(seq.offset, seq.offset + seq.length);
  seq.items = items;
  seq.offset = 0;
  return items;
}

/**
 * @param {Seq} seq
 * @param {any[]} out
 * @returns {any[]}
 */
function gather(seq, out) {
  const { items, offset, length, left, right } = /** @type {Branch} */ (seq);
  if (items === null) return gather(right, gather(left, out));
  for (let i = 0; i < length; i++) out.push(items[offset + i]);
  return out;
}

/**
 * @param {Seq} seq
 * @param {number} index In range.
 */
export function elementAt(seq, index) {
  while (seq.items === null) {
    const { left, right } = /** @type {Branch} */ (seq);
    if (index < left.length) seq = left;
    else [seq, index] = [right, index - left.length];
  }
  return seq.items[seq.offset + index];
}

/**
 * @param {Seq} left
 * @param {Seq} right
 */
function branch(left, right) {
  return new Seq(null, 0, left.length + right.length, left, right, Math.max(left.height, right.height) + 1);
}

/**
 * A node over two trees whose heights differ by at most two.
 * @param {Seq} left
 * @param {Seq} right
 */
function balanced(left, right) {
  if (left.height > right.height + 1) {
    const { left: outer, right: inner } = /** @type {Branch} */ (left);
    if (outer.height >= inner.height) return branch(outer, branch(inner, right));
    const middle = /** @type {Branch} */ (inner);
    return branch(branch(outer, middle.left), branch(middle.right, right));
  }
  if (right.height > left.height + 1) {
    const { left: inner, right: outer } = /** @type {Branch} */ (right);
    if (outer.height >= inner.height) return branch(branch(left, inner), outer);
    const middle = /** @type {Branch} */ (inner);
    return branch(branch(left, middle.left), branch(middle.right, outer));
  }
  return branch(left, right);
}

/**
 * Goes down the taller tree, and with a short leaf all the way, so that it can merge with its neighbour.
 * @param {Seq} left
 * @param {Seq} right
 * @returns {Seq}
 */
export function join(left, right) {
  if (left.length === 0) return right;
  if (right.length === 0) return left;
  if (left.length + right.length <= LEAF_SIZE) return seqOf(gather(right, gather(left, [])));
  const lead = left.height - right.height;
  if (lead > 1 || (lead === 1 && right.length < LEAF_SIZE)) {
    const tall = /** @type {Branch} */ (left);
    return balanced(tall.left, join(tall.right, right));
  }
  if (lead < -1 || (lead === -1 && left.length < LEAF_SIZE)) {
    const tall = /** @type {Branch} */ (right);
    return balanced(join(left, tall.left), tall.right);
  }
  return branch(left, right);
}

/**
 * @param {Seq} seq
 * @param {number} start
 * @param {number} end At least `start`, and at most the length.
 * @returns {Seq}
 */
export function slice(seq, start, end) {
  if (end - start === seq.length) return seq;
  if (seq.items !== null) return new Seq(seq.items, seq.offset + start, end - start, null, null, 0);
  const { left, right } = /** @type {Branch} */ (seq);
  const split = left.length;
  if (end <= split) return slice(left, start, end);
  if (start >= split) return slice(right, start - split, end - split);
  return join(slice(left, start, split), slice(right, 0, end - split));
}

/**
 * @param {Seq} seq
 * @param {number} index In range.
 * @param {unknown} value
 * @returns {Seq}
 */
export function replace(seq, index, value) {
  if (seq.items === null) {
    const { left, right } = /** @type {Branch} */ (seq);
    if (index < left.length) return join(replace(left, index, value), right);
    return join(left, replace(right, index - left.length, value));
  }
  // Only the stretch around the index is copied out of a long leaf.
  const start = index - (index % LEAF_SIZE);
  const end = Math.min(start + LEAF_SIZE, seq.length);
  const items = seq.items.slice(seq.offset + start, seq.offset + end);
  items[index - start] = value;
  if (items.length === seq.length) return seqOf(items);
  return join(join(slice(seq, 0, start), seqOf(items)), slice(seq, end, seq.length));
}
