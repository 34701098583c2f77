"""The exact posterior of a generated model: a sum over its switches, and forward-backward along each loop."""

import math
from typing import NamedTuple

import numpy as np

from tests.samplers import grid


class Answer(NamedTuple):
    log_z: float
    marginals: np.ndarray
    """For each number that the model returns, the mass of each cell of the grid."""


def kernel(y, spread):
    return np.exp(-0.5 * ((y - grid.POINTS) / spread) ** 2)


def solve(model, reach, *, weighed=True):
    """Unless it is `weighed` this is the prior, less the executions that return early."""
    likelihoods = [
        _likelihoods(loop, ys, spreads, model.observes(reach), weighed)
        for loop, ys, spreads in zip(model.loops, model.data, model.spreads(reach), strict=True)
    ]
    total, marginals = 0, 0
    for switches, mass in model.settings():
        rows = [grid.atom(float(on))[: grid.STAY] for on in switches]
        for loop, likelihood in zip(model.loops, likelihoods, strict=True):
            evidence, smoothed = _smooth(loop.law(switches), likelihood)
            mass *= evidence
            rows += [smoothed[key] for key in loop.keys]
        total += mass
        marginals += mass * np.array(rows)
    return Answer(math.log(total), marginals / total if weighed else marginals)


def _likelihoods(loop, ys, spreads, by_density, weighed):
    """One for each latent, however many data it has."""
    rows = np.ones((max(loop.keys) + 1, grid.STAY))
    for y, spread, key, seen in zip(ys, spreads, loop.keys, loop.seen, strict=True):
        if seen and weighed:
            fit = kernel(y, spread) / (spread * math.sqrt(2 * math.pi) if by_density else 1)
            rows[key] *= loop.trust * fit + (1 - loop.trust) * fit[grid.cell(0)]
    return rows


def _smooth(law, likelihoods):
    fresh, stay = law[: grid.STAY], law[grid.STAY]
    forward = [grid.atom(0)[: grid.STAY]]
    for likelihood in likelihoods:
        forward.append((stay * forward[-1] + fresh * forward[-1].sum()) * likelihood)
    evidence = forward[-1].sum()
    backward, smoothed = 1, []
    for filtered, likelihood in zip(forward[:0:-1], likelihoods[::-1], strict=True):
        smoothed.append(filtered * backward / evidence)
        backward = stay * likelihood * backward + fresh @ (likelihood * backward)
    return evidence, smoothed[::-1]
