// The distributions over sequences, and the built-in functions on distributions.
import {
  Beta,
  Chi2,
  Dirichlet,
  Discrete,
  Distribution,
  drawDirichlet,
  drawDiscrete,
  drawMultinomial,
  Exponential,
  Gamma,
  Gaussian,
  Multinomial,
  Reciprocal,
  scoreDirichlet,
  scoreDiscrete,
  scoreMultinomial,
  Uniform,
} from "../distributions/index.js";
import { ModelError } from "../errors.js";
import { Empirical } from "./empirical.js";
import { Seq, seqArray, seqOf } from "./rope.js";

/** @typedef {Seq<number>} Numbers */

/** @param {unknown} value */
function arrayOrNothing(value) {
  return value instanceof Seq ? seqArray(value) : undefined;
}

/** @param {Numbers} ps */
export function drawSeqCategorical(ps) {
  return drawDiscrete(seqArray(ps));
}

/** @type {(value: number, ps: Numbers) => number} */
export function scoreSeqCategorical(value, ps) {
  return scoreDiscrete(value, seqArray(ps));
}

export class SeqCategorical extends Discrete {
  /** @param {Numbers} ps */
  constructor(ps) {
    super(seqArray(ps));
  }
}

/** @param {Numbers} alphas */
export function drawSeqDirichlet(alphas) {
  return seqOf(drawDirichlet(seqArray(alphas)));
}

/** @type {(value: Numbers, alphas: Numbers) => number} */
export function scoreSeqDirichlet(value, alphas) {
  return scoreDirichlet(seqArray(value), seqArray(alphas));
}

/** @type {(n: number, ps: Numbers) => Numbers} */
export function drawSeqMultinomial(n, ps) {
  return seqOf(drawMultinomial(n, seqArray(ps)));
}

/** @type {(value: Numbers, n: number, ps: Numbers) => number} */
export function scoreSeqMultinomial(value, n, ps) {
  return scoreMultinomial(seqArray(value), n, seqArray(ps));
}

/**
 * A distribution over arrays, seen as one over sequences.
 * @extends {Distribution<Numbers>}
 */
class OverSequences extends Distribution {
  /** @param {Distribution<number[]>} inner */
  constructor(inner) {
    super();
    this.inner = inner;
  }

  sample() {
    return seqOf(this.inner.sample());
  }

  /** @param {unknown} value */
  score(value) {
    const array = arrayOrNothing(value);
    return array ? this.inner.score(array) : -Infinity;
  }

  parameters() {
    return [this.inner];
  }

  get isContinuous() {
    return this.inner.isContinuous;
  }

  supportSize() {
    return this.inner.supportSize();
  }

  /** @param {number} index */
  valueAt(index) {
    return seqOf(this.inner.valueAt(index));
  }

  /** @type {(previous: Numbers, scale: number) => Distribution<Numbers>} */
  drift(previous, scale) {
    const proposal = this.inner.drift(seqArray(previous), scale);
    return proposal === this.inner ? this : new OverSequences(proposal);
  }
}

export class SeqDirichlet extends OverSequences {
  /** @param {Numbers} alphas */
  constructor(alphas) {
    super(new Dirichlet(seqArray(alphas)));
  }
}

export class SeqMultinomial extends OverSequences {
  /**
   * @param {number} n
   * @param {Numbers} ps
   */
  constructor(n, ps) {
    super(new Multinomial(n, seqArray(ps)));
  }
}

/** @param {Seq<{_0: number, _1: unknown}>} pairs Log weights and values. */
export function empiricalOf(pairs) {
  const logWeights = seqArray(pairs).map((pair) => pair._0);
  const bad = logWeights.findIndex((logWeight) => !(logWeight < Infinity));
  if (bad >= 0) throw new ModelError(`the log weight at index ${bad} of an Empirical is ${logWeights[bad]}`);
  return new Empirical(
    seqArray(pairs).map((pair) => pair._1),
    logWeights,
  );
}

/** @param {Distribution} dist */
export function empiricalSamples(dist) {
  if (!(dist instanceof Empirical)) return { _0: seqOf([]), _1: seqOf([]) };
  return { _0: seqOf(dist.values), _1: seqOf(Array.from(dist.logWeights)) };
}

/** @param {Distribution} dist */
export function empiricalLogZ(dist) {
  return dist instanceof Empirical ? dist.logZ : Number.NaN;
}

/** @param {Distribution} dist */
export function empiricalAcceptRate(dist) {
  return dist instanceof Empirical ? dist.acceptanceRate : Number.NaN;
}

/** @param {Distribution} dist */
export function empiricalIsDegenerate(dist) {
  return dist instanceof Empirical && !Array.from(dist.logWeights).some((logWeight) => logWeight > -Infinity);
}

/** @param {Distribution<number>} dist */
export function expectation(dist) {
  if (dist instanceof Beta) return dist.a / (dist.a + dist.b);
  if (dist instanceof Chi2) return dist.degrees;
  if (dist instanceof Exponential) return 1 / dist.rate;
  if (dist instanceof Gamma) return dist.shape * dist.scale;
  if (dist instanceof Gaussian) return dist.mu;
  if (dist instanceof Reciprocal) return (dist.b - dist.a) / Math.log(dist.b / dist.a);
  if (dist instanceof Uniform) return (dist.a + dist.b) / 2;
  if (!(dist instanceof Empirical) || empiricalIsDegenerate(dist)) {
    throw new ModelError("a distribution with no samples has no expectation");
  }
  let mean = 0;
  dist.values.forEach((value, i) => {
    if (dist.logWeights[i] > -Infinity) mean += Math.exp(dist.logWeights[i]) * value;
  });
  return mean;
}
