"""Every sampler and score against SciPy. One Node process answers all the questions."""

import json
import math
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from scipy import special, stats

from ppl2js.running.node import node_executable

LEVEL = 1e-5
"""The p-value below which a sampler fails: about 1 in 500 for a correct runtime, over all the tests here."""
SCORED = 200
TINY, ALMOST_ONE, NEAR_ONE = 1e-300, 1 - 2**-53, 1.5 * 2**-53
PROBES = [-math.inf, -1e9, -2, -1, -0.5, 1e-9, 0.25, 0.5, 1.5, 2, 3, 7, 41, 1e4, math.inf]


@dataclass
class Case:
    family: str
    params: Any
    """A list for the fused functions, or a dict for WebPPL's constructor."""
    reference: Any
    points: list[Any] = field(default_factory=lambda: PROBES)
    draws: int = 100_000
    views: list[tuple[Callable[[Any], Any], Any]] = field(default_factory=list)
    """For vectors: functions of the draws, each with its own distribution."""
    width: int = 1

    def __str__(self):
        return f"{self.family}{json.dumps(encode(self.params))[:60]}"


@dataclass
class Reference:
    """A distribution that SciPy lacks."""

    logpdf: Callable[[Any], Any]
    cdf: Callable[[Any], Any] | None = None


def encode(value):
    if isinstance(value, np.ndarray):
        shape = [*value.shape, 1] if value.ndim == 1 else value.shape
        return {"tensor": shape, "data": value.ravel().tolist()}
    if isinstance(value, dict):
        return {key: encode(item) for key, item in value.items()}
    if isinstance(value, list):
        return [encode(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return {"number": json.dumps(value)}
    return value


def transformed(base, inverse, log_slope, low, high):
    """The image of `base` on (low, high), given the map's inverse and the log of that inverse's slope."""

    def logpdf(x):
        return base.logpdf(inverse(x)) + log_slope(x) if low < x < high else -math.inf

    return Reference(logpdf, lambda x: base.cdf(inverse(x)))


def mixture(weights, parts):
    return Reference(
        lambda x: special.logsumexp([part.logpdf(x) for part in parts], b=weights),
        lambda x: sum(weight * part.cdf(x) for weight, part in zip(weights, parts, strict=True)),
    )


def table(ps, values=None):
    return stats.rv_discrete(values=(values or range(len(ps)), np.array(ps) / np.sum(ps)))


def column(i):
    return lambda draws: draws[:, i]


def independent(family, params, parts):
    joint = Reference(lambda x: sum(log_density(part, entry) for part, entry in zip(parts, x, strict=True)))
    views = [(column(i), part) for i, part in enumerate(parts)]
    return Case(family, params, joint, [], 20_000, views, len(parts))


def dirichlet(alphas, *, tensor=False):
    views = [(column(i), stats.beta(alpha, sum(alphas) - alpha)) for i, alpha in enumerate(alphas)]
    params = {"alpha": np.array(alphas)} if tensor else [alphas]
    return Case("Dirichlet", params, stats.dirichlet(alphas), [], 30_000, views, len(alphas))


def multinomial(n, ps):
    normalised = np.array(ps) / sum(ps)
    views = [(column(i), stats.binom(n, p)) for i, p in enumerate(normalised)]
    views.append((lambda draws: draws[:, 0] + draws[:, 1], stats.binom(n, normalised[:2].sum())))
    points = [[n] + [0] * (len(ps) - 1), [n + 1] + [0] * (len(ps) - 1), [0] * (len(ps) - 1) + [n]]
    return Case("Multinomial", [n, ps], stats.multinomial(n, normalised), points, 30_000, views, len(ps))


def component(family, **params):
    return {"component": True, "family": family, "params": params}


MU, SIGMA = np.array([1.0, -2.0]), np.array([0.5, 3.0])
COV = np.array([[2.0, -1.2], [-1.2, 1.0]])
GAUSSIANS = [stats.norm(mu, sigma) for mu, sigma in zip(MU, SIGMA, strict=True)]
LONG = [float(i % 7) for i in range(60)]

CASES = [
    *(Case("Bernoulli", [p], stats.bernoulli(p), [True, False]) for p in (0, 1e-3, 0.3, 1)),
    *(
        Case("Beta", [a, b], stats.beta(a, b))
        for a, b in ((1, 1), (0.5, 0.5), (0.004, 0.004), (1e-4, 3e-4), (0.02, 5), (5, 3), (1, 40), (3e4, 1e4))
    ),
    *(
        Case("Binomial", [n, p], stats.binom(n, p), [*PROBES, 0, 1, n, n + 1])
        for n, p in (
            *((0, 0.4), (0, 1), (6, 0), (6, 1), (1, 0.5), (19, 0.5), (20, 0.5), (41, 0.3), (41, 0.97)),
            *((1000, 0.0099), (1000, 0.01), (7370, 0.8), (10**5, 1e-6), (10**7, 0.3), (10**7, 3e-6)),
        )
    ),
    *(Case("Cauchy", [m, s], stats.cauchy(m, s)) for m, s in ((0, 1), (-3, 1e-3))),
    *(Case("Chi2", [k], stats.chi2(k)) for k in (1, 2, 9)),
    *(Case("Discrete", [ps], table(ps), [*PROBES, 0, 1]) for ps in ([1], [0, 2, 0, 6, 0], [1e-320, 3e-320])),
    Case("Discrete", {"ps": np.array(LONG)}, table(LONG)),
    Case("Exponential", [1], stats.expon(), [*PROBES, 0], 2_000_000),
    *(Case("Exponential", [r], stats.expon(scale=1 / r), [*PROBES, 0]) for r in (1e-8, 3, 1e8)),
    *(
        Case("Gamma", [k, s], stats.gamma(k, scale=s), [*PROBES, 0])
        for k, s in (
            (1e-3, 1),
            (0.05, 100),
            (0.5, 2),
            (0.999, 1),
            (1, 0.5),
            (1.001, 1),
            (2.5, 3),
            (1e5, 1e-3),
        )
    ),
    Case("Gaussian", [0, 1], stats.norm(), draws=2_000_000),
    *(Case("Gaussian", [m, s], stats.norm(m, s)) for m, s in ((-3, 1e-6), (1e3, 1e8))),
    *(Case("Geometric", [p], stats.geom(p, loc=-1), [*PROBES, 0]) for p in (1e-6, 0.2, 0.99)),
    Case("Geometric", [1], table([1]), [*PROBES, 0]),
    *(Case("Laplace", [m, s], stats.laplace(m, s), PROBES[2:-2]) for m, s in ((0, 1), (4, 20))),
    *(
        Case("LogNormal", [m, s], stats.lognorm(s, scale=math.exp(m)), [*PROBES, 0])
        for m, s in ((0, 1), (2, 9))
    ),
    *(
        Case("Poisson", [mean], stats.poisson(mean), [*PROBES, 0, 1])
        for mean in (0, 1e-4, 0.7, 5, 9.99, 10, 40, 1000, 1e7)
    ),
    *(
        Case("RandomInteger", [n], stats.randint(0, n), [*PROBES, 0, n])
        for n in (1, 6, 16385, 3 * 2**30, 2**45)
    ),
    *(
        Case("Reciprocal", [a, b], stats.loguniform(a, b), [*PROBES, a, b])
        for a, b in ((1, 3), (1e-100, 1e100))
    ),
    *(
        Case("Uniform", [a, b], stats.uniform(a, b - a), [*PROBES, a, b])
        for a, b in ((0, 1), (-1, 2), (-1e9, 7))
    ),
    *(Case("UniformDiscrete", [a, b], stats.randint(a, b + 1)) for a, b in ((3, 3), (-2, 7))),
    *(dirichlet(alphas) for alphas in ([1, 1, 1], [0.3, 2, 7.5], [1e-3, 2e-3, 1e-3], [500, 300])),
    dirichlet([2, 0.7, 1], tensor=True),
    multinomial(0, [0.5, 0.5]),
    multinomial(1, [0.2, 0.3, 0, 0.5]),
    multinomial(24, [1, 2, 5]),
    multinomial(25, [0, 0.25, 0.75, 0]),
    multinomial(10**5, [0.5, 1e-4, 0.4999]),
    Case("Categorical", {"ps": [1, 2, 0, 5], "vs": [7, 2, 3, 7]}, table([2, 6], [2, 7])),
    Case("Categorical", {"vs": [3, 2, 3]}, table([1, 2], [2, 3])),
    Case("Categorical", {"ps": LONG, "vs": list(range(60))}, table(LONG)),
    Case("Delta", {"v": 3}, table([1], [3])),
    Case(
        "IspNormal",
        {"mu": -1, "sigma": 2},
        transformed(
            stats.norm(-1, 2), lambda x: np.log(np.expm1(x)), lambda x: x - np.log(np.expm1(x)), 0, 500
        ),
        [*PROBES[:-2], 0],
    ),
    Case(
        "LogitNormal",
        {"mu": 0.5, "sigma": 2, "a": -1, "b": 3},
        transformed(
            stats.norm(0.5, 2),
            lambda x: special.logit((x + 1) / 4),
            lambda x: np.log(4 / ((x + 1) * (3 - x))),
            -1,
            3,
        ),
    ),
    Case(
        "KDE", {"data": [0, 4], "width": 1.5}, mixture([0.5, 0.5], [stats.norm(0, 1.5), stats.norm(4, 1.5)])
    ),
    Case(
        "Mixture",
        {
            "ps": [1, 3],
            "dists": [component("Gaussian", mu=0, sigma=1), component("Cauchy", location=5, scale=2)],
        },
        mixture([0.25, 0.75], [stats.norm(), stats.cauchy(5, 2)]),
    ),
    independent("DiagCovGaussian", {"mu": MU, "sigma": SIGMA}, GAUSSIANS),
    independent("KDE", {"data": [MU], "width": SIGMA}, GAUSSIANS),
    independent("TensorGaussian", {"mu": 1, "sigma": 2, "dims": [2, 2]}, [stats.norm(1, 2)] * 4),
    independent("TensorLaplace", {"location": 1, "scale": 2, "dims": [3]}, [stats.laplace(1, 2)] * 3),
    independent(
        "MultivariateBernoulli", {"ps": np.array([0, 0.3, 1])}, [stats.bernoulli(p) for p in (0, 0.3, 1)]
    ),
    Case(
        "MultivariateGaussian",
        {"mu": MU, "cov": COV},
        stats.multivariate_normal(MU, COV),
        [np.array([30.0, 4.0])],
        30_000,
        [
            (lambda x, w=w: x @ w, stats.norm(MU @ w, np.sqrt(w @ COV @ w)))
            for w in np.array([[1, 0], [0, 1], [1, 1]])
        ],
        2,
    ),
    Case(
        "LogisticNormal",
        {"mu": MU, "sigma": SIGMA},
        Reference(lambda x: stats.norm(MU, SIGMA).logpdf(np.log(x[:2] / x[2])).sum() - np.log(x).sum()),
        [],
        30_000,
        [(lambda x, i=i: np.log(x[:, i] / x[:, 2]), GAUSSIANS[i]) for i in range(2)],
        3,
    ),
]
SPECIAL = {
    "logGamma": (
        special.gammaln,
        [1e-300, 1e-5, 0.5, 1, 1.5, 2, 3, 9.99, 10.01, 171.5, 1e6, 1e15, -0.5, -7.3, 0],
    ),
    "logFactorial": (lambda n: special.gammaln(np.add(n, 1)), [*range(40), 16383, 16384, 10**9]),
}


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("answers")
    questions = [
        {
            "family": case.family,
            "params": case.params,
            "draws": case.draws,
            "scored": SCORED,
            "points": case.points,
        }
        for case in CASES
    ]
    questions += [{"special": name, "points": points} for name, (_, points) in SPECIAL.items()]
    (folder / "questions.json").write_text(json.dumps(encode(questions)))
    probe = Path(__file__).with_name("probe.mjs")
    subprocess.run([node_executable(), probe, folder / "questions.json", folder], check=True, timeout=300)
    return lambda index: np.fromfile(folder / str(index))


def is_discrete(reference):
    return hasattr(reference, "logpmf")


def log_density(reference, x):
    if np.ndim(x) == 0 and math.isinf(x):
        return -math.inf
    with np.errstate(all="ignore"):
        return float(reference.logpmf(x) if is_discrete(reference) else reference.logpdf(x))


def expected_score(case, x):
    """A draw at an end of its support stands for the whole tail, and scores the mean density there."""
    reference = case.reference
    if case.family == "Dirichlet":
        # The mean of a power law over (0, w) is its value at w, over the power plus one.
        return log_density(reference, x) - np.log(reference.alpha[np.asarray(x) == TINY]).sum()
    if np.ndim(x) == 0 and x == TINY:
        return reference.logcdf(TINY) - math.log(TINY)
    if case.family == "Beta" and x == ALMOST_ONE:
        return stats.beta(*reversed(case.params)).logcdf(NEAR_ONE) - math.log(NEAR_ONE)
    return log_density(reference, x)


def fit(draws, reference):
    """The p-value of a chi-squared test, on bins that reach as far into the tails as the draws allow."""
    ordered = np.sort(draws)
    if is_discrete(reference):
        assert np.all(reference.pmf(np.unique(ordered)[:: max(1, len(np.unique(ordered)) // 100)]) > 0)
    tails = 2.0 ** -np.arange(7, math.log2(len(draws) / 20))
    levels = np.concatenate([tails, np.linspace(0.01, 0.99, 99), 1 - tails])
    if hasattr(reference, "ppf"):
        edges = np.unique(reference.ppf(levels))
    else:
        grid = np.linspace(ordered[0], ordered[-1], 200_001)[1:-1]
        edges = np.unique(np.interp(levels, reference.cdf(grid), grid))
    # Doubles cannot resolve what tiny shapes put next to 0 and 1.
    if not is_discrete(reference):
        edges = np.where((edges >= 0) & (edges < 1e-300), 1e-300, edges)
        edges = np.unique(np.where(np.abs(edges - 1) < 1e-12, 1 - 1e-12, edges))
    observed = np.diff(np.searchsorted(ordered, edges, side="right"), prepend=0, append=len(draws))
    expected = np.diff(reference.cdf(edges), prepend=0, append=1) * len(draws)
    possible = expected > 1e-6
    assert observed[~possible].sum() == 0
    statistic = ((observed - expected)[possible] ** 2 / expected[possible]).sum()
    return stats.chi2.sf(statistic, max(possible.sum() - 1, 1))


@pytest.mark.parametrize("index", range(len(CASES)), ids=lambda index: str(CASES[index]))
def test_draws_and_scores(answers, index):
    case = CASES[index]
    draws, scores = np.split(answers(index), [case.draws * case.width])
    if case.views:
        draws = draws.reshape(case.draws, case.width)
    for view, reference in case.views or [(lambda draws: draws, case.reference)]:
        assert fit(view(draws), reference) > LEVEL

    assert np.all(np.isfinite(scores[:SCORED]))
    expected = [expected_score(case, x) for x in [*draws[:SCORED], *case.points]]
    # SciPy itself loses digits where log factorials of large counts cancel.
    cancellation = 1e-14 * max((p for p in case.params if isinstance(p, int | float)), default=0)
    np.testing.assert_allclose(scores, expected, rtol=1e-11, atol=1e-11 + min(cancellation, 1e-7))


@pytest.mark.parametrize("name", SPECIAL)
def test_special_functions(answers, name):
    function, points = SPECIAL[name]
    actual = answers(len(CASES) + list(SPECIAL).index(name))
    np.testing.assert_allclose(actual, function(points), rtol=1e-14, atol=1e-14)
