"""The exact answer for the CRBD example, which simulation must reproduce."""

import math

import numpy as np
from scipy.special import logsumexp

from benchmarks.models import Data, branches

_GRID_POINTS = 400


def crbd_posterior(data: Data) -> tuple[float, float]:
    """Log Z and the posterior mean of the birth rate, by quadrature.

    With r = birth - death, the chance that a lineage of age t has exactly one sampled descendant is

        rho r^2 exp(-r t) / (rho birth + (birth (1 - rho) - death) exp(-r t))^2

    and a tree's density has that factor twice for the root, and once, times `birth`, for each later split.
    """
    rho, root_age = data["rho"], data["tree"]["Node"]["age"]
    splits = [age for _, age, is_leaf in branches(data["tree"]) if not is_leaf]
    # The grids are even in the logarithm, and offset so that birth and death never coincide.
    log_births, step = np.linspace(-12, 3, _GRID_POINTS, retstep=True)
    birth, death = np.meshgrid(np.exp(log_births), np.exp(log_births + step / 2))
    growth = birth - death

    def log_one_descendant(age: float) -> np.typing.NDArray[np.float64]:
        # Both sides of the fraction are scaled so that no exponential exceeds 1.
        decay = np.exp(-np.abs(growth) * age)
        near, far = rho * birth, birth * (1 - rho) - death
        base = np.where(growth > 0, near + far * decay, near * decay + far)
        return np.asarray(np.log(rho * growth**2 / base**2) - np.abs(growth) * age)

    species = len(splits) + 2
    log_density = (species - 1) * math.log(2) - math.lgamma(species + 1) + 2 * log_one_descendant(root_age)
    for age in splits:
        log_density += np.log(birth) + log_one_descendant(age)
    log_prior = -birth + math.log(2) - 2 * death
    log_mass = log_density + log_prior + np.log(birth * death * step**2)
    log_z = float(logsumexp(log_mass))
    return log_z, float(np.sum(birth * np.exp(log_mass - log_z)))
