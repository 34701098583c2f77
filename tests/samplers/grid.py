"""Laws on the real line as vectors of masses, so that posteriors are sums.

Cell k is centred on `POINTS[k]`, and the outer cells hold the tails. A law has one more entry, at `STAY`: the
chance that a latent copies the one before it.
"""

import numpy as np
from scipy import special

STEP = 0.005
POINTS = np.arange(-1400, 1401) * STEP
EDGES = POINTS[:-1] + STEP / 2
"""`EDGES[k]` is the upper end of cell k."""
STAY = len(POINTS)

_POSITIVE = np.maximum(EDGES, 0)
_CDFS = {
    "Gaussian": lambda mu, sigma: special.ndtr((EDGES - mu) / sigma),
    "Uniform": lambda a, b: np.clip((EDGES - a) / (b - a), 0, 1),
    "Exponential": lambda rate: -np.expm1(-rate * _POSITIVE),
    "Gamma": lambda shape, scale: special.gammainc(shape, _POSITIVE / scale),
    "Beta": lambda a, b: special.betainc(a, b, np.clip(EDGES, 0, 1)),
    "Laplace": lambda at, scale: 0.5 - 0.5 * np.sign(EDGES - at) * np.expm1(-abs(EDGES - at) / scale),
    "Cauchy": lambda at, scale: 0.5 + np.arctan((EDGES - at) / scale) / np.pi,
    "Poisson": lambda mean: (EDGES > 0) * special.pdtr(np.floor(_POSITIVE), mean),
}


def family(name, *parameters):
    masses = np.diff(_CDFS[name](*parameters), prepend=0, append=1)
    return np.append(np.maximum(masses, 0), 0)


def cell(value):
    index = int(np.argmin(abs(POINTS - value)))
    assert abs(POINTS[index] - value) < 1e-9, "an atom must lie on the grid"
    return index


def atom(value):
    return _unit(cell(value))


def stay():
    return _unit(STAY)


def _unit(index):
    law = np.zeros(STAY + 1)
    law[index] = 1
    return law
