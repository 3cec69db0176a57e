"""Self-stopped runs of randomly drawn models are right or warned. tests/benchmarks/random_study.py draws more."""

import numpy as np
import pytest

from random_models import try_seed

MOST_PULL = 5  # a run has up to some hundreds of values
CHEAP_SEEDS = range(5, 10)


@pytest.mark.parametrize("seeds", [pytest.param(CHEAP_SEEDS, id="quick"),
                                   pytest.param([seed for seed in range(40) if seed not in CHEAP_SEEDS], id="long",
                                                marks=pytest.mark.long)])
def test_no_random_model_is_wrong_in_silence(seeds):
    outcomes = [try_seed(seed) for seed in seeds]
    wrong = [(one.model, one.worst) for one in outcomes if one.is_unwarned and not one.worst[0] < MOST_PULL]
    assert wrong == []
    assert np.mean([one.is_unwarned for one in outcomes if one.has_a_good_sign]) >= 0.75
