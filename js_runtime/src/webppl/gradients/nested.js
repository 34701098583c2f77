// Inference inside code that is being differentiated. Loading this replaces the entries of `METHODS`.

import { baseOf, Differentiable, defineRule } from "../../gradients/densities.js";
import { differentiating } from "../../gradients/enumeration.js";
import { add } from "../../gradients/scalars.js";
import { refuseInnerSampler, tape } from "../../gradients/tape.js";
import { holdsTracked, stripped } from "../../gradients/values.js";
import { Enumeration } from "../../inference/exact/enumerate.js";
import { Marginal, SampleBasedMarginal } from "../marginal.js";
import { METHODS } from "../methods.js";
import { reweighted as plainReweighted, Reweighted } from "../probability.js";
import { trackedMarginal } from "./marginals.js";

const Search = differentiating(Enumeration);
const { enumerate, ...samplers } = METHODS;

METHODS.enumerate = (entries, settings) => {
  /** @type {any} */
  let search;
  const marginal = enumerate(entries, settings, (model, limits) => {
    search = new Search(model, limits);
    return search;
  });
  if (!(marginal instanceof Marginal)) return marginal;
  const { values, logWeights } = search.trackedTable();
  return /** @type {Marginal} */ (trackedMarginal(marginal, values, logWeights));
};

// A tracked parameter or weight stops a sampler where it arises. This leaves only what it returns.
for (const [name, sampler] of Object.entries(samplers)) {
  METHODS[name] = (entries, settings) => {
    const marginal = sampler(entries, settings);
    const depends = tape.nodes > 0 && marginal instanceof SampleBasedMarginal && holdsTracked(marginal.draws);
    return depends ? refuseInnerSampler() : marginal;
  };
}

defineRule(Reweighted, {
  parametersOf: (dist) => [dist.base, dist.factors],
  score: (dist, value) => dist.score(value),
  scoreAt: (_, index, [dist, factors]) => add(dist.scoreAt(index), factors[index]),
});

/** @type {(dist: any, scores: unknown[]) => any} */
export function reweighted(dist, scores) {
  const base = plainReweighted(baseOf(dist), stripped(scores));
  return holdsTracked([dist, scores]) ? new Differentiable(base, [dist, scores]) : base;
}
