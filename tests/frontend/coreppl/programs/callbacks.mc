let count = lam d. length (distEmpiricalSamples d).0
let model = lam. let x = assume (Gaussian 0. 1.) in observe 1. (Gaussian x 1.); x
let down = lam test. lam n. (lam. n, lam left. lam. lam. (subi left 1, test left 0))

-- The length of the chain, and what is kept
utest map (lam method. count (infer method model))
  [ LightweightMCMC {continue = down neqi 10}, LightweightMCMC {continue = down geqi 10}
  , LightweightMCMC {iterations = 10, keepSample = lam i. eqi (modi i 3) 0}
  , LightweightMCMC {iterations = 10, keepSample = lam. false}, LightweightMCMC {temperature = lam. 1.} ]
with [11, 12, 4, 0, 5000]
let any = LightweightMCMC {continue = down neqi 2}
utest (count (infer any model), count (infer any (lam. "text"))) with (3, 3)

-- `continue` sees each sample with its weights
let seen = ref []
let note = lam n. lam w. lam x. modref seen (snoc (deref seen) (x, w.weight, w.priorWeight)); (addi n 1, lti n 49)
let chain = infer (LightweightMCMC {continue = (lam. 0, note)}) model
utest deref seen with map (lam x. (x, gaussianLogPdf x 1. 1., logObserve (Gaussian 0. 1.) x)) (distEmpiricalSamples chain).0
  using eqSeq (lam a. lam b. allb [eqf a.0 b.0, eqfApprox 1e-9 a.1 b.1, eqfApprox 1e-9 a.2 b.2])

-- `debug` hears of every step, and the acceptance rate counts them all
let heard = ref []
let hear = lam steps. lam step. modref heard (snoc steps step); snoc steps step
let thinned = infer (LightweightMCMC {iterations = 200, debug = ([], hear), keepSample = eqi 199}) model
let steps = deref heard
utest (length steps, (head steps).accepted, (head steps).prevWeight) with (200, true, negf inf)
utest distEmpiricalAcceptRate thinned with divf (int2float (length (filter (lam s. s.accepted) (tail steps)))) 200.
utest map (lam s. s.prevWeight) (tail steps) with map (lam s. if s.accepted then s.proposalWeight else s.prevWeight) (init steps)
  using eqSeq (eqfApprox 1e-9)

-- `resampleBehavior` shares the state, is told the number of draws, and says which of them changes
let three = lam. create 3 (lam. assume (Uniform 0. 1.))
let calls = ref (0, 0)
let second = lam left. lam n. modref calls (addi (deref calls).0 1, n); (left, (make n true, 1))
let moved = lam d.
  let xs = (distEmpiricalSamples d).0 in
  mapi (lam i. lam first. neqf first (get (last xs) i)) (head xs)
utest moved (infer (LightweightMCMC {continue = down neqi 20, resampleBehavior = second}) three) with [false, true, false]
utest deref calls with (20, 3)
utest moved (infer (LightweightMCMC {iterations = 2, resampleBehavior = lam s. lam. (s, ([], -1))}) three) with [true, true, true]

-- Under `align`, it is given the aligned draws, and each Bool is for the unaligned draws after one of them
let segments = lam. join (create 2 (lam.
  let x = assume (Uniform 0. 1.) in [x, if ltf x 2. then assume (Uniform 0. 1.) else 0.]))
let under = lam plan. moved (infer (LightweightMCMC {iterations = 2, align = true, resampleBehavior = lam s. lam. (s, plan)}) segments)
utest map under [([true, false], -1), ([true, false], 0), ([false, true], 1), ([true, true], -2)] with
  [[false, false, false, true], [true, false, false, true], [false, true, true, false], [true, true, true, true]]

-- The first Bool is also for the unaligned draws that precede every aligned one
recursive let walk = lam n. let x = assume (Uniform 0. 1.) in if and (ltf x 2.) (gti n 0) then cons x (walk (subi n 1)) else [x] end
let leading = lam. let first = walk 1 in concat first (segments ())
let after = lam plan. moved (infer (LightweightMCMC {iterations = 2, align = true, resampleBehavior = lam s. lam. (s, plan)}) leading)
utest map after [([true, false], 0), ([false, true], 1)] with
  [[false, false, true, false, false, true], [true, true, false, true, true, false]]

-- A reference that a callback makes is the program's, and outlives the chain
let made = ref (ref 0)
let begin = lam. modref made (ref 0); deref made
utest infer (LightweightMCMC {continue = (begin, lam r. lam. lam. modref r (addi (deref r) 1); (r, lti (deref r) 9))}) model;
  deref (deref made) with 9
