// Finite distributions whose outcomes hold tracked values.
//
// Outcomes are told apart by their plain values, as they are without a tape. That loses nothing: two numbers
// that stay equal when the parameters move have the same gradient.

import { ValueIndex } from "../values/index.js";
import { stripped } from "./values.js";

/**
 * The same distribution, but that it gives out these outcomes in place of their plain values.
 * @template {import("../distributions/distribution.js").Distribution} D
 * @param {D} base
 * @param {any[]} outcomes
 * @param {object} [fields] Those of `base` that hold the outcomes, with the tracked ones.
 * @returns {D}
 */
export function withOutcomes(base, outcomes, fields = {}) {
  const restored = base.supportSize() === 1 ? () => outcomes[0] : finder(outcomes);
  const { support } = /** @type {any} */ (base);
  const members = {
    ...fields,
    sample: () => restored(base.sample()),
    score: (/** @type {unknown} */ value) => base.score(stripped(value)),
    valueAt: (/** @type {number} */ index) => restored(base.valueAt(index)),
    scoreAt: (/** @type {number} */ index) => base.scoreAt(index),
    /** @type {D["counterpart"]} */
    counterpart: (other, value, byPosition) =>
      restored(base.counterpart(stripped(other), stripped(value), byPosition)),
    support: support && (() => support.call(base).map(restored)),
    parameters: () => [base, outcomes],
    untracked: () => base,
  };
  return Object.create(base, Object.getOwnPropertyDescriptors(members));
}

/** @type {(outcomes: any[]) => (value: unknown) => any} */
function finder(outcomes) {
  const index = new ValueIndex();
  /** @type {any[]} */
  const firsts = [];
  for (const outcome of outcomes) firsts[index.intern(stripped(outcome))] ??= outcome;
  return (value) => firsts[index.indexOf(value)] ?? value;
}
