"""Shocks that arrive at rate·exp(growth·u), u being the time since the last replacement."""

import numpy as np
from scipy import special

from maintplan.life.base import Array, Values
from maintplan.life.integral import reliability_integral
from maintplan.policies.base import Policy

SHORTCUT = "shocks are charged for the whole interval, even after a failure"


def shock_cost(policy: Policy, t: Array, price: float, working: int = 1) -> Values:
    """The mean cost of one unit's shocks in a cycle, charged while `working` units all work.

    Exact: price·∫₀ᵗλ·R^working. Published (Khorshidvand et al. 2014, eq 2): price·∫₀ᵗλ.
    """
    shocks = policy.shocks
    if shocks is None or not price * shocks.rate:
        return 0.0
    if policy.published:
        forever = -1 / shocks.growth if shocks.growth < 0 else np.inf
        exposure = np.where(np.isinf(t), forever, t * special.exprel(shocks.growth * t))
    else:
        exposure = reliability_integral(policy.life, working, shocks.growth).up_to(t)
    return price * shocks.rate * exposure
