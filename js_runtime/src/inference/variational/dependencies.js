// Which costs can a draw have caused? Those that follow it, except in the other data of a `mapData`, which are
// independent of it. Leaving out the rest lowers the variance of a score-function term, and adds no bias.

/** A stretch of an execution. */
export class Stretch {
  /** @param {string} label */
  constructor(label) {
    this.label = label;
    /** Its own cost, and after `accumulate` that of all that follows too. */
    this.cost = 0;
    /** @type {Stretch | null} */
    this.next = null;
    /** @type {Stretch | null} For the first of a datum, the one that led to its `mapData`. */
    this.opener = null;
  }
}

/** @typedef {{before: Stretch, after: Stretch, total: number, scale: number}} Fork */

export class Dependencies {
  constructor() {
    /** The cost so far of the innermost open batch, or else of the execution. */
    this.total = 0;
    /** @type {Stretch[]} Each comes before its `next`. */
    this.stretches = [];
    /** @type {Stretch | null} Until some draw needs one, there is none. */
    this.current = null;
    /** @type {Fork[]} */
    this.forks = [];
  }

  /** @param {number} cost */
  add(cost) {
    this.total += cost;
    if (this.current !== null) this.current.cost += cost;
  }

  /** @param {string} label */
  begin(label) {
    return this.continueWith(new Stretch(label));
  }

  /** @param {Stretch} stretch */
  continueWith(stretch) {
    if (this.current !== null) this.current.next = stretch;
    else stretch.opener = this.forks.at(-1)?.before ?? null;
    this.stretches.push(stretch);
    this.current = stretch;
    return stretch;
  }

  /** @param {number} scale How many data each one of the batch stands for. */
  fork(scale) {
    this.forks.push({ before: this.begin("mapData"), after: new Stretch("end"), total: this.total, scale });
    this.total = 0;
    this.current = null;
  }

  /** Ends a datum, if one has begun. */
  turn() {
    if (this.current !== null) this.current.next = this.forks[this.forks.length - 1].after;
    this.current = null;
  }

  join() {
    const { before, after, total, scale } = /** @type {Fork} */ (this.forks.pop());
    const cost = scale * this.total;
    this.total = total;
    this.current = before;
    this.add(cost);
    this.continueWith(after);
  }

  accumulate() {
    const { stretches } = this;
    for (let i = stretches.length - 1; i >= 0; i--) stretches[i].cost += stretches[i].next?.cost ?? 0;
  }

  /** In Graphviz's language. */
  toDot() {
    const numbers = new Map(this.stretches.map((stretch, i) => [stretch, i]));
    const lines = this.stretches.flatMap(({ label, cost, next, opener }, i) => [
      `${i} [label = "${label}\\nw=${cost}"];`,
      ...(opener ? [`${numbers.get(opener)} -> ${i};`] : []),
      ...(next ? [`${i} -> ${numbers.get(next)};`] : []),
    ]);
    return `digraph {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
  }
}
