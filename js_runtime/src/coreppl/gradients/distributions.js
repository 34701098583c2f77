// CorePPL's distributions over sequences, its empirical ones, and its built-in functions on distributions.

import { Beta, Exponential, Gamma, Gaussian, Reciprocal, Uniform } from "../../distributions/index.js";
import { baseOf, Differentiable, defineEdges, defineRule } from "../../gradients/densities.js";
import { withOutcomes } from "../../gradients/outcomes.js";
import { logSumExp } from "../../gradients/reductions.js";
import { add, div, exp, log, mul, sub } from "../../gradients/scalars.js";
import { plain, refuseToConvert } from "../../gradients/tape.js";
import { holdsTracked, stripped } from "../../gradients/values.js";
import { dirichletEdges, multinomialEdges } from "../../gradients/vector-families.js";
import * as plainly from "../distributions.js";
import { Empirical } from "../empirical.js";
import { seqArray, seqOf } from "../rope.js";

defineEdges(
  plainly.SeqDirichlet,
  ({ inner }) => [seqOf(inner.alphas)],
  ({ inner }, x, value, [alphas]) => dirichletEdges(inner.alphas, seqArray(x), value, alphas),
);
defineEdges(
  plainly.SeqMultinomial,
  ({ inner }) => [inner.n, seqOf(inner.ps)],
  ({ inner }, x, _, [, ps]) => multinomialEdges(inner, seqArray(x), ps),
);

// The operands are the log masses of the distinct values, the normalised log weights of the samples, and log Z.
defineRule(Empirical, {
  parametersOf: (dist) => [dist.table.logMasses, dist.logWeights, dist.logZ],
  score: (dist, value, [logMasses]) => logMasses[dist.table.outcomes.indexOf(stripped(value))] ?? -Infinity,
  scoreAt: (_, index, [logMasses]) => logMasses[index],
});

/**
 * @param {Empirical} empirical Made of the plain values of the rest.
 * @param {unknown[]} values
 * @param {any[]} logWeights Unnormalised.
 * @param {any} logZ
 */
export function trackedEmpirical(empirical, values, logWeights, logZ) {
  const base = holdsTracked(values) ? withOutcomes(empirical, values, { values }) : empirical;
  if (!holdsTracked(logWeights) || plainly.empiricalIsDegenerate(empirical)) return base;
  const logTotal = logSumExp(logWeights);
  const normalised = logWeights.map((logWeight) => sub(logWeight, logTotal));
  const { outcomes } = empirical.table;
  /** @type {any[][]} */
  const groups = outcomes.values.map(() => []);
  empirical.values.forEach((value, i) => {
    groups[outcomes.indexOf(value)]?.push(normalised[i]);
  });
  return new Differentiable(base, [groups.map(logSumExp), normalised, logZ]);
}

/** @type {(pairs: Parameters<typeof plainly.empiricalOf>[0]) => any} */
export function empiricalOf(pairs) {
  const empirical = plainly.empiricalOf(stripped(pairs));
  const [logWeights, values] = [
    seqArray(pairs).map((pair) => pair._0),
    seqArray(pairs).map((pair) => pair._1),
  ];
  return trackedEmpirical(empirical, values, logWeights, empirical.logZ);
}

/** @type {(dist: any) => boolean} */
function hasTrackedWeights(dist) {
  return dist instanceof Differentiable && dist.base instanceof Empirical;
}

/** @param {any} dist */
export function empiricalSamples(dist) {
  const samples = plainly.empiricalSamples(baseOf(dist));
  return hasTrackedWeights(dist) ? { ...samples, _1: seqOf(dist.operands[1]) } : samples;
}

/** @param {any} dist */
export function empiricalLogZ(dist) {
  return hasTrackedWeights(dist) ? dist.operands[2] : plainly.empiricalLogZ(dist);
}

/** @type {[Function, (a: any, b: any) => any][]} */
const MEANS = [
  [Beta, (a, b) => div(a, add(a, b))],
  [Exponential, (rate) => div(1, rate)],
  [Gamma, mul],
  [Gaussian, (mu) => mu],
  [Reciprocal, (a, b) => div(sub(b, a), log(div(b, a)))],
  [Uniform, (a, b) => div(add(a, b), 2)],
];

/** @param {any} dist */
export function expectation(dist) {
  const value = plainly.expectation(stripped(dist));
  if (!holdsTracked(dist)) return value;
  const base = baseOf(dist);
  if (!(base instanceof Empirical)) {
    const mean = MEANS.find(([Class]) => base instanceof Class)?.[1] ?? refuseToConvert();
    return mean(dist.operands[0], dist.operands[1]);
  }
  const logWeights = seqArray(empiricalSamples(dist)._1);
  return base.values.reduce(
    (mean, each, i) => (plain(logWeights[i]) > -Infinity ? add(mean, mul(exp(logWeights[i]), each)) : mean),
    0,
  );
}
