// The conjugate pairs. The parameter is `scale * x + offset`, where x has the prior.

import { TINY } from "../../distributions/ends.js";
import {
  Bernoulli,
  Binomial,
  ClosedBeta,
  Exponential,
  Gamma,
  Gaussian,
  Poisson,
} from "../../distributions/index.js";
import { COUNT, demand, isPositive, POSITIVE } from "../../distributions/parameters.js";
import { SeqCategorical, SeqDirichlet } from "../distributions.js";
import { seqOf } from "../rope.js";
import { BetaBinomial, Lomax, NegativeBinomial } from "./predictive.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @typedef {{scale: number, offset: number}} Affine */

/**
 * `other` is the family's other parameter, if it has one.
 * @typedef {object} Pair
 * @property {(parameter: any, other: any) => Distribution} make
 * @property {(other: any) => void} [check]
 * @property {(prior: any, term: Affine) => boolean} suits
 * @property {(prior: any, term: Affine, other: any) => Distribution} predictive
 * @property {(prior: any, value: any, term: Affine, other: any) => Distribution} posterior
 */

/** @type {(Prior: Function) => Pair["suits"]} */
const unchanged = (Prior) => (prior, term) => prior instanceof Prior && term.scale === 1 && term.offset === 0;

/** @type {Pair["suits"]} */
const scaledGamma = (prior, term) =>
  prior instanceof Gamma && isPositive(term.scale * prior.scale) && term.offset === 0;

/** @type {Record<string, Pair>} By the family of the observation. */
export const PAIRS = {
  Bernoulli: {
    make: (p) => new Bernoulli(p),
    suits: unchanged(ClosedBeta),
    predictive: ({ a, b }) => new Bernoulli(a / (a + b)),
    posterior: ({ a, b }, value) => (value ? new ClosedBeta(a + 1, b) : new ClosedBeta(a, b + 1)),
  },
  Binomial: {
    make: (p, n) => new Binomial(n, p),
    check: (n) => demand("Binomial", "number of trials", n, COUNT),
    suits: unchanged(ClosedBeta),
    predictive: ({ a, b }, _, n) => new BetaBinomial(n, a, b),
    posterior: ({ a, b }, k, _, n) => new ClosedBeta(a + k, b + (n - k)),
  },
  Exponential: {
    make: (rate) => new Exponential(rate),
    suits: scaledGamma,
    predictive: ({ shape, scale }, term) => new Lomax(shape, scale * term.scale),
    posterior: ({ shape, scale }, x, term) =>
      new Gamma(shape + 1, Math.max(scale / (1 + scale * term.scale * x), TINY)),
  },
  Poisson: {
    make: (mean) => new Poisson(mean),
    suits: scaledGamma,
    predictive: ({ shape, scale }, term) => new NegativeBinomial(shape, scale * term.scale),
    posterior: ({ shape, scale }, k, term) => new Gamma(shape + k, scale / (1 + scale * term.scale)),
  },
  SeqCategorical: {
    make: (ps) => new SeqCategorical(ps),
    suits: unchanged(SeqDirichlet),
    predictive: ({ inner }) => new SeqCategorical(seqOf(inner.alphas)),
    posterior({ inner }, k) {
      const alphas = inner.alphas.slice();
      alphas[k]++;
      return new SeqDirichlet(seqOf(alphas));
    },
  },
  Gaussian: {
    make: (mean, sd) => new Gaussian(mean, sd),
    check: (sd) => demand("Gaussian", "standard deviation", sd, POSITIVE),
    suits: (prior) => prior instanceof Gaussian,
    predictive: (prior, term, sd) => reversed(prior, term, sd).marginal,
    posterior(prior, value, term, sd) {
      const { marginal, gain, spread } = reversed(prior, term, sd);
      return new Gaussian(prior.mu + gain * (value - marginal.mu), spread);
    },
  },
};

/**
 * Bayes' rule for Gaussians. The child has `marginal`. Given the child, the parent's mean moves by `gain` times
 * the child's distance from its own, and `spread` is left.
 * @param {Gaussian} parent
 * @param {Affine} term The child's mean.
 * @param {number} sd
 */
export function reversed({ mu, sigma }, { scale, offset }, sd) {
  const total = Math.hypot(scale * sigma, sd);
  return {
    marginal: new Gaussian(scale * mu + offset, total),
    gain: ((scale * sigma) / total) * (sigma / total),
    spread: sigma * (sd / total),
  };
}
