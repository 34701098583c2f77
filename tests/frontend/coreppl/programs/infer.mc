let count = lam d. length (distEmpiricalSamples d).0
let coin = lam. let p = assume (Beta 2. 2.) in observe true (Bernoulli p); p

-- The fields of the methods, and their defaults
utest map (lam method. count (infer method coin))
  [ Importance {particles = 3}, Importance {}, BPF {particles = 4, resample = "likelihood", resampleFrac = 1.}
  , APF {particles = 5, prune = false}, PIMH {particles = 3}, PIMH {particles = 2, iterations = 4}
  , LightweightMCMC {iterations = 9, aligned = true, globalProb = 0.5}, NaiveMCMC {iterations = 10}
  , TraceMCMC {iterations = 11}, Default {runs = 12}, Default ()
  , BPF {particles = 20, subsample = true, subsampleSize = 2} ]
with [3, 5000, 4, 5, 6, 8, 9, 10, 11, 12, 5000, 2]

-- A method, or its record, bound by `let`
let settings = {particles = addi 3 4, resample = "align"}
let method = BPF settings
utest (count (infer method coin), count (infer (APF {settings with particles = 2}) coin)) with (7, 2)
let run = infer (Importance {particles = 6})
utest map (lam model. count (run model)) [coin, lam. 1.] with [6, 6]

-- Early stopping drops the runs that die, but they count in Z
let half = lam. (if assume (Bernoulli 0.5) then weight (negf inf) else ()); 1
let stopped = infer (Importance {particles = 100}) half
utest exp (distEmpiricalNormConst stopped) with divf (int2float (count stopped)) 100. using eqfApprox 1e-12
utest count (infer (Importance {particles = 100, earlyStop = false}) half) with 100

-- A posterior may hold any value, and feed the next problem
let adders = infer (Importance {particles = 2}) (lam. let n = assume (UniformDiscrete 4 4) in lam x. addi x n)
utest map (lam f. f 1) (distEmpiricalSamples adders).0 with [5, 5]
utest (distEmpiricalSamples (infer (BPF {particles = 2}) (lam. (assume adders) 2))).0 with [6, 6]
let noisy = Empirical [(0., lam. weight -1.)]
utest distEmpiricalNormConst (infer (BPF {particles = 2, resample = "likelihood"}) (lam. (assume noisy) ())) with -1.
using eqfApprox 1e-12

-- An inner problem leaves the weight of the outer one alone
let outer = infer (BPF {particles = 3}) (lam.
  weight -1.;
  let inner = infer (Importance {particles = 2}) (lam. weight -5.) in
  weight -1.;
  distEmpiricalNormConst inner)
utest [distEmpiricalNormConst outer, expectation outer] with [-2., -5.] using eqSeq (eqfApprox 1e-12)

-- Particles never share a reference that the model made
let counted = infer (BPF {particles = 50, resampleFrac = 1.}) (lam.
  let n = ref 0 in
  repeat (lam. modref n (succ (deref n)); weight (assume (Gaussian 0. 1.))) 4;
  deref n)
utest (distEmpiricalSamples counted).0 with make 50 4

-- An Empirical finds a sequence by its elements, however it was built
let words = Empirical [(0., tail "xab"), (0., snoc (make 40 'a') 'b')]
let evidence = lam word. distEmpiricalNormConst (infer (Importance {particles = 1}) (lam. observe word words))
utest map evidence ["ab", reverse (cons 'b' (make 40 'a'))] with make 2 (log 0.5) using eqSeq (eqfApprox 1e-12)
