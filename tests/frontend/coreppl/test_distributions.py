"""The library's densities and samplers against SciPy, which pins the order of their parameters."""

import numpy as np
import pytest
from scipy import stats

from ppl2js.frontend.coreppl import library
from tests.support import run_json

DRAWS = 4000

# The parameters in CorePPL, the same distribution in SciPy, and a point in both.
SCALARS = {
    "bernoulli": ("0.3", stats.bernoulli(0.3), True),
    "beta": ("2. 5.", stats.beta(2, 5), 0.2),
    "betabin": ("7 2. 3.", stats.betabinom(7, 2, 3), 2),
    "binomial": ("0.3 9", stats.binom(9, 0.3), 2),
    "categorical": ("[0.2, 0.7, 0.1]", stats.rv_discrete(values=([0, 1, 2], [0.2, 0.7, 0.1])), 1),
    "chi2": ("3", stats.chi2(3), 1.5),
    "exponential": ("4.", stats.expon(scale=0.25), 0.5),
    "gamma": ("2. 3.", stats.gamma(2, scale=3), 1.5),
    "gaussian": ("1. 3.", stats.norm(1, 3), 0.5),
    "geometric": ("0.3", stats.geom(0.3, loc=-1), 2),
    "lomax": ("6. 2.", stats.lomax(6, scale=2), 0.5),
    "negativeBinomial": ("3 0.4", stats.nbinom(3, 0.4), 5),
    "poisson": ("2.5", stats.poisson(2.5), 4),
    "reciprocal": ("1. 9.", stats.loguniform(1, 9), 2.5),
    "uniformContinuous": ("1. 5.", stats.uniform(1, 4), 2.5),
    "uniformDiscrete": ("2 6", stats.randint(2, 7), 6),
}


def value_of(expression):
    return run_json(f"mexpr {expression}", "ppl", samples=1)["posteriors"][0]["samples"][0]


@pytest.fixture(scope="module")
def results():
    fields = []
    for name, (parameters, _, point) in SCALARS.items():
        kind, at = "Pdf" if isinstance(point, float) else "Pmf", f"{parameters} {str(point).lower()}"
        kind = "Pdf" if name == "uniformDiscrete" else kind
        draws = f"create {DRAWS} (lam. {name}Sample {parameters})"
        fields.append(f"{name} = ({name}Log{kind} {at}, {name}{kind} {at}, {draws})")
    alphas, point, ps = "[1., 2., 3.]", "[0.2, 0.3, 0.5]", "[0.25, 0.75]"
    fields += [
        f"dirichlet = (dirichletLogPdf {alphas} {point}, dirichletPdf {alphas} {point},"
        f" create {DRAWS} (lam. get (dirichletSample {alphas}) 2))",
        f"multinomial = (multinomialLogPmf {ps} [1, 4], multinomialPmf {ps} [1, 4],"
        f" create {DRAWS} (lam. head (multinomialSample {ps} 5)))",
        f"uniform = create {DRAWS} (lam. uniformSample ())",
    ]
    return value_of(f"{{{', '.join(fields)}}}")


def assert_mean(draws, reference):
    assert np.mean(draws) == pytest.approx(reference.mean(), abs=4.5 * reference.std() / DRAWS**0.5)


@pytest.mark.parametrize("name", SCALARS)
def test_scalar(results, name):
    _, reference, point = SCALARS[name]
    log_density, density, draws = results[name]
    expected = reference.logpdf(point) if isinstance(point, float) else reference.logpmf(int(point))
    assert (log_density, density) == pytest.approx((expected, np.exp(expected)), rel=1e-10)
    assert_mean(draws, reference)


def test_vectors(results):
    for name, expected, marginal in (
        ("dirichlet", stats.dirichlet([1, 2, 3]).logpdf([0.2, 0.3, 0.5]), stats.beta(3, 3)),
        ("multinomial", stats.binom(5, 0.25).logpmf(1), stats.binom(5, 0.25)),
    ):
        assert results[name][:2] == pytest.approx([expected, np.exp(expected)], rel=1e-10)
        assert_mean(results[name][2], marginal)


def test_every_sampler_is_covered(results):
    assert_mean(results["uniform"], stats.uniform())
    samplers = {name for name in library.public_names("let") if name.endswith("Sample")}
    assert samplers == {f"{name}Sample" for name in results}


def test_a_wiener_path_has_the_same_law_in_any_order_of_asking():
    times = [2.0, 0.5, 1.0, 3.0, -1.0, 0.0, 2.0]
    paths = np.array(value_of(f"create {DRAWS} (lam. map (assume (Wiener ())) {times})"))
    assert (paths[:, 0] == paths[:, -1]).all()
    expected = np.array([[min(abs(s), abs(t)) * (s * t > 0) for s in times] for t in times])
    error = np.sqrt((np.outer(np.abs(times), np.abs(times)) + expected**2) / DRAWS)
    assert (np.abs(paths.T @ paths / DRAWS - expected) <= 4.5 * error).all()


def test_floats_print_as_in_c():
    rng = np.random.default_rng(1)
    edges = [0.0, -0.0, 1e-4, 9.99999999999e-5, 9.9999999999995e-5, 999999999999.5, 1e11, 1e12, 5e-324, 1e308]
    ties = [2.0**-k for k in range(60)] + [100000000000.5 + k for k in range(4)] + [1234567890125.0]
    near_ties = (rng.integers(10**11, 10**12, 2000) + 0.5) * 10.0 ** rng.integers(-20, 3, 2000)
    spread = rng.standard_normal(20_000) * 10.0 ** rng.integers(-15, 15, 20_000)
    xs = [*edges, *ties, *(10.0**k for k in range(-20, 20)), *near_ties.tolist(), *spread.tolist()]
    program = "mexpr map float2string (concat xs [inf, negf inf, nan])"
    shown = run_json(program, "ppl", samples=1, data={"xs": xs})["posteriors"][0]["samples"][0]
    in_c = [text + "." * text.lstrip("-").isdigit() for text in (f"{x:.12g}" for x in xs)]
    assert shown == [*in_c, "inf", "-inf", "nan"]
