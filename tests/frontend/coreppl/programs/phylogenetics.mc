include "matrix.mc"
include "ext/matrix-ext.mc"

let near = lam a. lam b. ltf (absf (subf a b)) 1e-9
let entries = lam m : Tensor[Float].
  match tensorShape m with [rows, columns] in
  create rows (lam i. create columns (lam j. tensorGetExn m [i, j]))

let wide = matrixCreate [2, 3] [1., 2., 3., 4., 5., 6.]
utest entries wide with [[1., 2., 3.], [4., 5., 6.]]
utest map (tensorGetExn wide) [[1, 0], [0, 2]] with [4., 3.]
utest entries (matrixTranspose wide) with [[1., 4.], [2., 5.], [3., 6.]]
utest entries (matrixMul wide (cvecCreate 3 [1., 0., -1.])) with [[-2.], [-2.]]
utest vecToSeqExn (matrixMul (rvecCreate 2 [1., 1.]) wide) with [5., 7., 9.]
utest entries (matrixElemAdd wide (matrixMulFloat 2. wide)) with [[3., 6., 9.], [12., 15., 18.]]
utest entries (matrixElemMul wide wide) with [[1., 4., 9.], [16., 25., 36.]]

-- One particle is exact if everything is summed or integrated out. Enumeration draws the same variables.
let exact = lam model.
  distEmpiricalNormConst (infer (Importance {particles = 1, prune = true, dynamicDelay = true}) model)
let drawn = lam model. distEmpiricalNormConst (infer (Enumerate {}) model)
let agrees = lam model. near (exact model) (drawn model)

let step = lam from. get [[0.9, 0.1], [0.2, 0.8]] from
let coin = lam p. prune (Categorical [p, subf 1. p])

utest exact (lam. cancel (observe 1. (Gaussian 0. 1.))) with negf (gaussianLogPdf 0. 1. 1.) using near
utest exact (lam. observe 0 (Categorical (step (pruned (coin 0.25))))) with log 0.375 using near

let joined = lam.
  let y : PruneInt = coin 0.7 in
  let x = coin 0.4 in
  let row = step (pruned x) in
  observe (pruned y) (Categorical [3., 1.]);
  cancel (observe (pruned y) (Categorical (step (pruned y))));
  cancel (observe (subi 1 (pruned y)) (Categorical row));
  observe (pruned y) (Categorical [0.5, 0.5]);
  observe (pruned x) (Categorical row);
  observe 1 (Categorical row)
utest agrees joined with true

-- Any family, and a state that is impossible, for which the code would fail.
let mixture = lam.
  let z = prune (Categorical [1., 0., 3.]) in
  let count = prune (Categorical [0.2, 0.3, 0.5]) in
  let mean = switch pruned z case 0 then -1. case 2 then 2. end in
  iter (lam y. observe y (Gaussian mean 1.)) [0.5, 1.];
  observe (pruned count) (Binomial (pruned z) 0.3);
  weight (foldl addf 0. (map (lam y. mulf y mean) [0.1, 0.2]))
utest agrees mixture with true

-- One helper serves callbacks with and without effects, and functions that have some take and give the value.
recursive let each = lam f. lam xs. match xs with [x] ++ rest then cons (f x) (each f rest) else [] end
let helped = lam.
  let hidden = lam p. pruned (coin p) in
  let see = lam state. lam y. observe y (Categorical (each (lam j. get (step state) j) [0, 1])) in
  each (lam p. each (see (hidden p)) [0, 1, 1]) [0.3, 0.6]
utest agrees helped with true

-- The evidence for a state falls far below the least double, and then turns.
let turning = lam.
  let x = coin 0.5 in
  repeat (lam. observe 0 (Categorical (step (pruned x)))) 1000;
  repeat (lam. observe 1 (Categorical (step (pruned x)))) 1000
utest agrees turning with true

-- The same model under methods that differ, one inside the other.
let inner = lam. observe 0 (Categorical (step (pruned (coin 0.25))))
utest exact (lam. weight (drawn inner); inner ()) with mulf 2. (log 0.375) using near

let flips = lam.
  let bias : DelayFloat = delay (Beta 2. 1.) in
  let see = lam p. lam heads. observe heads (Bernoulli p) in
  iter (see (delayed bias)) [true, false];
  let again = Bernoulli (delayed bias) in
  observe true again
utest exact flips with log 0.1 using near

let words = lam.
  let ps : DelaySeqF = delay (Dirichlet [1., 2., 3.]) in
  iter (lam k. observe k (Categorical (delayed ps))) [2, 2, 0]
utest exact words with log (divf 12. 336.) using near

-- A variable that cancels out of a sum is not drawn.
let vanishing = lam.
  let x = delayed (delay (Gaussian 1. 2.)) in
  weight (subf (addf x 0.5) x);
  observe 0. (Gaussian (negf (divf (addf x x) 4.)) 1.)
utest exact vanishing with addf 0.5 (gaussianLogPdf -0.5 (sqrt 2.) 0.) using near

-- A derivative may meet both kinds of variable.
let sloping = lam.
  let k = delayed (delay (Gaussian 1. 2.)) in
  let z = coin 0.5 in
  weight (subf (diff (lam x. mulf x k) 3. 1.) k);
  weight (diff (lam x. mulf (mulf x x) (int2float (pruned z))) 1. 1.)
utest exact sloping with log (divf (addf 1. (exp 2.)) 2.) using near
