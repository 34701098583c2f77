// A program's own rule for what each MH step proposes, and what it takes to keep the chain right under any rule.

import { ModelError } from "../../errors.js";
import { Engine } from "../../machine/engine.js";
import { uniform } from "../../random/index.js";
import { areComparable } from "./carrying.js";
import { ByAlignment } from "./matching.js";
import { minorsBefore } from "./spans.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { Span } from "./spans.js" */
/** @typedef {{dist: Distribution, address: number, value: unknown}} Toss */

/** The same draws may never give the same index again, as when it is counted from the end. New ones always can. */
const AFRESH_PROB = 1 / 4;

/** Runs a callback, whose draws belong to no execution. */
export class Tosses extends Engine {
  constructor() {
    super(() => undefined, false);
    /** @type {Toss[]} */
    this.made = [];
    /** @type {Map<number, Toss[]> | null} The draws of an earlier run that are to be kept, last first. */
    this.earlier = null;
    /** How much likelier the draws that it has kept are now than they were. */
    this.logRatio = 0;
  }

  /** For the way back. The draws are auxiliary variables of the step, so it is right to keep them or not. */
  again() {
    const next = new Tosses();
    if (uniform() < AFRESH_PROB) return next;
    next.earlier = new Map();
    for (const toss of [...this.made].reverse()) {
      const same = next.earlier.get(toss.address);
      if (same === undefined) next.earlier.set(toss.address, [toss]);
      else same.push(toss);
    }
    return next;
  }

  /** @type {(dist: Distribution, address: number) => unknown} */
  draw(dist, address) {
    const old = this.earlier?.get(address)?.pop();
    if (old !== undefined && areComparable(old.dist, dist)) {
      const score = dist.score(old.value);
      this.logRatio += score - old.dist.score(old.value);
      if (score > -Infinity) return old.value;
    }
    const value = dist.sample();
    this.made.push({ dist, address, value });
    return value;
  }

  /** @returns {boolean} */
  sink() {
    throw new ModelError("a callback of MCMC must not weigh or observe");
  }
}

/**
 * Pairs by alignment, but for what a step is to draw anew. Segment i is the unaligned draws after aligned draw i.
 * Those before every aligned draw are kept or not as segment 0 is.
 */
export class BySegment extends ByAlignment {
  constructor() {
    super();
    /** @type {boolean[]} Whether each segment is kept, as far as the last that is not. */
    this.keeps = [];
    /** An aligned draw to make anew, if it comes after the one at which the step starts. */
    this.renewed = -1;
    this.segment = -1;
  }

  /** @type {(draws: Span, from: number) => void} */
  open(draws, from) {
    super.open(draws, from);
    this.segment = from - minorsBefore(draws, from) - 1;
  }

  /** @param {number} address */
  match(address) {
    if (this.isMinor(address))
      return this.keeps[Math.max(this.segment, 0)] === false ? undefined : super.match(address);
    const old = super.match(address);
    if (++this.segment !== this.renewed) return old;
    this.dropped += old?.weight ?? 0;
    return undefined;
  }

  /** @type {ByAlignment["goesOnFrom"]} */
  goesOnFrom(paired) {
    return this.segment >= Math.max(this.keeps.length, this.renewed) && super.goesOnFrom(paired);
  }
}
