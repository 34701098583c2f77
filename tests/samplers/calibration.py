"""Simulation-based calibration (Talts et al., 2018).

A truth drawn from the prior is one more draw from the posterior of the data simulated from it. So its rank
among a right sampler's independent draws is uniform. The likelihood is ranked too, since a sampler that
ignored the data would pass on the parameters alone.

To calibrate another sampler, add it to `CALIBRATED` with counts that give `DRAWS` nearly independent draws.
"""

import zlib

import numpy as np
from scipy import stats

from tests.samplers.hierarchies import GROUPS, HIERARCHIES, log_likelihood
from tests.samplers.running import Program, lightweight, plan, run
from tests.semantics.posteriors import Sampler
from tests.semantics.same_draws import Disagreement

DRAWS = 5
BURN = 0.2
BATCH = 36
"""Worlds in one request, which has a time limit. On an extreme model NUTS takes a second for each."""
SIGNIFICANCE = 1e-5
"""A full run makes about 500 tests."""

CALIBRATED = {
    "webppl": {
        "MH": Sampler("MCMC", "{method: 'MCMC', samples: 50, lag: 19}"),
        "aligned MH": Sampler("alignedMCMC", "{method: 'alignedMCMC', samples: 50, lag: 19}"),
        "rejuvenation": Sampler("SMC", "{method: 'SMC', particles: 40, rejuvSteps: 10}"),
        "PIMH": Sampler("PIMH", "{method: 'PIMH', particles: 8, iterations: 80}"),
        "NUTS": Sampler("NUTS", "{method: 'NUTS', burn: 100, samples: 100}"),
    },
    "coreppl": {
        "MH": lightweight("iterations = 1000"),
        "aligned MH": lightweight("iterations = 1000, aligned = true"),
        "MH with drift": lightweight("iterations = 1000, driftKernel = true"),
        "PIMH": Sampler("pmcmc-pimh", "(PIMH {particles = 8, iterations = 80})"),
        "NUTS": Sampler("nuts", "(NUTS {burn = 100, iterations = 100})"),
    },
}
FUNNELS = {"Beta, near 1", "LogitNormal, off 0"}
"""Here h sets the width of the latents' coordinates over a wide range, so NUTS mixes slowly."""
LONGER_NUTS = {
    "webppl": Sampler("NUTS", "{method: 'NUTS', burn: 200, samples: 500}"),
    "coreppl": Sampler("nuts", "(NUTS {burn = 200, iterations = 500})"),
}
PROBLEMS = [(each, language) for each in HIERARCHIES for language in CALIBRATED if getattr(each, language)]


def check_calibration(hierarchy, language, worlds, samplers=None, seed=0):
    longer = {"NUTS": LONGER_NUTS[language]} if hierarchy.name in FUNNELS else {}
    for name, sampler in (samplers or CALIBRATED[language] | longer).items():
        program = Program(language, hierarchy.text(language), {"ys": [0.5] * GROUPS}, sampler.text)
        generator = np.random.default_rng([seed, zlib.crc32(f"{hierarchy.name} {language} {name}".encode())])
        truths, data = hierarchy.simulate(generator, worlds)
        strategies, options = plan(language, sampler)
        runs = [
            {"options": options, "seed": int(generator.integers(2**31)), "data": {"ys": ys}}
            for ys in data.tolist()
        ]
        build = program.build(strategies)
        draws = [
            each
            for start in range(0, worlds, BATCH)
            for each in run(language, build, runs[start : start + BATCH], "thinned", count=DRAWS, burn=BURN)
        ]
        results = np.concatenate([truths[:, None], np.array(draws, dtype=float)], axis=1)
        quantities = {
            "the hyperparameter": results[..., 0],
            "the first latent": results[..., 1],
            "the likelihood": log_likelihood(results, data[:, None]),
        }
        for what, values in quantities.items():
            counts = rank_counts(values, generator)
            if not (chance := uniformity(counts)) > SIGNIFICANCE:
                raise Disagreement(
                    f"{hierarchy.name}, {language}, {name}", f"{what}: {counts}, p = {chance:.1g}"
                )


def rank_counts(values, generator):
    """How often the first of a row has each rank in it. Ties, to within rounding, are broken at random."""
    assert np.isfinite(values).all()
    shaken = values + 1e-9 * generator.random(values.shape)
    return np.bincount((shaken[:, 1:] < shaken[:, :1]).sum(axis=1), minlength=values.shape[1])


def uniformity(counts):
    """A p-value. Most faults tilt or bend the histogram, so its first two contrasts also stand alone."""
    contrasts = np.linalg.qr(np.vander(np.arange(len(counts)), increasing=True))[0][:, 1:]
    squares = (counts @ contrasts) ** 2 / counts.mean()
    return 2 * min(stats.chi2.sf(squares[:2].sum(), 2), stats.chi2.sf(squares.sum(), len(squares)))
