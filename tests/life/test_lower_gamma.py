import numpy as np
import pytest
from scipy import special

from maintplan.life.weibull import lower_gamma


def test_it_is_scipys_function_in_and_about_the_slow_range():
    a, x = np.geomspace(0.001, 50, 40)[:, None], np.array([0, 0.5, 1, 1.01, 1.1, 1.2, 30, np.inf])
    assert lower_gamma(a, x) == pytest.approx(special.gammainc(a, x), rel=1e-12)
    assert lower_gamma(0.5, 1.05) == pytest.approx(special.erf(1.05**0.5), rel=1e-13)
