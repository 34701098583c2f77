// Compiled code calls these slopes directly where it knows the family, and otherwise finds them by the rules.

import { Bernoulli, slopesBernoulli } from "../distributions/bernoulli.js";
import { Beta, slopesBeta } from "../distributions/beta.js";
import { Binomial, slopesBinomial } from "../distributions/binomial.js";
import { Cauchy, slopesCauchy } from "../distributions/cauchy.js";
import { Chi2, slopesChi2 } from "../distributions/chi2.js";
import { Exponential, slopesExponential } from "../distributions/exponential.js";
import { Gamma, slopesGamma } from "../distributions/gamma.js";
import { Gaussian, slopesGaussian } from "../distributions/gaussian.js";
import { Geometric, slopesGeometric } from "../distributions/geometric.js";
import { Laplace, slopesLaplace } from "../distributions/laplace.js";
import { LogNormal, slopesLogNormal } from "../distributions/log-normal.js";
import { Poisson, slopesPoisson } from "../distributions/poisson.js";
import { RandomInteger, slopesRandomInteger } from "../distributions/random-integer.js";
import { Reciprocal, slopesReciprocal } from "../distributions/reciprocal.js";
import { slopesUniform, Uniform } from "../distributions/uniform.js";
import { slopesUniformDiscrete, UniformDiscrete } from "../distributions/uniform-discrete.js";
import { defineScalarRule } from "./densities.js";

defineScalarRule(Bernoulli, ["p"], slopesBernoulli);
defineScalarRule(Beta, ["a", "b"], slopesBeta);
defineScalarRule(Binomial, ["n", "p"], slopesBinomial);
defineScalarRule(Cauchy, ["location", "scale"], slopesCauchy);
defineScalarRule(Chi2, ["degrees"], slopesChi2);
defineScalarRule(Exponential, ["rate"], slopesExponential);
defineScalarRule(Gamma, ["shape", "scale"], slopesGamma);
defineScalarRule(Gaussian, ["mu", "sigma"], slopesGaussian);
defineScalarRule(Geometric, ["p"], slopesGeometric);
defineScalarRule(Laplace, ["location", "scale"], slopesLaplace);
defineScalarRule(LogNormal, ["mu", "sigma"], slopesLogNormal);
defineScalarRule(Poisson, ["mu"], slopesPoisson);
defineScalarRule(RandomInteger, ["n"], slopesRandomInteger);
defineScalarRule(Reciprocal, ["a", "b"], slopesReciprocal);
defineScalarRule(Uniform, ["a", "b"], slopesUniform);
defineScalarRule(UniformDiscrete, ["a", "b"], slopesUniformDiscrete);

export {
  slopesBernoulli,
  slopesBeta as slopesClosedBeta,
  slopesBeta,
  slopesBinomial,
  slopesCauchy,
  slopesChi2,
  slopesExponential,
  slopesGamma,
  slopesGaussian,
  slopesGeometric,
  slopesLaplace,
  slopesLogNormal,
  slopesPoisson,
  slopesRandomInteger,
  slopesReciprocal,
  slopesUniform,
  slopesUniformDiscrete,
};
