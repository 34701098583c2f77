"""`--target webppl`: the real WebPPL runs our model under its own `Infer`."""

import json
import math

import pytest
from scipy import stats

from ppl2js.cli import main
from tests.support import ROOT, run_node

WEBPPL = ROOT / "js_runtime" / "node_modules" / "webppl" / "webppl"
pytestmark = pytest.mark.skipif(not WEBPPL.exists(), reason="WebPPL comes with `make install`")
MODELS = {
    "coin.ppl": "mexpr let fair = assume (Bernoulli 0.5) in "
    "iter (lam flip. observe flip (Bernoulli (if fair then 0.5 else 0.9))) flips; fair",
    "coin.wppl": "var model = function() { var fair = flip(); "
    "map(function(x) { observe(Bernoulli({p: fair ? 0.5 : 0.9}), x) }, flips); return fair }",
}
SAMPLES = 2000
MAIN = f"""
var chance = function(options) {{ return Math.exp(Infer(options, model).score(true)) }};
JSON.stringify([chance({{method: 'enumerate'}}), chance({{method: 'rejection', samples: {SAMPLES}}})])
"""


@pytest.mark.parametrize("name", MODELS)
def test_webppl_runs_the_package(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text(MODELS[name])
    (tmp_path / "main.wppl").write_text(MAIN)
    (tmp_path / "flips.json").write_text('{"flips": [true, true, false]}')
    assert main([name, "--data", "flips.json", "--target", "webppl", "-o", "My Package"]) == 0
    done = run_node(WEBPPL, ["main.wppl", "--require", "./My Package", "--random-seed", 1])
    assert done.returncode == 0, done.stdout + done.stderr

    exact = 0.5**3 / (0.5**3 + 0.9 * 0.9 * 0.1)
    enumerated, sampled = json.loads(done.stdout)
    assert enumerated == pytest.approx(exact, rel=1e-12)
    assert sampled == pytest.approx(exact, abs=4 * math.sqrt(exact * (1 - exact) / SAMPLES))


def test_a_failure_in_the_model_is_shown_at_its_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bad.wppl").write_text("var model = function() { factor(0);\nreturn [][poisson(3)].x }")
    (tmp_path / "main.wppl").write_text("Infer({method: 'SMC', particles: 2}, model)")
    assert main(["bad.wppl", "--target", "webppl", "-m", "SMC"]) == 0
    done = run_node(WEBPPL, ["main.wppl", "--require", "./bad"])
    assert done.returncode == 1
    assert done.stderr.startswith("error: cannot read the property `x` of `undefined`\n  --> bad.wppl:2:")


# Each counts the heads in two tosses, and favours two by 3 to 1: the mean is 4/3.
STATEFUL = {
    "ref.ppl": """mexpr let n = ref 0 in
        let toss = lam. if assume (Bernoulli 0.5) then modref n (addi (deref n) 1) else () in
        toss (); weight 0.; toss (); weight (if eqi (deref n) 2 then log 3. else 0.); deref n""",
    "mem.wppl": """var model = function() {
        var toss = mem(function(i) { return flip() }); toss(0); factor(0);
        factor(toss(0) && toss(1) ? Math.log(3) : 0); return toss(0) + toss(1) }""",
    "cell.wppl": """var model = function() {
        var total = function() { return a + b }; var a = flip(); factor(0); var b = flip();
        factor(total() === 2 ? Math.log(3) : 0); return total() }""",
    "store.wppl": """var model = function() {
        globalStore.n = 0; repeat(2, function() { globalStore.n += flip() });
        factor(globalStore.n === 2 ? Math.log(3) : 0); return globalStore.n }""",
}


@pytest.mark.parametrize("name", STATEFUL)
def test_state_survives_pauses(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text(STATEFUL[name])
    (tmp_path / "main.wppl").write_text(
        "JSON.stringify(map(function(options) { return expectation(Infer(options, model)) },"
        f"[{{method: 'enumerate'}}, {{method: 'SMC', particles: {SAMPLES}}}]))"
    )
    assert main([name, "--target", "webppl", "-o", "package"]) == 0
    done = run_node(WEBPPL, ["main.wppl", "--require", "./package", "--random-seed", 1])
    assert done.returncode == 0, done.stdout + done.stderr
    enumerated, filtered = json.loads(done.stdout)
    assert enumerated == pytest.approx(4 / 3, rel=1e-12)
    # The variance is 5/9, and weighting and resampling less than treble it.
    assert filtered == pytest.approx(4 / 3, abs=4 * math.sqrt(3 * 5 / 9 / SAMPLES))


# The second draw's distribution depends on the first, so a method that keeps an old score goes wrong.
CHAIN = """var model = function() {
  var a = sample(Bernoulli({p: 0.3}), {guide: function() { return Bernoulli({p: 0.6}) }});
  var b = sample(Bernoulli({p: a ? 0.9 : 0.2}), {guide: function() { return Bernoulli({p: 0.5}) }});
  factor(Math.log(b ? 0.9 : 0.1));
  return a ? 1 : 0;
}"""
EVIDENCE = 0.3 * 0.82 + 0.7 * 0.26
POSTERIOR = 0.3 * 0.82 / EVIDENCE
DRIFTING = """var model = function() {
  var near = function(x) { return Gaussian({mu: x, sigma: 2}) };
  var x = sample(Gaussian({mu: 0, sigma: 1}), {driftKernel: near});
  observe(Gaussian({mu: x, sigma: 1}), 1);
  return x;
}"""
REPEATS = 12
FROM_THE_PRIOR = {
    "mean({method: 'forward', samples: 300})": 0.3,
    "mean({method: 'rejection', samples: 300})": POSTERIOR,
    "mean({method: 'SMC', particles: 300})": POSTERIOR,
    "mean({method: 'SMC', particles: 300, importance: 'ignoreGuide'})": POSTERIOR,
    "mean({method: 'PMCMC', particles: 30, sweeps: 15})": POSTERIOR,
    "mean({method: 'asyncPF', particles: 400, bufferSize: 400})": POSTERIOR,
}
WITH_DRAWS = {
    "mean({})": POSTERIOR,
    "mean({method: 'MCMC', samples: 1500})": POSTERIOR,
    "mean({method: 'MCMC', samples: 1000, kernel: {HMC: {steps: 1}}})": POSTERIOR,
    "mean({method: 'incrementalMH', samples: 1500})": POSTERIOR,
    "mean({method: 'SMC', particles: 200, rejuvSteps: 2, saveTraces: true})": POSTERIOR,
    "mean({method: 'SMC', particles: 300, importance: 'autoGuide'})": POSTERIOR,
    "mean({method: 'SMC', particles: 100, onlyMAP: true})": 1,
    "mean({method: 'forward', samples: 300, guide: true})": 0.6,
    # WebPPL's estimate is biased, so it is compared with what WebPPL finds for the same source.
    "Math.exp(AIS(model, {steps: 5, samples: 100})) - Math.exp(AIS(own, {steps: 5, samples: 100}))": 0,
}


def run_package(folder, model, flags, program, words=("main.wppl", "--random-seed", 1)):
    (folder / "m.wppl").write_text(model)
    (folder / "main.wppl").write_text(program)
    assert main([str(folder / "m.wppl"), "--target", "webppl", *flags]) == 0
    return run_node(WEBPPL, [*words, "--require", "./m"], cwd=folder)


@pytest.mark.parametrize(
    ("model", "flags", "truths"),
    [
        (CHAIN, [], FROM_THE_PRIOR | WITH_DRAWS),
        (CHAIN, ["-m", "rejection"], FROM_THE_PRIOR),
        (
            DRIFTING,
            [],
            {f"mean({{method: '{name}', samples: 1500}})": 0.5 for name in ("MCMC", "incrementalMH")},
        ),
    ],
    ids=["seen", "own", "drifting"],
)
def test_the_methods_that_work(model, flags, truths, tmp_path):
    runs = ", ".join(f"repeat({REPEATS}, function() {{ return {code} }})" for code in truths)
    program = f"""{model.replace("var model", "var own")};
        var mean = function(options) {{ return expectation(Infer(options, model)) }};
        JSON.stringify([{runs}])"""
    done = run_package(tmp_path, model, flags, program)
    assert done.returncode == 0, done.stdout + done.stderr
    for (code, truth), found in zip(truths.items(), json.loads(done.stdout.splitlines()[-1]), strict=True):
        error = stats.sem(found)
        assert error < 0.03, code
        assert sum(found) / REPEATS == pytest.approx(
            truth, abs=stats.t.isf(1e-4, REPEATS - 1) * error + 1e-12
        ), code


@pytest.mark.parametrize(
    ("flags", "program", "complaint"),
    [
        ("", "Infer({method: 'MCMC', kernel: 'HMC'}, model)", "HMC needs gradients"),
        ("", "Infer({method: 'optimize'}, model)", "`optimize` needs gradients"),
        (
            "",
            "Infer({method: 'SMC', importance: 'autoGuide'}, model)",
            "automatic guide for a draw in a package\n  --> ",
        ),
        ("", "Infer({method: 'SMC'}, function() { return model(1) })", "takes no arguments"),
        ("-m SMC", "Infer({method: 'MCMC'}, model)", "this method needs to see the draws"),
        ("-m SMC", "Infer({method: 'SMC', onlyMAP: true}, model)", "`onlyMAP` needs to see"),
        ("-m forward", "Infer({method: 'forward', onlyMAP: true}, model)", "any use of a sample's score"),
        ("-m forward", "Infer({method: 'forward', guide: true}, model)", "from guides alone needs to see"),
    ],
)
def test_the_methods_that_cannot_work_say_so(flags, program, complaint, tmp_path):
    done = run_package(tmp_path, DRIFTING, flags.split(), program)
    assert (done.returncode, done.stdout) == (1, "")
    assert complaint in done.stderr.partition("error: ")[2]


def test_a_seed_before_the_programs_name_fixes_the_draws(tmp_path):
    words = ["--random-seed", 5, "main.wppl"]
    first, second = (
        run_package(
            tmp_path, "var model = function() { return uniform(0, 1) }", ["-m", "SMC"], "model()", words
        )
        for _ in "12"
    )
    assert 0 < float(first.stdout) == float(second.stdout)


def test_a_draw_may_decline_an_automatic_guide(tmp_path):
    model = "var model = function() { return sample(Delta({v: 3}), {noAutoGuide: true}) }"
    assert run_package(tmp_path, model, [], "forwardGuide(model)").stdout == "3\n"
