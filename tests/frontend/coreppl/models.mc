-- Models with closed forms, each beside its posterior mean and its Z.

let flipCoin = lam p. assume (Bernoulli p)
let boost = lam factor. weight (log factor); resample

let betweenArguments = lam.
  let p = assume (Beta 2. 2.) in
  let see = lam a. observe a (Bernoulli p); resample; lam b. observe b (Bernoulli p) in
  let rest = see true in
  rest true; rest false; p

let chosenAtRandom = lam.
  (if flipCoin 0.3 then lam x. boost 2.; addf x 1. else lam x. x) 0.

type Step
con Step : {run : Float -> Float} -> Step
con Skip : () -> Step
let mixedInData = lam.
  let random = lam x. if flipCoin 0.5 then boost 3.; addf x 1. else x in
  let steps = [Step {run = addf 1.}, Skip (), Step {run = random}, Step {run = mulf 2.}] in
  foldl (lam x. lam step. match step with Step {run = f} then f x else x) 0. steps

let unevenCheckpoints = lam.
  recursive let count = lam n. if flipCoin 0.5 then n else boost 0.5; count (addf n 1.) in
  count 0.

let noCheckpoint = lam.
  let rate = assume (Gamma 2. 1.) in observe 3 (Poisson rate); rate

let mapped = lam.
  let latent = lam y. let x = assume (Gaussian 0. 1.) in observe y (Gaussian x 1.); resample; x in
  match map latent [1., 2.] with [a, b] in addf a (mulf 2. b)

let referenced = lam.
  let total = ref 0. in
  repeat (lam. if flipCoin 0.5 then modref total (addf (deref total) 1.); boost 2. else resample) 3;
  deref total

let vectors = lam.
  let ps = assume (Dirichlet [1., 2., 1.]) in
  observe [2, 0, 1] (Multinomial 3 ps); resample;
  if eqi 0 (assume (Categorical ps)) then 1. else 0.

let lopsidedDrift = lam.
  let x = assumeDrift (Gaussian 0. 1.) (lam x. Gaussian (addf x 0.3) 1.) in
  observe 1. (Gaussian x 1.); resample; x

let path = lam.
  let w = assume (Wiener ()) in
  observe 1. (Gaussian (w 2.) 1.); resample; w 1.

let librarySamplers = lam.
  let n = randIntU 0 (assume (Empirical [(0., 1), (0., 2)])) in
  boost (int2float (addi n 1)); int2float n

let models = {
  betweenArguments = (betweenArguments, divf 4. 7., 0.1),
  chosenAtRandom = (chosenAtRandom, divf 0.6 1.3, 1.3),
  mixedInData = (mixedInData, 3.5, 2.),
  unevenCheckpoints = (unevenCheckpoints, divf 1. 3., divf 2. 3.),
  noCheckpoint = (noCheckpoint, 2.5, 0.125),
  mapped = (mapped, 2.5, divf (exp -1.25) (mulf 4. pi)),
  referenced = (referenced, 2., 3.375),
  vectors = (vectors, divf 3. 7., 0.05),
  lopsidedDrift = (lopsidedDrift, 0.5, divf (exp -0.25) (sqrt (mulf 4. pi))),
  path = (path, divf 1. 3., divf (exp (divf -1. 6.)) (sqrt (mulf 6. pi))),
  librarySamplers = (librarySamplers, 0.4, 1.25)
}
