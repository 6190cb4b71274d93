"""Which failure mode dominates at a plan's interval."""

import math
from collections.abc import Sequence

import numpy as np

from maintplan.jobs.part.results import ModeShare, finite
from maintplan.life import CompetingModes
from maintplan.policies.base import Policy
from maintplan.policies.inspected import Inspected
from maintplan.policies.inspection import Inspection
from maintplan.words import Labels, percent, quoted


def mode_shares(policy: Policy, interval: float) -> tuple[ModeShare, ...]:
    """Nothing unless the life has competing modes. An interval between looks limits no age."""
    life = policy.life
    if not isinstance(life, CompetingModes):
        return ()
    if isinstance(policy, Inspection) and policy.by_mode and interval < math.inf:
        return ()  # the looks catch each mode's failures in their own measure
    age = math.inf if isinstance(policy, Inspected) else interval
    caused = np.nan_to_num(life.failure_shares(age))
    rates = life.hazard_shares(age) if age < math.inf else np.full(len(caused), np.nan)
    shares = map(ModeShare, life.names, map(finite, rates.tolist()), caused.tolist())
    return tuple(sorted(shares, key=lambda s: (-(s.hazard_share or 0), -s.failure_share)))


def dominant_mode(shares: Sequence[ModeShare], interval: float | None, labels: Labels) -> str:
    first, most = shares[0], max(shares, key=lambda share: share.failure_share)
    caused = percent(round(most.failure_share, 3), 0)
    if not most.failure_share:
        return "No mode can strike before the interval ends."
    if first.hazard_share is None or interval is None:
        return f"The mode {quoted(most.mode)} dominates: it causes {caused} of the failures."
    who = "It" if most is first else quoted(most.mode)
    return (
        f"At {labels.time(interval, 4)} the mode {quoted(first.mode)} dominates, with "
        f"{percent(round(first.hazard_share, 3), 0)} of the failure rate. {who} causes {caused} of "
        "the failures before that age."
    )
