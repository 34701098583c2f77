// Each family comes in three forms that agree to the bit: a class, and `drawX` and `scoreX`, which compiled
// code calls when it can do without the object.

export { Bernoulli, drawBernoulli, scoreBernoulli } from "./bernoulli.js";
export { Beta, ClosedBeta, drawBeta, drawClosedBeta, scoreBeta, scoreClosedBeta } from "./beta.js";
export { Binomial, drawBinomial, scoreBinomial } from "./binomial.js";
export { Cauchy, drawCauchy, scoreCauchy } from "./cauchy.js";
export { Chi2, drawChi2, scoreChi2 } from "./chi2.js";
export { Dirichlet, drawDirichlet, scoreDirichlet } from "./dirichlet.js";
export { Discrete, drawDiscrete, scoreDiscrete } from "./discrete.js";
export { Distribution } from "./distribution.js";
export { drawExponential, Exponential, scoreExponential } from "./exponential.js";
export { drawGamma, Gamma, scoreGamma } from "./gamma.js";
export { drawGaussian, Gaussian, scoreGaussian } from "./gaussian.js";
export { drawGeometric, Geometric, scoreGeometric } from "./geometric.js";
export { drawLaplace, Laplace, scoreLaplace } from "./laplace.js";
export { drawLogNormal, LogNormal, scoreLogNormal } from "./log-normal.js";
export { drawMultinomial, Multinomial, scoreMultinomial } from "./multinomial.js";
export { drawPoisson, Poisson, scorePoisson } from "./poisson.js";
export { drawRandomInteger, RandomInteger, scoreRandomInteger } from "./random-integer.js";
export { drawReciprocal, Reciprocal, scoreReciprocal } from "./reciprocal.js";
export { logAddExp, logFactorial, logGamma, logSumExp } from "./special.js";
export { drawUniform, scoreUniform, Uniform } from "./uniform.js";
export { drawUniformDiscrete, scoreUniformDiscrete, UniformDiscrete } from "./uniform-discrete.js";
