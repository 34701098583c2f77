"""ArviZ gets every field, whichever of its versions is installed."""

import arviz
import numpy as np
import pytest

from tests.samples.documents import chain, pooled


def exported(record, **fields):
    generator = np.random.default_rng(1)
    chains = [chain([record(x) for x in generator.normal(size=50).tolist()], **fields) for _ in range(2)]
    posterior = pooled(*chains)
    return posterior, posterior.to_arviz()


def test_a_field_that_is_named_like_an_axis_is_kept():
    def record(x):
        return {"draw": x, "chain": 2 * x, "draw_": 3 * x, "z": [x, -x], "z_dim_0": 4 * x, "km/h": 5 * x}

    posterior, data = exported(record)
    xs = posterior["draw"].reshape(2, 50)
    multiples = {"draw__": 1, "chain_": 2, "draw_": 3, "z_dim_0": 4, "km\N{DIVISION SLASH}h": 5}
    assert set(data.posterior.data_vars) == {*multiples, "z"}
    for name, multiple in multiples.items():
        assert data.posterior[name].values.tolist() == (multiple * xs).tolist()
    assert data.posterior["z"].shape == (2, 50, 2)
    assert data.posterior["draw"].values.tolist() == list(range(50))


def test_arvizs_own_functions_take_the_result():
    diverging = [step == 7 for step in range(50)]
    posterior, data = exported(lambda x: {"mu": x}, sample_stats={"diverging": diverging})
    assert float(arviz.summary(data, round_to=6).loc["mu", "mean"]) == pytest.approx(
        posterior.mean()["mu"], abs=1e-5
    )
    assert float(arviz.ess(data)["mu"]) == pytest.approx(posterior.summary()["mu"].ess)
    assert data.sample_stats["diverging"].values.tolist() == [diverging] * 2
    assert data.posterior.attrs["inference_library"] == "ppl2js"
