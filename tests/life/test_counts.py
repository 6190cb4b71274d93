"""Sums of counts, against closed forms."""

import numpy as np
import pytest
from scipy import stats

from maintplan.life.counts import add_up


def test_a_count_that_is_seldom_more_than_0_but_then_large_keeps_its_tail():
    chances = np.zeros((1, 101))
    chances[0, [0, 100]] = 1 - 1e-4, 1e-4
    [total] = add_up([(chances, 100.0)])
    assert total.first == 0
    assert total.chances[:301:100] == pytest.approx(stats.binom.pmf(range(4), 100, 1e-4), rel=1e-6)
