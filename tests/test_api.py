"""The Python interface, from source text to posterior."""

import json
import math
import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import ppl2js
from ppl2js.running.chains import chain_seeds
from ppl2js.running.node import node_executable

MEAN = """mexpr
let mu = assume (Gaussian 0.0 1.0) in
iter (lam y. observe y (Gaussian mu 1.0)) ys;
mu
"""
YS = np.array([1.2, 0.4, 2.3])
EXACT = stats.norm(YS.sum() / 4, 0.5)
LOG_Z = stats.multivariate_normal(cov=np.eye(3) + 1).logpdf(YS)


def coreppl(source, **options):
    return ppl2js.compile(source=source, language="coreppl", **options)


def webppl(source, **options):
    return ppl2js.compile(source=source, language="webppl", **options)


@pytest.fixture(scope="module")
def model():
    return coreppl(MEAN, method="smc-bpf", data={"ys": [0.0]})


def test_importing_the_package_loads_nothing_else():
    code = "import sys; before = set(sys.modules); import ppl2js; print(*set(sys.modules) - before)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["ppl2js"]


def test_the_public_names_stay():
    names = (
        "CompileError DataError InferenceWarning Model Posterior Ppl2jsError RunError Summary compile load"
    )
    assert [getattr(ppl2js, name).__name__ for name in ppl2js.__all__] == names.split()


def test_new_data_gives_its_own_posterior_and_evidence(model):
    posterior = model.run(samples=2000, seed=1, chains=6, data={"ys": YS})
    assert posterior.samples.shape == posterior.log_weights.shape == (12_000,)
    ess = posterior.summary()["value"].ess
    assert posterior.mean() == pytest.approx(EXACT.mean(), abs=5 * EXACT.std() / math.sqrt(ess))
    assert posterior.log_z == pytest.approx(LOG_Z, abs=5 * posterior.log_z_sd / math.sqrt(6))


@pytest.mark.parametrize("method", ["mcmc-lightweight", "pmcmc-pimh"])
def test_trimmed_mcmc_gives_the_posterior(method):
    posterior = coreppl(MEAN, method=method, data={"ys": YS}).run(4100, seed=1, chains=2, burn=100, thin=2)
    row = posterior.summary()["value"]
    assert posterior.to_arviz().posterior["value"].shape == (2, 2000)
    assert row.mean == pytest.approx(EXACT.mean(), abs=4 * EXACT.std() / math.sqrt(row.ess))
    assert row.r_hat < 1.05
    assert 0 < posterior.acceptance_rate < 1
    assert posterior.log_z is None


def test_webppls_particle_mcmc_is_trimmed_by_iteration():
    source = "Infer({method: 'PMCMC', particles: 5, sweeps: 20}, function() { factor(-1); return flip(); })"
    posterior = webppl(source).run(seed=1)
    two_sweeps = len(posterior.samples) // 10
    assert two_sweeps >= 10
    assert posterior.trim(burn=2).samples.tolist() == posterior.samples[two_sweeps:].tolist()


def test_one_seed_gives_one_result_wherever_the_chains_run(model):
    distributed = pytest.importorskip("distributed")

    def run(**where):
        return model.run(500, seed=5, chains=3, data={"ys": YS}, **where)

    parallel = run()
    assert len({each.log_z for each in parallel.chains}) == 3
    with ThreadPoolExecutor(1) as serial:
        assert run(executor=serial).to_json() == parallel.to_json()
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        assert run(executor=processes).to_json() == parallel.to_json()
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **settings) as cluster:
        assert run(scheduler=cluster.scheduler_address).to_json() == parallel.to_json()
        with pytest.raises(ppl2js.RunError, match="on purpose"):
            webppl("error('on purpose')").run(scheduler=cluster.scheduler_address)


def test_the_first_chain_is_what_node_prints(model, tmp_path):
    model.save(tmp_path / "m.js")
    printed = subprocess.check_output([node_executable(), tmp_path / "m.js", "200", "--seed", "9", "--json"])
    (tmp_path / "r.json").write_bytes(printed)
    assert ppl2js.load(tmp_path / "r.json").to_json() == model.run(200, seed=9, chains=2).chains[0].to_json()


def test_neighbouring_seeds_share_no_chain():
    assert len({seed for start in range(50) for seed in chain_seeds(start, 50)}) == 2500


def test_an_unseeded_run_tells_its_seed(model):
    first = model.run(200)
    assert model.run(200, seed=first.seed).to_json() == first.to_json()


def test_a_webppl_marginal_comes_back_with_what_was_printed():
    source = """
    display(argv.word);
    Infer({method: 'enumerate'}, function() {
      var a = flip(p), b = flip(p);
      condition(a || b);
      return {a: a, sum: a + b};
    })"""
    posterior = webppl(source, data={"p": 0.1}).run(data={"p": 0.5}, args=["--word", "hello"])
    assert (posterior.kind, posterior.output) == ("exact", "hello\n")
    assert posterior.mean() == pytest.approx({"a": 2 / 3, "sum": 4 / 3})
    assert posterior.probabilities("sum") == pytest.approx({1: 2 / 3, 2: 1 / 3})


def test_awkward_data_survives_the_journey():
    value = {"$": [math.inf, -math.inf], "$$a": "</script>\u2028é", "b": [[1, 2.5], None, True]}
    echo = webppl("x", data={"x": value})
    assert echo.run().value == value
    result = echo.run(data={"x": [value, math.nan]})
    assert json.dumps(result.value) == json.dumps([value, math.nan])
    with pytest.raises(ppl2js.DataError, match="did not end in a posterior"):
        result.mean()


def test_collapsed_weights_are_warned_of(model):
    with pytest.warns(ppl2js.InferenceWarning, match="weights collapsed"):
        model.run(1000, seed=1, data={"ys": [9.0] * 5})


def test_errors_are_typed_located_and_survive_pickling():
    with pytest.raises(ppl2js.CompileError) as compiling:
        coreppl("mexpr\naddi 1 missing")
    with pytest.raises(ppl2js.RunError) as running:
        webppl("display('so far');\ngaussian(0, -1)").run(chains=2)
    assert running.value.output == "so far\n"
    for error in (compiling.value, running.value):
        copy = pickle.loads(pickle.dumps(error))
        assert (type(copy), str(copy), vars(copy), copy.line) == (type(error), str(error), vars(error), 2)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda _: ppl2js.compile(MEAN), "looks like a program"),
        (lambda _: ppl2js.compile(source=MEAN), "needs a language"),
        (lambda _: coreppl(MEAN, resampel="align"), "did you mean `resample`"),
        (lambda _: webppl("1", samples=10), "is for CorePPL programs"),
        (lambda _: webppl("1").run(samples=10), "sets its own number of samples"),
        (lambda _: coreppl("mexpr infer (Importance {particles = 9}) (lam. 1)").run(10), "sets its own"),
        (lambda model: model.run(0), "`samples` must be a whole number"),
        (lambda model: model.run(chains=1.5), "`chains` must be a whole number"),
        (lambda model: model.run(seed=2**53), "below 2\\^53"),
        (lambda model: model.run(data={"yss": []}), "did you mean `ys`"),
        (lambda model: model.run(data={"ys": ["a"]}), "ys"),
        (lambda model: model.run(10, burn=5), "for MCMC"),
    ],
)
def test_a_mistake_is_named(model, mistake, message):
    with pytest.raises(ppl2js.Ppl2jsError, match=message):
        mistake(model)
