// Marginals whose probabilities or outcomes are tracked.

import { Differentiable, defineRule } from "../../gradients/densities.js";
import { withOutcomes } from "../../gradients/outcomes.js";
import { logSumExp } from "../../gradients/reductions.js";
import { sub } from "../../gradients/scalars.js";
import { stripped } from "../../gradients/values.js";
import { Marginal } from "../marginal.js";

/** @import { Distribution } from "../../distributions/distribution.js" */

defineRule(Marginal, {
  parametersOf: (dist) => [dist.table().scores],
  score: (dist, value, [scores]) => scores[dist.table().indexOf(stripped(value))] ?? -Infinity,
  scoreAt: (_, index, [scores]) => scores[index],
});

/**
 * @param {Marginal} marginal Made of the plain values of the other two.
 * @param {any[]} values Distinct.
 * @param {any[]} logWeights Unnormalised.
 * @returns {Distribution}
 */
export function trackedMarginal(marginal, values, logWeights) {
  const outcomes = stripped(values);
  const base = outcomes === values ? marginal : withOutcomes(marginal, values);
  if (stripped(logWeights) === logWeights) return base;
  const logTotal = logSumExp(logWeights);
  const table = marginal.table();
  const scores = table.scores.slice();
  logWeights.forEach((logWeight, i) => {
    const position = table.indexOf(outcomes[i]);
    if (position >= 0) scores[position] = sub(logWeight, logTotal);
  });
  return new Differentiable(base, [scores]);
}
