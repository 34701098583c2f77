-- Densities and samplers as functions. The parameters come first, and the value last. Inside a model, a
-- sampler is an `assume` like any other; unlike `assume`, it also works outside one.

let randIntU = lam low. lam high. _draw (UniformDiscrete low (subi high 1))
let uniformSample : () -> Float = lam. _draw (Uniform 0. 1.)

let bernoulliSample = lam p. _draw (Bernoulli p)
let bernoulliLogPmf = lam p. lam x. _score (Bernoulli p) x
let bernoulliPmf = lam p. lam x. exp (bernoulliLogPmf p x)

let betaSample = lam a. lam b. _draw (Beta a b)
let betaLogPdf = lam a. lam b. lam x. _score (Beta a b) x
let betaPdf = lam a. lam b. lam x. exp (betaLogPdf a b x)

let binomialSample = lam p. lam n. _draw (Binomial n p)
let binomialLogPmf = lam p. lam n. lam x. _score (Binomial n p) x
let binomialPmf = lam p. lam n. lam x. exp (binomialLogPmf p n x)

let categoricalSample = lam ps. _draw (Categorical ps)
let categoricalLogPmf = lam ps. lam x. _score (Categorical ps) x
let categoricalPmf = lam ps. lam x. exp (categoricalLogPmf ps x)

let chi2Sample = lam k. _draw (Chi2 k)
let chi2LogPdf = lam k. lam x. _score (Chi2 k) x
let chi2Pdf = lam k. lam x. exp (chi2LogPdf k x)

let dirichletSample = lam alphas. _draw (Dirichlet alphas)
let dirichletLogPdf = lam alphas. lam x. _score (Dirichlet alphas) x
let dirichletPdf = lam alphas. lam x. exp (dirichletLogPdf alphas x)

let exponentialSample = lam rate. _draw (Exponential rate)
let exponentialLogPdf = lam rate. lam x. _score (Exponential rate) x
let exponentialPdf = lam rate. lam x. exp (exponentialLogPdf rate x)

let gammaSample = lam shape. lam scale. _draw (Gamma shape scale)
let gammaLogPdf = lam shape. lam scale. lam x. _score (Gamma shape scale) x
let gammaPdf = lam shape. lam scale. lam x. exp (gammaLogPdf shape scale x)

let gaussianSample = lam mu. lam sigma. _draw (Gaussian mu sigma)
let gaussianLogPdf = lam mu. lam sigma. lam x. _score (Gaussian mu sigma) x
let gaussianPdf = lam mu. lam sigma. lam x. exp (gaussianLogPdf mu sigma x)

let geometricSample = lam p. _draw (Geometric p)
let geometricLogPmf = lam p. lam x. _score (Geometric p) x
let geometricPmf = lam p. lam x. exp (geometricLogPmf p x)

let poissonSample = lam rate. _draw (Poisson rate)
let poissonLogPmf = lam rate. lam x. _score (Poisson rate) x
let poissonPmf = lam rate. lam x. exp (poissonLogPmf rate x)

let reciprocalSample = lam a. lam b. _draw (Reciprocal a b)
let reciprocalLogPdf = lam a. lam b. lam x. _score (Reciprocal a b) x
let reciprocalPdf = lam a. lam b. lam x. exp (reciprocalLogPdf a b x)

let uniformContinuousSample = lam a. lam b. _draw (Uniform a b)
let uniformContinuousLogPdf = lam a. lam b. lam x. _score (Uniform a b) x
let uniformContinuousPdf = lam a. lam b. lam x. exp (uniformContinuousLogPdf a b x)

let uniformDiscreteSample = lam a. lam b. _draw (UniformDiscrete a b)
let uniformDiscreteLogPdf = lam a. lam b. lam x. _score (UniformDiscrete a b) x
let uniformDiscretePdf = lam a. lam b. lam x. exp (uniformDiscreteLogPdf a b x)

let multinomialSample = lam ps. lam n. _draw (Multinomial n ps)
let multinomialLogPmf = lam ps. lam counts. _score (Multinomial (foldl addi 0 counts) ps) counts
let multinomialPmf = lam ps. lam counts. exp (multinomialLogPmf ps counts)

-- The number of failures before success number n.
let negativeBinomialSample = lam n. lam p.
  if eqf p 1. then 0 else poissonSample (gammaSample (int2float n) (divf (subf 1. p) p))
let negativeBinomialLogPmf = lam n. lam p. lam x.
  if lti x 0 then negf inf else addf (log p) (binomialLogPmf p (subi (addi n x) 1) (subi n 1))
let negativeBinomialPmf = lam n. lam p. lam x. exp (negativeBinomialLogPmf n p x)

let lomaxSample = lam shape. lam scale. mulf scale (expm1 (exponentialSample shape))
let lomaxLogPdf = lam shape. lam scale. lam x.
  if ltf x 0. then negf inf
  else subf (log (divf shape scale)) (mulf (addf shape 1.) (log1p (divf x scale)))
let lomaxPdf = lam shape. lam scale. lam x. exp (lomaxLogPdf shape scale x)

let _logBeta = lam a. lam b. subf (addf (logGamma a) (logGamma b)) (logGamma (addf a b))
let betabinSample = lam n. lam a. lam b. binomialSample (betaSample a b) n
let betabinLogPmf = lam n. lam a. lam b. lam x.
  if or (lti x 0) (gti x n) then negf inf
  else
    let updated = _logBeta (addf a (int2float x)) (addf b (int2float (subi n x))) in
    addf (logCombination n x) (subf updated (_logBeta a b))
let betabinPmf = lam n. lam a. lam b. lam x. exp (betabinLogPmf n a b x)
