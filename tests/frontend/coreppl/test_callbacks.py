"""A chain that the program steers still has the right target. `programs/callbacks.mc` has the bookkeeping."""

import pytest

from tests.frontend.coreppl.test_posteriors import RUNS, assert_centred
from tests.support import run_json, run_source

UNIFORM = "assume (UniformDiscrete 0 (subi n 1))"
PLANS = {
    "uniform": f"(make n true, if assume (Bernoulli 0.3) then -1 else {UNIFORM})",
    "mostly the first": f"(make n true, get [-2, 0, {UNIFORM}] (assume (Categorical [0.1, 0.5, 0.4])))",
    "by uniform numbers": """(make n true,
        if ltf (uniformSample ()) 0.2 then -2 else floorfi (mulf (int2float n) (uniformSample ())))""",
    "from the end": f"(make n true, if assume (Bernoulli 0.1) then -2 else subi (subi n 1) ({UNIFORM}))",
    "in turn": "(make n true, if eqi (modi left 5) 0 then -2 else modi left n)",
    "by a shared counter": f"(make n true, if isEven (tick ()) then -2 else {UNIFORM})",
    "by segments": "(create n (lam. assume (Bernoulli 0.5)), assume (UniformDiscrete -1 (subi n 1)))",
}
# The number of draws varies in the first, and the second has unaligned ones between aligned ones.
STEERED = """
let ticks = ref 0
let tick = lam. modref ticks (addi (deref ticks) 1); deref ticks
let counting = lam.
  recursive let flips = lam n. if assume (Bernoulli 0.5) then flips (addi n 1) else n in
  let n = int2float (flips 0) in
  weight (mulf n (log 0.8)); n
let switching = lam.
  let part = lam y.
    let x = if assume (Bernoulli 0.5) then assume (Uniform 0. 1.) else 0.25 in
    observe y (Bernoulli x); x
  in
  let first = part true in addf first (part false)
"""
MEANS = {"counting": 0.4 / 0.6, "switching": (1 / 3 + 1 / 16) / (3 / 4) + (1 / 6 + 3 / 16) / (5 / 4)}


@pytest.mark.parametrize(("align", "cps"), [("false", "partial"), ("true", "partial"), ("true", "none")])
def test_any_rule_for_proposals_keeps_the_posterior(align, cps):
    program = f"""{STEERED}
    let plans = [{", ".join(f"lam left. lam n. (left, {plan})" for plan in PLANS.values())}]
    let runs = lam model. map (lam plan. create {RUNS} (lam. expectation (infer
      (LightweightMCMC {{iterations = 2500, align = {align}, resampleBehavior = plan}}) model))) plans
    mexpr {{counting = runs counting, switching = runs switching}}"""
    results = run_json(program, "ppl", cps=cps)["value"]
    for model, mean in MEANS.items():
        for plan, estimates in zip(PLANS, results[model], strict=True):
            assert_centred(estimates, mean, f"{model}, {plan}")


def test_the_temperature_is_the_power_of_the_likelihood():
    powers = [0.25, 3.0]
    program = f"""
    let model = lam. let x = assume (Gaussian 0. 1.) in observe 2. (Gaussian x 1.); x
    mexpr map (lam power. create {RUNS} (lam.
      let method = LightweightMCMC {{iterations = 3000, temperature = lam. power}} in
      expectation (infer method model))) {powers}"""
    for power, estimates in zip(powers, run_json(program, "ppl")["value"], strict=True):
        assert_centred(estimates, 2 * power / (1 + power), f"at {power}")


def test_a_rule_that_freezes_unaligned_draws_gets_a_warning():
    method = "LightweightMCMC {align = true, resampleBehavior = lam s. lam n. (s, (make n true, 0))}"
    done = run_source(f"{STEERED} mexpr infer ({method}) switching", "ppl")
    assert (done.returncode, "never asked for new unaligned draws" in done.stderr) == (0, True)


def test_unaligned_draws_before_every_aligned_one_move():
    plan = f"lam s. lam n. (s, (make n false, {UNIFORM}))"
    program = f"""{STEERED}
    let model = lam. let n = counting () in assume (Gaussian n 1.); n
    mexpr create {RUNS} (lam. expectation
      (infer (LightweightMCMC {{iterations = 1000, align = true, resampleBehavior = {plan}}}) model))"""
    assert_centred(run_json(program, "ppl")["value"], MEANS["counting"], "the count")


def test_asking_for_the_way_back_leaves_no_mark():
    program = f"""{STEERED}
    let chain = lam.
      let own = ref 0 in
      let plan = lam s. lam n.
        print "a"; printError "b"; dprint 1; tick (); modref own (addi (deref own) 1);
        (s, (make n true, {UNIFORM}))
      in
      infer (LightweightMCMC {{iterations = 101, resampleBehavior = plan}}) counting; deref own
    mexpr
    let alone = chain () in
    let nested = head (distEmpiricalSamples (infer (Importance {{particles = 1}}) chain)).0 in
    flushStderr (); dprint (alone, nested, deref ticks)"""
    done = run_source(program, "ppl")
    assert (done.stdout, done.stderr.strip()) == ("a1" * 200 + "(100, 100, 200)", "b" * 200)


@pytest.mark.parametrize(
    "plan",
    [
        "let i = if lti s n then s else 0 in (addi i 1, (make n true, i))",
        "modref ticks (modi (addi (deref ticks) 1) n); (s, (make n true, deref ticks))",
    ],
)
def test_a_rule_that_remembers_a_varying_count_gets_a_warning(plan):
    onward = "(lam. 0, lam s. lam. lam. (s, assume (Bernoulli 0.9999)))"
    method = f"LightweightMCMC {{continue = {onward}, resampleBehavior = lam s. lam n. {plan}}}"
    done = run_source(f"{STEERED} mexpr infer ({method}) counting; ()", "ppl")
    assert (done.returncode, "remembers depends on the number of draws" in done.stderr) == (0, True)
