-- Numbers and summary statistics.

let succ = lam n. addi n 1
let pred = lam n. subi n 1
let isEven = lam n. eqi (modi n 2) 0
let isOdd = lam n. neqi (modi n 2) 0
let eqSign = lam a. lam b. eqi (mini 1 (maxi -1 a)) (mini 1 (maxi -1 b))
let neqSign = lam a. lam b. not (eqSign a b)

let fact = lam n. _foldIndices (lam product. lam i. muli product (addi i 1)) 1 n
let binomial = lam n. lam k.
  if or (lti k 0) (gti k n) then 0
  else _foldIndices (lam ways. lam i. divi (muli ways (subi n i)) (addi i 1)) 1 (mini k (subi n k))
let logFactorial = lam n. _logFactorial (maxi n 0)
let logCombination = lam n. lam k.
  if or (lti k 0) (gti k n) then negf inf
  else subf (_logFactorial n) (addf (_logFactorial k) (_logFactorial (subi n k)))

let isNaN = lam x. neqf x x
-- NaN comes before every number.
let cmpf = lam x. lam y.
  if ltf x y then -1 else if gtf x y then 1 else cmpBool (isNaN y) (isNaN x)
let eqfApprox = lam tolerance. lam x. lam y.
  and (geqf tolerance 0.) (or (eqf x y) (leqf (absf (subf x y)) tolerance))
let cmpfApprox = lam tolerance. lam x. lam y. if eqfApprox tolerance x y then 0 else cmpf x y

let externalExp = lam x. exp x
let externalLog = lam x. log x
let externalSqrt = lam x. sqrt x
let externalPow = lam x. lam y. pow x y
let externalSin = lam x. sin x
let externalCos = lam x. cos x
let externalAtan = lam x. atan x
let externalAtan2 = lam y. lam x. atan2 y x

let _sum = lam xs. foldl addf 0. xs
let mean = lam xs. divf (_sum xs) (int2float (length xs))
let normalizeFloatSeq = lam xs. let total = _sum xs in map (lam x. divf x total) xs
let weightedMean = lam weights. lam xs. divf (_sum (zipWith mulf weights xs)) (_sum weights)
let logWeightedMean = lam logWeights. lam xs.
  let total = logSumExp logWeights in
  weightedMean (map (lam w. exp (subf w total)) logWeights) xs
