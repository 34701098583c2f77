"""`-m enumerate` and `Enumerate {}`, against closed forms."""

import math
from itertools import product

import numpy as np
import pytest
from scipy import stats

import ppl2js
from ppl2js.base.errors import CompileError
from tests.support import compile_text, run_json, run_source

COUNT = "let n = assume (Binomial 3 0.4) in observe 2.5 (Gaussian (int2float n) 1.); n"
JOINT = stats.binom.pmf(range(4), 3, 0.4) * stats.norm.pdf(2.5, range(4))


def table(text, **options):
    (posterior,) = run_json(text, "ppl", **{"method": "enumerate"} | options)["posteriors"]
    assert (posterior["method"], posterior["kind"]) == ("enumerate", "exact")
    keys = [tuple(each) if isinstance(each, list) else each for each in posterior["samples"]]
    assert len(set(keys)) == len(keys)
    return dict(zip(keys, np.exp(posterior["log_weights"]), strict=True)), posterior["log_z"]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (COUNT, {}),
        (COUNT, {"cps": "full"}),
        (f"infer (Enumerate {{}}) (lam. {COUNT})", {"method": None}),
        (f"infer (Default {{runs = 2}}) (lam. {COUNT})", {}),
        (f"let ms = [BPF {{}}, Enumerate {{}}] in infer (get ms 1) (lam. {COUNT})", {"method": None}),
    ],
)
def test_the_posterior_and_log_z_are_exact(text, options):
    masses, log_z = table(text, **options)
    assert masses == pytest.approx(dict(enumerate(JOINT / JOINT.sum())), rel=1e-12)
    assert log_z == pytest.approx(math.log(JOINT.sum()), rel=1e-12)


@pytest.mark.parametrize(
    ("dist", "wanted"),
    [
        ("Bernoulli 0.3", {True: 0.3, False: 0.7}),
        ("Binomial 2 1.", {2: 1}),
        ("Categorical [0.2, 0., 0.8]", {0: 0.2, 2: 0.8}),
        ("UniformDiscrete (-1) 2", dict.fromkeys(range(-1, 3), 0.25)),
        (
            "Multinomial 3 [0.5, 0.3, 0.2]",
            {
                counts: stats.multinomial.pmf(counts, 3, [0.5, 0.3, 0.2])
                for counts in product(range(4), repeat=3)
                if sum(counts) == 3
            },
        ),
        ('Empirical [(0., "a"), (log 2., "b"), (negf inf, "c"), (0., "a")]', {"a": 0.5, "b": 0.5}),
        (f"infer (Enumerate {{}}) (lam. {COUNT})", dict(enumerate(JOINT / JOINT.sum()))),
    ],
)
def test_every_finite_distribution(dist, wanted):
    masses, log_z = table(f"infer (Enumerate {{}}) (lam. assume ({dist}))")
    assert masses == pytest.approx(wanted, rel=1e-12)
    assert log_z == pytest.approx(0, abs=1e-12)


def test_a_samplers_result_is_enumerated_by_its_weights():
    text = f"""let d = infer (Importance {{particles = 200}}) (lam. int2float ({COUNT})) in
        [expectation d, expectation (infer (Enumerate {{}}) (lam. assume d))]"""
    sampled, enumerated = run_json(text, "ppl")["value"]
    assert enumerated == pytest.approx(sampled, rel=1e-12)


def test_each_execution_has_its_own_references_and_equal_results_are_one():
    text = """let heads = ref [] in
        let toss = lam. if bernoulliSample 0.3 then modref heads (snoc (deref heads) 1) else () in
        iter (lam. resample; toss ()) (range 0 5 1);
        deref heads"""
    assert table(text)[0] == pytest.approx({(1,) * n: stats.binom.pmf(n, 5, 0.3) for n in range(6)})


def test_the_printed_table():
    lines = run_source(COUNT, "ppl", [1000], method="enumerate").stdout.splitlines()
    assert float(lines[0]) == pytest.approx(math.log(JOINT.sum()))
    rows = np.array([line.split() for line in lines[1:]], dtype=float)
    assert rows == pytest.approx(np.column_stack([range(4), np.log(JOINT / JOINT.sum())]))


def test_python_gets_an_exact_table():
    posterior = ppl2js.compile(source=COUNT, language="coreppl", method="enumerate").run(chains=2)
    assert (posterior.kind, list(posterior.warnings)) == ("exact", [])
    assert posterior.probabilities() == pytest.approx(dict(enumerate(JOINT / JOINT.sum())))
    assert posterior.log_z == pytest.approx(math.log(JOINT.sum()))
    assert "ESS" not in str(posterior.summary())


def test_an_impossible_model_has_no_values():
    done = run_source("observe 5 (Binomial (assume (Binomial 2 0.5)) 0.5)", "ppl", method="enumerate")
    assert (done.returncode, done.stdout) == (0, "-inf\n")
    assert "every execution had weight zero" in done.stderr


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        ("assume (Gaussian 0. 1.)", "a continuous distribution"),
        ("assume (Dirichlet [1., 1.])", "a continuous distribution"),
        ("assume (Wiener ())", "a continuous distribution"),
        ("assume (Poisson 2.)", "an unbounded distribution"),
        ("geometricSample 0.5", "an unbounded distribution"),
        ("assume (Empirical [(negf inf, 1)])", "no sample of non-zero weight"),
    ],
)
def test_a_draw_that_cannot_be_enumerated_is_located(draw, message):
    done = run_source(
        f"let b = assume (Bernoulli 0.5) in\nlet x = {draw} in\n(b, x)", "ppl", method="enumerate"
    )
    assert done.returncode == 1
    assert message in done.stderr
    assert "model.ppl:2:9" in done.stderr
    assert ("-m smc-bpf" in done.stderr) == ("distribution" in message)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("infer (Enumerate {particles = 3}) (lam. 1)", {}, "Enumerate has no field `particles`"),
        ("infer (Enumerate 3) (lam. 1)", {}, "Enumerate takes a record"),
        (COUNT, {"method": "enumerate", "cps": "none"}, "has to pause the model"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(CompileError, match=message):
        compile_text(text, "ppl", **options)


@pytest.mark.parametrize(
    "text",
    [
        "type Mode con Enumerate : {n : Int} -> Mode mexpr match Enumerate {n = 3} with Enumerate r in r.n",
        'let #var"Enumerate" = lam r. r.n in #var"Enumerate" {n = 3}',
    ],
)
def test_a_program_may_have_its_own_enumerate(text):
    assert table(text)[0] == {3: 1}
