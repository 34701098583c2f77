"""`Posterior.to_pandas`."""

import math

import numpy as np
import pytest

from tests.samples.documents import draws, pooled


def test_a_frame_has_each_samples_chain_parts_and_pooled_weight():
    records = [{"mu": 0.5 * n, "z": [n, 1], "ok": n > 0, "name": str(n)} for n in range(3)]
    posterior = pooled(
        draws(records[:2], np.log([0.25, 0.75]), log_z=0), draws(records[2:], log_z=math.log(3))
    )
    assert posterior.to_pandas().to_dict("list") == {
        "chain": [0, 0, 1],
        "draw": [0, 1, 0],
        "mu": [0, 0.5, 1],
        "z[0]": [0, 1, 2],
        "z[1]": [1, 1, 1],
        "ok": [False, True, True],
        "name": ["0", "1", "2"],
        "weight": pytest.approx([1 / 16, 3 / 16, 3 / 4]),
    }


def test_a_field_is_kept_apart_from_the_frames_own_columns():
    frame = pooled(draws([{"weight": 70, "weight_": 80, "chain": "gold"}])).to_pandas()
    expected = {"chain": 0, "draw": 0, "weight__": 70, "weight_": 80, "chain_": "gold", "weight": 1}
    assert frame.to_dict("records") == [expected]
