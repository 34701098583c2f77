// A trace's draws, as an immutable tree of wide nodes. Finding a draw, replacing a run of draws and summing their
// scores each take logarithmic time. A sum is made anew from its parts, so rounding errors never pile up.

/** @import { Choice } from "./trace.js" */

const WIDTH = 16;

export class Span {
  /**
   * @param {any[]} parts Draws at height 0, and otherwise spans of the next height down.
   * @param {number} height
   */
  constructor(parts, height) {
    let size = 0;
    let minors = 0;
    if (height === 0) {
      for (; size < parts.length; size++) if (parts[size].minor) minors++;
    } else {
      for (let i = 0; i < parts.length; i++) {
        size += parts[i].size;
        minors += parts[i].minors;
      }
    }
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

export const NO_DRAWS = new Span([], 0);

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
 * The tree with other draws in place of those from `from` and before `to`. It may keep their array.
 * @type {(root: Span, from: number, to: number, choices: Choice[]) => Span}
 */
export function spliced(root, from, to, choices) {
  let parts = splicedParts(root, from, to, choices);
  let { height } = root;
  for (; parts.length > WIDTH; height++) parts = grouped(parts, height);
  if (parts.length === 0) return NO_DRAWS;
  for (; height > 0 && parts.length === 1; height--) parts = parts[0].parts;
  return new Span(parts, height);
}

/**
 * A node that has become narrow stays so. That adds no height, which only a node that is too wide does.
 * @type {(span: Span, from: number, to: number, choices: Choice[]) => any[]}
 */
function splicedParts({ parts, height }, from, to, choices) {
  if (height === 0) return replaced(parts, from, to, choices);
  let first = 0;
  for (; first < parts.length - 1 && from >= parts[first].size; first++) {
    from -= parts[first].size;
    to -= parts[first].size;
  }
  const { size } = parts[first];
  let spans = grouped(splicedParts(parts[first], from, Math.min(to, size), choices), height - 1);
  let next = first + 1;
  for (to -= size; to > 0 && to >= parts[next].size; next++) to -= parts[next].size;
  if (to > 0) spans = spans.concat(grouped(splicedParts(parts[next++], 0, to, []), height - 1));
  return replaced(parts, first, next, spans);
}

/** @type {<T>(items: T[], from: number, to: number, others: T[]) => T[]} */
function replaced(items, from, to, others) {
  if (from === 0 && to === items.length) return others;
  const result = new Array(from + others.length + items.length - to);
  let length = 0;
  for (let i = 0; i < from; i++) result[length++] = items[i];
  for (let i = 0; i < others.length; i++) result[length++] = others[i];
  for (let i = to; i < items.length; i++) result[length++] = items[i];
  return result;
}

/**
 * As few spans as can hold the parts, of even widths.
 * @type {(parts: any[], height: number) => Span[]}
 */
function grouped(parts, height) {
  if (parts.length <= WIDTH) return parts.length === 0 ? [] : [new Span(parts, height)];
  const spans = [];
  for (let left = Math.ceil(parts.length / WIDTH), from = 0; left > 0; left--) {
    const to = from + Math.ceil((parts.length - from) / left);
    spans.push(new Span(parts.slice(from, to), height));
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
