// The scores of the families that both languages have, and whose parameters are lists.

import { Dirichlet } from "../distributions/dirichlet.js";
import { Discrete } from "../distributions/discrete.js";
import { TINY } from "../distributions/ends.js";
import { Multinomial } from "../distributions/multinomial.js";
import { digamma } from "../distributions/special.js";
import { defineEdges } from "./densities.js";
import { edgeAt, node } from "./tape.js";

/**
 * The edges of the log of some weights' share of the total.
 * @param {{weights: ArrayLike<number>, total: number}} dist
 * @param {unknown} ps
 * @param {(index: number) => boolean} isChosen
 */
export function shareEdges({ weights, total }, ps, isChosen) {
  let mass = 0;
  for (let i = 0; i < weights.length; i++) if (isChosen(i)) mass += weights[i];
  for (let i = 0; i < weights.length; i++) edgeAt(ps, i, (isChosen(i) ? 1 / mass : 0) - 1 / total);
}

/** @type {(dist: Discrete, index: number, parameters: any[]) => any} */
export function scoreOfIndex(dist, index, [ps]) {
  const score = dist.scoreAt(index);
  if (score > -Infinity) shareEdges(dist, ps, (i) => i === index);
  return node(score);
}

/** @type {(alphas: ArrayLike<number>, x: ArrayLike<number>, value: unknown, operand: unknown) => void} */
export function dirichletEdges(alphas, x, value, operand) {
  let concentration = 0;
  for (let i = 0; i < alphas.length; i++) concentration += alphas[i];
  const common = digamma(concentration);
  for (let i = 0; i < alphas.length; i++) {
    if (alphas[i] !== 1) edgeAt(value, i, (alphas[i] - 1) / x[i]);
    edgeAt(operand, i, common - digamma(alphas[i]) + Math.log(x[i]) - (x[i] === TINY ? 1 / alphas[i] : 0));
  }
}

/** @type {(dist: Multinomial, counts: number[], operand: unknown) => void} */
export function multinomialEdges({ n, ps }, counts, operand) {
  let total = 0;
  for (let i = 0; i < ps.length; i++) total += ps[i];
  for (let i = 0; i < ps.length; i++) edgeAt(operand, i, (counts[i] && counts[i] / ps[i]) - n / total);
}

defineEdges(Discrete, ["ps"], (dist, x, _, [ps]) => shareEdges(dist, ps, (i) => i === x), scoreOfIndex);
defineEdges(Dirichlet, ["alphas"], (dist, x, value, [alphas]) =>
  dirichletEdges(dist.alphas, x, value, alphas),
);
defineEdges(Multinomial, ["n", "ps"], (dist, x, _, [, ps]) => multinomialEdges(dist, x, ps));
