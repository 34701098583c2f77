// A trace's draws, as an immutable tree of wide nodes. Finding a draw, replacing a run of draws and summing their
// scores each take logarithmic time. A sum is made anew from its parts, so rounding errors never pile up.

/** @import { Choice } from "./trace.js" */

const WIDTH = 16;

export class Span {
  /**
   * @param {any[]} parts Draws at height 0, and otherwise spans of the next height down.
   * @param {number} height
   * @param {number} size
   * @param {number} minors
   */
  constructor(parts, height, size, minors) {
    this.parts = parts;
    this.height = height;
    this.size = size;
    this.minors = minors;
    /** The sums of the draws' fields of these names, once `summed`. */
    this.weight = Number.NaN;
    this.score = Number.NaN;
  }

  summed() {
    if (!Number.isNaN(this.weight)) return this;
    const { parts } = this;
    let weight = 0;
    let score = 0;
    for (let i = 0; i < parts.length; i++) {
      const part = this.height === 0 ? parts[i] : parts[i].summed();
      weight += part.weight;
      score += part.score;
    }
    this.weight = weight;
    this.score = score;
    return this;
  }
}

export const NO_DRAWS = new Span([], 0, 0, 0);

/** @type {(parts: any[], height: number) => Span} */
function spanOf(parts, height) {
  if (height === 0) return new Span(parts, 0, parts.length, minorsAmong(parts, 0, parts.length));
  let size = 0;
  let minors = 0;
  for (let i = 0; i < parts.length; i++) {
    size += parts[i].size;
    minors += parts[i].minors;
  }
  return new Span(parts, height, size, minors);
}

/** @type {(choices: Choice[], from: number, to: number) => number} */
function minorsAmong(choices, from, to) {
  let minors = 0;
  for (let i = from; i < to; i++) if (choices[i].minor) minors++;
  return minors;
}

/**
 * Where the draw is that has so many of its kind before it.
 * @type {(span: Span, minor: boolean, rank: number) => number}
 */
export function positionOf(span, minor, rank) {
  if (span.minors === 0) return rank;
  let position = 0;
  for (const part of span.parts) {
    const size = span.height === 0 ? 1 : part.size;
    const minors = span.height === 0 ? Number(part.minor) : part.minors;
    const count = minor ? minors : size - minors;
    if (rank < count) return span.height === 0 ? position : position + positionOf(part, minor, rank);
    rank -= count;
    position += size;
  }
  return position;
}

/** @type {(span: Span, position: number) => number} */
export function minorsBefore(span, position) {
  if (span.minors === 0 || position >= span.size) return span.minors;
  let minors = 0;
  for (let i = 0; position > 0; i++) {
    const part = span.parts[i];
    minors += span.height === 0 ? Number(part.minor) : minorsBefore(part, position);
    position -= span.height === 0 ? 1 : part.size;
  }
  return minors;
}

/**
 * The tree with the first `count` of some draws in place of those from `from` and before `to`.
 * @type {(root: Span, from: number, to: number, choices: Choice[], count: number) => Span}
 */
export function spliced(root, from, to, choices, count) {
  const quick = splicedInLeaf(root, from, to, choices, count);
  if (quick !== null) return quick;
  let parts = splicedParts(root, from, to, choices, count);
  let { height } = root;
  for (; parts.length > WIDTH; height++) parts = grouped(parts, height);
  if (parts.length === 0) return NO_DRAWS;
  for (; height > 0 && parts.length === 1; height--) parts = parts[0].parts;
  return spanOf(parts, height);
}

/**
 * The usual case, in which the tree keeps its shape. It reads no other draws, which are seldom in the cache.
 * @type {(span: Span, from: number, to: number, choices: Choice[], count: number) => Span | null}
 */
function splicedInLeaf(span, from, to, choices, count) {
  const { parts, height } = span;
  const size = span.size - (to - from) + count;
  if (to > span.size) return null;
  if (height === 0) {
    if (size === 0 || size > WIDTH) return null;
    const kept = span.minors === 0 ? 0 : span.minors - minorsAmong(parts, from, to);
    return new Span(
      replaced(parts, from, to, choices, count),
      0,
      size,
      kept + minorsAmong(choices, 0, count),
    );
  }
  let i = 0;
  let start = 0;
  for (; i < parts.length - 1 && from - start >= parts[i].size; i++) start += parts[i].size;
  const part = splicedInLeaf(parts[i], from - start, to - start, choices, count);
  if (part === null) return null;
  const copy = parts.slice();
  copy[i] = part;
  return new Span(copy, height, size, span.minors - parts[i].minors + part.minors);
}

/**
 * A node that has become narrow stays so. That adds no height, which only a node that is too wide does.
 * @type {(span: Span, from: number, to: number, choices: Choice[], count: number) => any[]}
 */
function splicedParts({ parts, height }, from, to, choices, count) {
  if (height === 0) return replaced(parts, from, to, choices, count);
  let first = 0;
  for (; first < parts.length - 1 && from >= parts[first].size; first++) {
    from -= parts[first].size;
    to -= parts[first].size;
  }
  const { size } = parts[first];
  let spans = grouped(splicedParts(parts[first], from, Math.min(to, size), choices, count), height - 1);
  let next = first + 1;
  for (to -= size; to > 0 && to >= parts[next].size; next++) to -= parts[next].size;
  if (to > 0) spans = spans.concat(grouped(splicedParts(parts[next++], 0, to, choices, 0), height - 1));
  return replaced(parts, first, next, spans, spans.length);
}

/** @type {<T>(items: T[], from: number, to: number, others: T[], count: number) => T[]} */
function replaced(items, from, to, others, count) {
  const result = new Array(from + count + items.length - to);
  let length = 0;
  for (let i = 0; i < from; i++) result[length++] = items[i];
  for (let i = 0; i < count; i++) result[length++] = others[i];
  for (let i = to; i < items.length; i++) result[length++] = items[i];
  return result;
}

/**
 * As few spans as can hold the parts, of even widths.
 * @type {(parts: any[], height: number) => Span[]}
 */
function grouped(parts, height) {
  if (parts.length <= WIDTH) return parts.length === 0 ? [] : [spanOf(parts, height)];
  const spans = [];
  for (let left = Math.ceil(parts.length / WIDTH), from = 0; left > 0; left--) {
    const to = from + Math.ceil((parts.length - from) / left);
    spans.push(spanOf(parts.slice(from, to), height));
    from = to;
  }
  return spans;
}

/** Finds draws by position, in constant time when each is near the last. */
export class Reader {
  /** @param {Span} root */
  constructor(root) {
    this.root = root;
    /** @type {Choice[]} */
    this.leaf = NO_DRAWS.parts;
    this.start = 0;
  }

  /** @param {Span} root */
  open(root) {
    if (root === this.root) return;
    this.root = root;
    this.leaf = NO_DRAWS.parts;
  }

  /** @param {number} position */
  at(position) {
    if (position < this.start || position - this.start >= this.leaf.length) this.seek(position);
    return this.leaf[position - this.start];
  }

  /** @param {number} position */
  seek(position) {
    let span = this.root;
    let start = 0;
    while (span.height > 0) {
      const { parts } = span;
      let i = 0;
      for (; position - start >= parts[i].size; i++) start += parts[i].size;
      span = parts[i];
    }
    this.leaf = span.parts;
    this.start = start;
  }

  /**
   * Added up in order, so that the rounding does not depend on the tree's shape.
   * @type {(from: number, to: number) => number}
   */
  weightBetween(from, to) {
    let total = 0;
    for (let i = from; i < to; i++) total += this.at(i).weight;
    return total;
  }
}
