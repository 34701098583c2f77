// Inference inside code that is being differentiated.

import { differentiating } from "../../gradients/enumeration.js";
import { logSumExp } from "../../gradients/reductions.js";
import { refuseInnerSampler, tape } from "../../gradients/tape.js";
import { holdsTracked } from "../../gradients/values.js";
import { Exhaustive } from "../enumerate.js";
import { inferProblem as inferPlainly } from "../report.js";
import { trackedEmpirical } from "./distributions.js";

const Search = differentiating(Exhaustive);

/** @type {(options: Parameters<typeof inferPlainly>[0], entries: Parameters<typeof inferPlainly>[1]) => any} */
export function inferProblem(options, entries) {
  if (options.method !== "enumerate") {
    // A tracked parameter or weight stops a sampler where it arises. This leaves only what it returns.
    const samples = inferPlainly(options, entries);
    return tape.nodes > 0 && holdsTracked(samples.values) ? refuseInnerSampler() : samples;
  }
  const search = new Search(entries[options.strategy]);
  const empirical = inferPlainly(options, entries, () => search);
  const { values, logWeights } = search.trackedTable();
  if (!holdsTracked([values, logWeights])) return empirical;
  if (options.subsample) refuseInnerSampler();
  return trackedEmpirical(empirical, values.reverse(), logWeights.reverse(), logSumExp(logWeights));
}
