let within = lam tolerance. lam a. lam b. leqf (absf (subf a b)) tolerance
let near = within 1e-12
let slope = lam f. lam x. diff f x 1.

-- Nesting
let quartic = lam x. mulf (mulf x x) (mulf x x)
utest map (lam f. f 2.) [slope quartic, slope (slope quartic), slope (slope (slope quartic))] with [32., 48., 48.]
utest slope (lam x. mulf x (slope (lam y. mulf x y) 2.)) 1. with 2.
utest slope (lam x. slope (lam y. addf x y) x) 3. with 0.
utest slope (lam v. diff quartic 2. v) 5. with 32.

-- Shapes, branches, references and rounding
utest diff (lam p. {sum = foldl addf p.0 p.1, each = map (mulf p.0) p.1, none = ()}) (2., [3., 4.]) (1., [0., 10.])
  with {sum = 11., each = [3., 24.], none = ()}
utest map (slope (lam x. if ltf x 0. then 7. else mulf x (int2float (floorfi x)))) [-1., 2.5] with [0., 2.]
utest slope (lam x. let total = ref 0. in repeat (lam. modref total (addf x (deref total))) 3; deref total) 1. with 3.
utest slope (lam x. let seen = ref 0. in slope (lam y. modref seen (mulf x y); y) 5.; deref seen) 1. with 5.
utest slope (lam x.
utest (x, float2string x) with (2., "2.") in x) 2. with 1.
recursive let power = lam x : Float. lam n. if eqi n 0 then 1. else mulf x (power x (subi n 1)) end
utest slope (lam x. power x 5) 2. with 80.

-- Each function's first two derivatives, against central differences of the one below
let functions =
  [ exp, expm1, log, log1p, sqrt, sin, cos, tan, tanh, asin, acos, atan, absf, negf, divf 2., flip divf 3., subf 1.
  , pow 3., flip pow 2.5, lam x. pow x x, atan2 2., flip atan2 2., maxf 0.1, minf 0.1, flip smoothdivf 0.9
  , lam x. smoothdivf 2. (addf x 0.3), lam x. logSumExp [x, mulf x x, negf inf] ]
let central = lam f. lam x. divf (subf (f (addf x 1e-6)) (f (subf x 1e-6))) 2e-6
let agrees = lam f. within 1e-6 (slope f 0.4) (central f 0.4)
utest filter (lam i. not (agrees (get functions i))) (range 0 (length functions) 1) with []
utest filter (lam i. not (agrees (slope (lam x. get functions i (mulf x (exp x)))))) (range 0 25 1) with []
utest agrees logGamma with true
utest (diff log 49. 49., diff sqrt 9. 7.) with (1., divf 7. 6.)
utest map (smoothdivf 3.) [-1., 0., 0.5, 0.75, 1., 2.] with [0., 0., 0., 2., 3., 1.5]

-- The flat ends of a steep switch, where `exp` or its derivatives overflow
let switched = lam t. divf 1. (addf 1. (exp (mulf 50. t)))
utest [slope switched 20., slope switched 14.19, slope (slope switched) 14.1, slope (slope switched) 20.] with make 4 0.
  using eqSeq near
utest slope (lam day. (solveode (RK4 {stepSize = 0.01}) (lam t. lam. switched (subf day t)) (0., 0.) 30.).1) 20. with -1.
  using within 1e-6
utest (diff (lam r. {constructor = exp r.constructor}) {constructor = 0.} {constructor = 2.}).constructor with 2.

-- One step of each method, on x' = x and on x' = t
let grow = lam. lam x. x
let time = lam t. lam. t
utest solveode (EF {stepSize = 0.5}) grow (0., 1.) 0.5 with (0.5, 1.5)
utest solveode (EFEC {stepSize = 0.5}) grow (0., 1.) 0.5 with (0.5, 1.5625)
utest (solveode (RK4 {stepSize = 1.}) grow (0., 1.) 1.).1 with divf 65. 24. using near
utest (solveode (RK4EC {stepSize = 1.}) grow (0., 1.) 1.).1 with pow 1.6484375 2. using near
utest (solveode (EFA {stepSize = 1., n = 4}) time (0., 0.) 1.).1 with 0.375
utest (solveode (EFA {stepSize = 2.}) time (0., 0.) -1.).1 with 0.45 using near

-- The last step is shortened, time may run backwards, and rounding adds no step
utest solveode (EF {stepSize = 0.5}) grow (0., 1.) 0.75 with (0.75, 1.875)
utest solveode (EF {stepSize = 0.5}) grow (1., 1.) 0.25 with (0.25, 0.375)
utest solveode (Default {}) grow (2., 3.) 2. with (2., 3.)
let steps = ref 0
utest solveode (EF {stepSize = 0.1}) (lam. lam x. modref steps (addi (deref steps) 1); x) (0.1, 0.) 0.4; deref steps with 3
utest solveode (EFEC {stepSize = 1., ok = lam halves. lam whole. ltf (subf halves whole) 1.}) grow (0., 1.) 9.
  with (2., 5.0625)

-- A vector, a solver as a value, and the annotated types
let vectors = RK4 {smul = lam s. map (mulf s), add = zipWith addf, stepSize = 0.01}
let spring : FloatA -> ModC (ModA ([FloatP] -> ModS [FloatS])) = lam. lam y. [get y 1, negf (get y 0)]
utest (solveode vectors spring (0., [1., 0.]) 3.).1 with [cos 3., negf (sin 3.)] using eqSeq (within 1e-9)
utest (lam x : (FloatL, FloatC, FloatPS, FloatPL, ModP (ModL (ModR FloatPC))). x.4) (1., 2., 3., 4., 5.) with 5.

-- Derivatives of a solution in its parameter and its times, and a derivative as the right-hand side
let decay = lam rate. lam from. lam to. solveode (RK4 {stepSize = 0.01}) (lam. mulf (negf rate)) (from, 1.) to
utest (slope (lam rate. decay rate 0. 2.) 0.5).1 with mulf -2. (exp -1.) using within 1e-9
utest (slope (decay 0.5 0.) 2.).1 with mulf -0.5 (exp -1.) using within 1e-9
utest (slope (lam from. decay 0.5 from 2.) 0.).1 with mulf 0.5 (exp -1.) using within 1e-9
utest slope (decay 0.5 0.) 0. with (1., -0.5)
utest (solveode (RK4 {}) (lam t. lam. slope sin t) (0., 0.) 1.).1 with sin 1. using within 1e-8

-- A program's own constructors do not hide a solver from `solveode`
type Choice con Default : () -> Choice con EF : Int -> Choice
utest (solveode (Default {stepSize = 1.}) time (0., 0.) 1., solveode (EF {stepSize = 1.}) time (0., 0.) 1., EF 1)
  with ((1., 0.5), (1., 0.), EF 1)
