"""The `nuts` section's models for NumPyro, each with the priors and the parameters of its WebPPL form.

`python numpyro_models.py MODEL DATA draws` samples as ppl2js does. With `gradient` it prints the microseconds
that one gradient takes once it is compiled.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import numpyro
from numpyro import distributions as dist
from numpyro import factor, sample
from numpyro.infer import MCMC, NUTS
from numpyro.infer.util import initialize_model


def eight_schools(y: Any, sigma: Any) -> None:
    mu = sample("mu", dist.Normal(0, 5))
    tau = jnp.abs(sample("tau", dist.Cauchy(0, 5)))
    offsets = sample("offsets", dist.Normal(0, 1).expand(y.shape))
    sample("y", dist.Normal(mu + tau * offsets, sigma), obs=y)


def kidiq(kid_score: Any, mom_iq: Any) -> None:
    beta = sample("beta", dist.Normal(0, 1000).expand([2]))
    sigma = jnp.abs(sample("sigma", dist.Cauchy(0, 2.5)))
    sample("score", dist.Normal(beta[0] + beta[1] * mom_iq, sigma), obs=kid_score)


def hmm(y: Any) -> None:
    to_first = sample("to_first", dist.Beta(1, 1).expand([2]))
    log_transition = jnp.log(jnp.stack([to_first, 1 - to_first], axis=1))
    mu = sample("mu", dist.Normal(jnp.array([3.0, 10.0]), 1))
    factor("ordered", jnp.where((mu[0] > 0) & (mu[0] < mu[1]), 0, -jnp.inf))
    emissions = dist.Normal(mu, 1).log_prob(y[:, None])

    def forward(before: Any, emission: Any) -> tuple[Any, None]:
        return jax.nn.logsumexp(before[:, None] + log_transition, axis=0) + emission, None

    factor("y", jax.nn.logsumexp(jax.lax.scan(forward, emissions[0], emissions[1:])[0]))


def gp_regr(x: Any, y: Any) -> None:
    rho = sample("rho", dist.Gamma(25, 4))
    alpha = sample("alpha", dist.Normal(0, 2))
    sigma = jnp.abs(sample("sigma", dist.Normal(0, 1)))
    cov = alpha**2 * jnp.exp(-0.5 * ((x[:, None] - x) / rho) ** 2) + sigma * jnp.eye(len(x))
    sample("y", dist.MultivariateNormal(jnp.zeros(len(x)), cov), obs=y)


def large(x: Any, z: Any, y: Any) -> None:
    beta = sample("beta", dist.Normal(0, 10).expand([3]))
    sigma = sample("sigma", dist.Exponential(1))
    sample("y", dist.Normal(beta[0] + beta[1] * x + beta[2] * z, sigma), obs=y)


MODELS: dict[str, Any] = {each.__name__: each for each in (eight_schools, kidiq, hmm, gp_regr, large)}


def draws(model: Any, data: dict[str, Any]) -> None:
    chain = MCMC(NUTS(model), num_warmup=1000, num_samples=1000, progress_bar=False)
    chain.run(jax.random.PRNGKey(1), **data)
    print({name: values.mean(axis=0).tolist() for name, values in chain.get_samples().items()})


def gradient(model: Any, data: dict[str, Any]) -> None:
    start, potential, *_ = initialize_model(jax.random.PRNGKey(1), model, model_kwargs=data)

    def step(_: Any, position: Any) -> Any:
        return jax.tree.map(lambda x, slope: x - 1e-15 * slope, position, jax.grad(potential)(position))

    walk = jax.jit(lambda count: jax.lax.fori_loop(0, count, step, start.z))
    jax.block_until_ready(walk(1))
    count, seconds = 100, 0.0
    while seconds < 0.5:
        count *= 2
        began = time.process_time()
        jax.block_until_ready(walk(count))
        seconds = time.process_time() - began
    print(1e6 * seconds / count)


if __name__ == "__main__":
    name, path, task = sys.argv[1:]
    numpyro.enable_x64()
    loaded = json.loads(Path(path).read_text(encoding="utf-8"))
    arrays = {key: jnp.array(values, dtype=float) for key, values in loaded.items()}
    {"draws": draws, "gradient": gradient}[task](MODELS[name], arrays)
