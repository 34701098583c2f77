-- Derivatives and differential equations.

let diff : all a. all b. (a -> b) -> a -> a -> b = lam f. lam x. lam dx.
  let tag = _newTag () in
  _tangent tag (f (_perturb tag x dx))

let smoothdivf = lam a. lam b.
  if leqf b 0.5 then 0.
  else if geqf b 1. then divf a b
  else
    let rise = exp (divf 1. (subf 0.5 b)) in
    let fall = exp (divf 1. (subf b 1.)) in
    mulf (divf a b) (divf rise (addf rise fall))

-- What these say about smoothness and randomness is not checked.
type FloatA = Float
type FloatP = Float
type FloatS = Float
type FloatL = Float
type FloatC = Float
type FloatPS = Float
type FloatPL = Float
type FloatPC = Float
type ModA a = a
type ModP a = a
type ModS a = a
type ModL a = a
type ModC a = a
type ModR a = a

-- `attempt f t x h` gives the state after one step of the length h, unless the step is not good enough.
type Solver a = {stepSize : Float, attempt : (Float -> a -> a) -> Float -> a -> Float -> Option a}

-- The checker puts these in place of `EF` and the rest, and fills in the fields that a program leaves out.
let _solverDefaults = {stepSize = 0.05, add = addf, smul = mulf, n = 10, ok = lam. lam. true}
let _ef : all a. {stepSize : Float, add : a -> a -> a, smul : Float -> a -> a} -> Solver a =
  lam r. {stepSize = r.stepSize, attempt = _wholly (_euler r)}
let _rk4 : all a. {stepSize : Float, add : a -> a -> a, smul : Float -> a -> a} -> Solver a =
  lam r. {stepSize = r.stepSize, attempt = _wholly (_rungeKutta r)}
let _efa : all a. {stepSize : Float, add : a -> a -> a, smul : Float -> a -> a, n : Int} -> Solver a =
  lam r. {stepSize = r.stepSize, attempt = _wholly (_averagedEuler r)}
let _efec : all a. {stepSize : Float, add : a -> a -> a, smul : Float -> a -> a, ok : a -> a -> Bool} -> Solver a =
  lam r. {stepSize = r.stepSize, attempt = _inHalves r.ok (_euler r)}
let _rk4ec : all a. {stepSize : Float, add : a -> a -> a, smul : Float -> a -> a, ok : a -> a -> Bool} -> Solver a =
  lam r. {stepSize = r.stepSize, attempt = _inHalves r.ok (_rungeKutta r)}

-- Each time is counted from the first, so that rounding errors do not pile up.
let solveode : all a. Solver a -> (Float -> a -> a) -> (Float, a) -> Float -> (Float, a) =
  lam r. lam f. lam start. lam stop.
  match start with (t0, x0) in
  let count = _countSteps t0 stop r.stepSize in
  let h = if ltf stop t0 then negf r.stepSize else r.stepSize in
  recursive let integrate = lam i. lam x.
    if eqi i count then (stop, x)
    else
      let t = addf t0 (mulf (int2float i) h) in
      match r.attempt f t x (if eqi (addi i 1) count then subf stop t else h) with Some next then
        integrate (addi i 1) next
      else (t, x)
  in integrate 0 x0

let _wholly = lam step. lam f. lam t. lam x. lam h. Some (step f t x h)
let _inHalves = lam ok. lam step. lam f. lam t. lam x. lam h.
  let half = divf h 2. in
  let halves = step f (addf t half) (step f t x half) half in
  if ok halves (step f t x h) then Some halves else None ()

-- One step of the length h from the state x at the time t.

let _euler = lam r. lam f. lam t. lam x. lam h. r.add x (r.smul h (f t x))
let _averagedEuler = lam r. lam f. lam t. lam x. lam h.
  (if lti r.n 1 then error "`n` must be at least 1" else ());
  let part = divf h (int2float r.n) in
  let further = lam sum. lam i. r.add sum (f (addf t (mulf (int2float (addi i 1)) part)) x) in
  r.add x (r.smul part (_foldIndices further (f t x) (subi r.n 1)))
let _rungeKutta = lam r. lam f. lam t. lam x. lam h.
  let half = divf h 2. in
  let k1 = f t x in
  let k2 = f (addf t half) (r.add x (r.smul half k1)) in
  let k3 = f (addf t half) (r.add x (r.smul half k2)) in
  let k4 = f (addf t h) (r.add x (r.smul h k3)) in
  r.add x (r.smul (divf h 6.) (r.add (r.add k1 k4) (r.smul 2. (r.add k2 k3))))
