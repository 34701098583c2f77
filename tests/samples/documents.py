"""Posteriors made from samples that a test chooses, by way of the result document."""

import math

import numpy as np

from ppl2js.data.tagged import to_text
from ppl2js.posterior import Posterior
from ppl2js.running.document import read_runs


def draws(samples, log_weights=None, *, method="is-lw", kind="weighted", **fields):
    samples = samples.tolist() if isinstance(samples, np.ndarray) else samples
    if log_weights is None:
        log_weights = [-math.log(len(samples))] * len(samples)
    log_weights = [float(weight) for weight in log_weights]
    return {"method": method, "kind": kind, "samples": samples, "log_weights": log_weights, **fields}


def chain(samples, log_weights=None, **fields):
    return draws(samples, log_weights, method="mcmc-lightweight", kind="chain", **fields)


def document(*posteriors, seed=1, **fields):
    header = {"format": "ppl2js-result", "version": 1, "language": "coreppl", "model": "m.ppl", "seed": seed}
    return to_text({**header, "output": "", "warnings": [], "posteriors": list(posteriors), **fields})


def pooled(*chains):
    return Posterior([read_runs(document(each, seed=seed), "it")[0] for seed, each in enumerate(chains)])


def autoregression(generator, size, correlation):
    """A stationary chain of standard normals, whose effective size is size * (1 - r) / (1 + r)."""
    values = generator.normal(size=size)
    for step in range(1, size):
        values[step] = correlation * values[step - 1] + math.sqrt(1 - correlation**2) * values[step]
    return values
