"""A hierarchical model for each continuous family, in source text and as a NumPy simulation.

    u ~ Uniform(0, 1),   h = low * (high / low)^u,   x[i] ~ Family(h),   y[i] ~ Gaussian(signal(x[i]), NOISE)

The model returns u and the signals. Where the family has a shape, h is that. A simulation works with
logarithms wherever a double would round, so it shares no clamping with the runtime.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special, stats

GROUPS = 3
NOISE = 0.3
DEPTH = 500
"""The signal follows log |x| this far either way, so data bear on draws deep in a tail."""


def signal(x):
    size = np.clip(abs(x), np.exp(-DEPTH), np.exp(DEPTH))
    return np.sign(x) * size / (1 + size) + np.log(size) / DEPTH


_TEXTS = {
    "webppl": f"""
var signal = function(x) {{
  var size = Math.min(Math.max(Math.abs(x), Math.exp(-{DEPTH})), Math.exp({DEPTH}));
  return (x < 0 ? -size : size) / (1 + size) + Math.log(size) / {DEPTH};
}};
Infer(METHOD, function() {{
  var u = uniform(0, 1);
  var h = LOW * Math.pow(HIGH / LOW, u);
  return [u].concat(map(function(y) {{
    var x = sample(FAMILY);
    var s = signal(NUMBER);
    observe(Gaussian({{mu: s, sigma: {NOISE}}}), y);
    return s;
  }}, ys));
}})""",
    "coreppl": f"""
let signal = lam x.
  let size = minf (maxf (absf x) (exp (-{DEPTH}.))) (exp {DEPTH}.) in
  addf (divf (if ltf x 0. then negf size else size) (addf 1. size)) (divf (log size) {DEPTH}.) in
infer METHOD (lam.
  let u = assume (Uniform 0. 1.) in
  let h = mulf LOW (pow (divf HIGH LOW) u) in
  cons u (map (lam y.
    let x = assume (FAMILY) in
    let s = signal (NUMBER) in
    observe y (Gaussian s {NOISE});
    s) ys))""",
}


class Hierarchy(NamedTuple):
    name: str
    low: float
    high: float
    webppl: str | None
    coreppl: str | None
    draw: Callable
    """From a NumPy generator and an array of h, to as many draws: of the first entry, if they are vectors."""
    vector: bool = False

    def text(self, language):
        """It reads the data `ys`."""
        number = {"webppl": "T.get(x, 0)", "coreppl": "head x"}[language] if self.vector else "x"
        text = _TEXTS[language].replace("FAMILY", getattr(self, language)).replace("NUMBER", number)
        return text.replace("LOW", repr(float(self.low))).replace("HIGH", repr(float(self.high)))

    def simulate(self, generator, count):
        """For so many worlds, what the model would return, and the data."""
        u = generator.random((count, 1))
        h = np.repeat(self.low * (self.high / self.low) ** u, GROUPS, axis=1)
        signals = signal(self.draw(generator, h))
        return np.hstack([u, signals]), generator.normal(signals, NOISE)


def _exp(logs):
    return np.exp(np.clip(logs, -DEPTH - 1, DEPTH + 1))


def _log_gamma(generator, shape):
    return stats.loggamma.rvs(shape, random_state=generator)


def _share(generator, *shapes):
    logs = np.array([_log_gamma(generator, shape) for shape in np.broadcast_arrays(*shapes)])
    return _exp(logs[0] - special.logsumexp(logs, axis=0))


def _logistic_normal(generator, h):
    logs = np.array([generator.normal(0.5, h), generator.normal(0, h), 0 * h])
    return _exp(logs[0] - special.logsumexp(logs, axis=0))


def _both(name, ordinary, extreme, *rest, **more):
    """Under the `extreme` range of h, many draws round to an end of the support."""
    return [Hierarchy(name, *ordinary, *rest, **more), Hierarchy(f"{name}, extreme", *extreme, *rest, **more)]


SHAPES, SMALL_SHAPES, SCALES, HUGE_SCALES = (0.4, 4), (0.0003, 0.005), (0.4, 2.5), (200, 3000)

HIERARCHIES = [
    *_both(
        "Beta",
        SHAPES,
        SMALL_SHAPES,
        "Beta({a: h, b: 2 * h})",
        "Beta h (mulf 2. h)",
        lambda g, h: _share(g, h, 2 * h),
    ),
    Hierarchy("Beta, near 1", 0.003, 0.1, "Beta({a: 1, b: h})", "Beta 1. h", lambda g, h: _share(g, 1, h)),
    *_both(
        "Gamma",
        SHAPES,
        SMALL_SHAPES,
        "Gamma({shape: h, scale: 0.7})",
        "Gamma h 0.7",
        lambda g, h: 0.7 * _exp(_log_gamma(g, h)),
    ),
    Hierarchy(
        "Gamma, vague",
        *SMALL_SHAPES,
        "Gamma({shape: h, scale: 1 / h})",
        "Gamma h (divf 1. h)",
        lambda g, h: _exp(_log_gamma(g, h) - np.log(h)),
    ),
    Hierarchy("Chi2", 1, 6, None, "Chi2 (floorfi h)", lambda g, h: g.chisquare(np.floor(h))),
    Hierarchy(
        "Exponential", *SCALES, "Exponential({a: h})", "Exponential h", lambda g, h: g.exponential(1 / h)
    ),
    Hierarchy(
        "Gaussian", *SCALES, "Gaussian({mu: 0.3, sigma: h})", "Gaussian 0.3 h", lambda g, h: g.normal(0.3, h)
    ),
    Hierarchy(
        "Cauchy",
        *SCALES,
        "Cauchy({location: 0.3, scale: h})",
        None,
        lambda g, h: 0.3 + h * g.standard_cauchy(h.shape),
    ),
    Hierarchy("Laplace", *SCALES, "Laplace({location: 0.3, scale: h})", None, lambda g, h: g.laplace(0.3, h)),
    *_both(
        "LogNormal",
        SCALES,
        HUGE_SCALES,
        "LogNormal({mu: 0.3, sigma: h})",
        None,
        lambda g, h: _exp(g.normal(0.3, h)),
    ),
    *_both(
        "LogitNormal",
        SCALES,
        HUGE_SCALES,
        "LogitNormal({mu: 0.3, sigma: h, a: 0, b: 2})",
        None,
        lambda g, h: 2 * _exp(special.log_expit(g.normal(0.3, h))),
    ),
    Hierarchy(
        "LogitNormal, off 0",
        10,
        200,
        "LogitNormal({mu: 0.3, sigma: h, a: -1, b: 3})",
        None,
        lambda g, h: 4 * special.expit(g.normal(0.3, h)) - 1,
    ),
    *_both(
        "IspNormal",
        SCALES,
        HUGE_SCALES,
        "IspNormal({mu: 0.3, sigma: h})",
        None,
        lambda g, h: np.logaddexp(0, g.normal(0.3, h)),
    ),
    Hierarchy(
        "Uniform",
        *SCALES,
        "Uniform({a: -h, b: 2 * h})",
        "Uniform (negf h) (mulf 2. h)",
        lambda g, h: g.uniform(-h, 2 * h),
    ),
    Hierarchy(
        "Reciprocal",
        1,
        20,
        None,
        "Reciprocal 0.1 h",
        lambda g, h: stats.loguniform.rvs(0.1, h, random_state=g),
    ),
    *_both(
        "Dirichlet",
        SHAPES,
        SMALL_SHAPES,
        "Dirichlet({alpha: Vector([h, h, 0.5 * h])})",
        "Dirichlet [h, h, mulf 0.5 h]",
        lambda g, h: _share(g, h, h, 0.5 * h),
        vector=True,
    ),
    *_both(
        "LogisticNormal",
        SCALES,
        HUGE_SCALES,
        "LogisticNormal({mu: Vector([0.5, 0]), sigma: Vector([h, h])})",
        None,
        _logistic_normal,
        vector=True,
    ),
    Hierarchy(
        "DiagCovGaussian",
        *SCALES,
        "DiagCovGaussian({mu: Vector([0.3, 0]), sigma: Vector([h, 1 + h])})",
        None,
        lambda g, h: g.normal(0.3, h),
        True,
    ),
    Hierarchy(
        "TensorGaussian",
        *SCALES,
        "TensorGaussian({mu: 0.3, sigma: h, dims: [2, 1]})",
        None,
        lambda g, h: g.normal(0.3, h),
        True,
    ),
    Hierarchy(
        "TensorLaplace",
        *SCALES,
        "TensorLaplace({location: 0.3, scale: h, dims: [2, 1]})",
        None,
        lambda g, h: g.laplace(0.3, h),
        True,
    ),
    Hierarchy(
        "MultivariateGaussian",
        *SCALES,
        "MultivariateGaussian({mu: Vector([0.3, 0]), cov: Matrix([[h * h, 0.6 * h], [0.6 * h, 1]])})",
        None,
        lambda g, h: g.normal(0.3, h),
        True,
    ),
]


def log_likelihood(results, ys):
    """Up to a constant. The last axis of `results` is what the model returns."""
    return -0.5 * (((results[..., 1:] - ys) / NOISE) ** 2).sum(axis=-1)
