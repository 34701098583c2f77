from pathlib import Path

import pytest

from ppl2js.analysis.facts import analyse
from ppl2js.base.files import read_source
from ppl2js.ir import terms as t
from ppl2js.ir.checker import check
from ppl2js.ir.primitives import Primitive
from ppl2js.ir.strategy import Draws, Strategy
from ppl2js.ir.terms import Family
from tests.analysis.analysed import facts_of, styles
from tests.support import SHARED

AT_WEIGHTS = Strategy("weights", halts=True)
AT_DRAWS = Strategy("draws", Draws.ALL)


class _Labels(dict):
    def __missing__(self, name):
        return self.setdefault(name, t.Var(name))


def running_example(strategy):
    """The paper's coin in ANF, under the paper's labels. Saturated intrinsics take one label, not several."""
    v = _Labels()

    def prim(name, *args):
        return t.Prim(Primitive(name), [v[arg] for arg in args])

    def block(result, /, **lets):
        return t.Block([t.Let(v[label], value) for label, value in lets.items()], v[result])

    more = block(
        "t17",
        t13=prim("head", "obs"),
        t14=prim("bernoulliPmf", "a1", "t13"),
        w1=t.Weight(v["t14"]),
        t16=prim("tail", "obs"),
        t17=t.Call(v["iter"], [v["t16"]]),
    )
    body = block("t8", t7=prim("null", "obs"), t8=t.If(v["t7"], block("t9", t9=t.Const(None)), more))
    model = block(
        "a1",
        a1=t.Draw(t.Dist(Family("Beta"), [t.Const(2), t.Const(2)])),
        t22=t.Array([t.Const(toss) for toss in (True, True, False, True)]),
        t23=t.Call(v["iter"], [v["t22"]]),
    )
    model.statements.insert(1, t.LetRec([(v["iter"], t.Lambda([v["obs"]], body))]))
    problem = t.Infer("infer", t.Const(None), None, (strategy,), [v["model"]])
    program = t.Program(block("result", model=t.Lambda([], model), result=problem), (), immutable=True)
    check(program, anf=True)
    return program


def marked_labels(strategy):
    """The paper labels a function by its parameter. Its program is a term, so the model itself has none."""
    marks = analyse(running_example(strategy), "partial").suspension.causes
    labels = [mark.params if isinstance(mark, t.Lambda) else [mark] for mark in marks]
    return {label.name for group in labels for label in group}


def test_the_running_example_suspending_at_weight_has_the_papers_five_labels():
    assert marked_labels(AT_WEIGHTS) == {"obs", "w1", "t8", "t17", "t23"}


def test_the_running_example_suspending_at_assume_leaves_iter_direct():
    assert marked_labels(AT_DRAWS) == {"a1"}


COIN = """
mexpr
let a = assume (Beta 2. 2.) in
recursive let iter = lam obs.
  if null obs then () else observe (head obs) (Bernoulli a); iter (tail obs) in
iter [true, true, false, true]; a
"""


def test_the_running_example_from_source():
    facts = facts_of(COIN, method="is-lw")
    marked = [type(site.expr).__name__ for site in facts.sites.all if site.label in facts.suspension]
    assert marked == ["If", "Weight", "Call", "Call"]
    assert styles(facts)["iter"] == {"CPS"}
    assert styles(facts_of(COIN, method="mcmc-lightweight", align=True))["iter"] == {"direct"}


@pytest.mark.skipif(SHARED is None, reason="needs the paper's models")
def test_crbds_hidden_lineages_stay_direct_under_the_bootstrap_filter():
    source = read_source(Path(SHARED, "paper/models/crbd/coreppl/crbd.mc"))
    found = styles(facts_of(source, method="smc-bpf"))
    assert found["survives"] == found["simHiddenSpeciation"] == {"direct"}
    assert found["walk"] == {"CPS"}


@pytest.mark.skipif(SHARED is None, reason="needs the paper's models")
def test_a_method_read_at_run_time_gets_a_variant_in_which_survives_is_direct():
    source = read_source(Path(SHARED, "paper/models/crbd/webppl/crbd.wppl"))
    facts = facts_of(source)
    in_cps = {
        strategy.name: function in facts.suspension
        for var, function in facts.sites.functions.items()
        if var.name == "survives"
        for strategy in facts.sites.strategies[function]
    }
    assert in_cps == {"weighting": False, "guardedFilter": False, "general": True}


def test_a_shared_function_suspends_at_draws_in_one_copy_and_at_weights_in_the_other():
    facts = facts_of("""
    mexpr
    let m = lam d. lam y. lam. let x = assume d in observe y (Gaussian x 0.1); x in
    let first = infer (LightweightMCMC {iterations = 100, aligned = true}) (m (Uniform 0. 4.) 1.) in
    recursive let update = lam ys. lam d.
      match ys with [y] ++ ys then update ys (infer (BPF {particles = 100}) (m d y)) else d in
    update [2., 3.] first""")
    copies = [function for var, function in facts.sites.functions.items() if var.name == "m"]
    suspends_at = {
        strategy.name: [
            type(s.expr) for s in facts.sites.all if s.function is copy and s.label in facts.suspension
        ]
        for copy in copies
        for strategy in facts.sites.strategies[copy]
    }
    assert suspends_at == {"alignedMcmc": [t.Draw], "alignedFilter": [t.Weight]}


def test_one_suspending_callback_leaves_the_other_uses_of_map_direct():
    facts = facts_of("""
    let double = lam x. mulf 2. x
    let doubled = lam xs. map double xs
    let observed = lam x. weight x; x
    mexpr doubled (map observed [0., -1.])""")
    found = styles(facts)
    assert (found["double"], found["doubled"], found["observed"]) == ({"direct"}, {"direct"}, {"CPS"})


def test_functions_that_share_a_call_share_a_convention_and_others_do_not():
    found = styles(
        facts_of("""
    let loud = lam x. weight x; x
    let quiet = lam x. addf x 1.
    let apart = lam x. addf x 2.
    mexpr
    let both = {chosen = if assume (Bernoulli 0.5) then loud else quiet, other = apart} in
    both.other (both.chosen 0.)""")
    )
    assert (found["loud"], found["quiet"], found["apart"]) == ({"CPS"}, {"CPS"}, {"direct"})


def test_inference_delimits_suspension():
    text = """
    var inner = function() { return Infer({method: 'enumerate'}, function() { return flip(); }); };
    Infer({method: 'enumerate'}, function() { return sample(inner()); })"""
    assert styles(facts_of(text, "wppl"))["inner"] == {"direct"}


@pytest.mark.parametrize(("mode", "expected"), [("full", {"CPS"}), ("none", {"direct"})])
def test_the_other_modes_mark_all_or_nothing(mode, expected):
    found = styles(facts_of(f"let plain = lam x. addi x 1 {COIN}; plain 1", cps=mode))
    assert found["plain"] == found["iter"] == expected
