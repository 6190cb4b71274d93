"""Inspecting a part whose failure modes each give their own warning, or none.

The modes are independent, so a cycle outlasts the age u with the product of their chances S(u). A
mode's defect is found at a look if it shows by then and the look does not miss it. Counting back
from look k, the last look that would not miss is j earlier with the chance (1 − miss)·miss^j, and
sees any failure that comes within the warning time W of it. So, between looks k and k + 1,

    S(u) = the mean over j and W of min(R(u), R((k − j)·t + W))
"""

import math
from functools import lru_cache

import numpy as np

from maintplan.life.arrays import Array, ignore_float_errors
from maintplan.life.base import Lifetime

_LOOKS = 400  # that are worked out; those between them are interpolated
_AGES = 2000  # in all, at which the chances are worked out
_WARNINGS = 24  # quantiles of a warning time that varies
_DEEPEST = 200  # looks that are counted back


@lru_cache(maxsize=1024)
@ignore_float_errors
def cycle_by_mode(
    modes: tuple[tuple[Lifetime, float | Lifetime], ...], miss: float, rate: float, t: float
) -> Array:
    """The running time, the failures and the looks of a cycle, each discounted at `rate`.

    `modes` has each one's life and warning time, and `miss` is the chance of missing a defect.
    """
    oldest = min(float(life.age_at_hazard(np.array(25.0))) for life, _ in modes)
    looks = np.unique(np.floor(np.linspace(0, 1, _LOOKS) ** 2 * (oldest / t)))[:, None]
    if oldest / t < _LOOKS:
        looks = np.arange(math.floor(oldest / t) + 1.0)[:, None]
    cells = 2 * max(_AGES // len(looks) // 2, 4)
    within = min(t, oldest) * np.linspace(0, 1, cells + 1) ** 2
    ages = looks * t + within
    lasting = math.prod(_lasting(life, warning, miss, t, looks, ages) for life, warning in modes)
    present = lasting * np.exp(-rate * ages)
    # Simpson's rule, in the root of the time since the look, which suits early failures too.
    slope = 2 * min(t, oldest) * np.linspace(0, 1, cells + 1)
    running = present @ (slope * np.r_[1, np.tile([4, 2], cells // 2)[:-1], 1]) / (3 * cells)
    failures = present[:, 0] - present[:, -1] - rate * running
    reached = present[:, -1] * (t <= oldest)
    gaps = np.diff(looks[:, 0])
    weights = (np.append(1, gaps) + np.append(gaps, 1)) / 2
    return np.asarray(np.array([running, failures.clip(0), reached]) @ weights)


def _lasting(
    life: Lifetime, warning: float | Lifetime, miss: float, t: float, looks: Array, ages: Array
) -> Array:
    """S for one mode, with a row for each of `looks`."""
    working = life.reliability(ages)
    shares = (np.arange(_WARNINGS) + 0.5) / _WARNINGS
    warnings = warning.quantile(shares) if isinstance(warning, Lifetime) else np.array([warning])
    depth = min(math.ceil(warnings.max() / t), _DEEPEST)
    found = np.zeros_like(working)
    for back in range(depth):
        if (chance := (1 - miss) * miss**back) < 1e-9:
            break
        beyond = life.reliability((looks - back) * t * (looks > back) + warnings)
        seen = np.maximum(working[:, :, None] - beyond[:, None, :], 0).mean(axis=2)
        found += chance * seen * (looks > back)
    return working - found
