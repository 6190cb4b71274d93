"""Demand in a lead time when each position is replaced by its own age, or on failure.

Arrays have one entry a case, and the numbers of the life and the prices one row a case.
"""

import numpy as np

from maintplan.life import lattice
from maintplan.life.arrays import Array, Numbers, Spectrum
from maintplan.life.base import Lifetime
from maintplan.life.counts import MOST_RENEWALS, NEGLIGIBLE, Length, from_tails, renewal_counts
from maintplan.policies.base import Cases, Prices


def replacement_counts(
    life: Lifetime, prices: Prices, cases: Cases, cells: int
) -> tuple[Array, Array]:
    """The chances of each number of replacements: after one at a position, and at a random time.

    A spare is drawn as its replacement starts, so that stop precedes the next life.
    """
    interval, lead_time = cases.interval[:, None], cases.lead_time
    r, running = life.reliability(interval), life.running_time(interval)
    planned, failed = prices.preventive_downtime, prices.corrective_downtime
    x = lead_time[:, None] * np.arange(cells + 2) / cells

    def after(stop: Numbers) -> tuple[Array, Array]:
        """E[min(stop + service, x)], and its part from services that reach the interval."""
        age = np.maximum(x - stop, 0.0)
        whole = x - age + np.minimum(life.running_time(age), running)
        return whole, r * np.minimum(x, stop + interval)

    after_failure = after(failed)
    after_planned = after_failure if np.all(planned == failed) else after(planned)
    first = Length(
        r * after_planned[0] + (1 - r) * after_failure[0],
        [(planned + interval, r * r), (failed + interval, (1 - r) * r)],
    )
    later = Length(
        after_failure[0] - after_failure[1] + after_planned[1], [(planned + interval, r)]
    )
    mean = running + planned * r + failed * (1 - r)
    return renewal_counts(first, later, mean, x)


def unforeseen_counts(
    life: Lifetime, prices: Prices, cases: Cases, cells: int
) -> tuple[Array, Array]:
    """As `replacement_counts`, less those that the calendar showed at the window's start.

    A window is n intervals t and a remainder. A part of age a shows n replacements in it, or n + 1
    if it is "due": within that remainder of t. Only failures can add to these, so histories with
    none are taken out, and the lattice never blurs a planned date across the window's edge.
    Downtime is spread evenly: it slows the clock.
    """
    t = cases.interval[:, None]
    r, failed, running = life.reliability(t), life.failure_probability(t), life.running_time(t)
    stops = prices.preventive_downtime * r + prices.corrective_downtime * failed
    window = cases.lead_time[:, None] * running / (running + stops)
    n = np.floor(window / t * (1 + 1e-12))
    remainder = np.maximum(window - n * t, 0.0)
    x = window * np.arange(cells + 2) / cells
    edges = np.maximum(x - x[:, 1:2] / 2, 0.0)  # of the cell round each point of the lattice
    ages, due_ages = np.minimum(edges, t), np.minimum(edges, remainder)
    inside = np.append(np.ones(cells), 0.5)

    def spread(cumulative: Array) -> Spectrum:
        return lattice.transform(np.diff(cumulative))

    # The time to the next replacement has the density R(u)/∫₀ᵗR, of which R(t)/∫₀ᵗR is planned.
    due = spread(life.running_time(t - remainder + due_ages) / running)
    not_due = spread(life.running_time(ages) / running) - due
    due_planned = spread(r * due_ages / running)
    not_due_planned = spread(r * ages / running) - due_planned
    cycle, planned = Length(life.running_time(np.minimum(x, t)), [(t, r)]).transforms(x)
    every = (not_due + due * cycle) * cycle**n
    unfailed = (not_due_planned + due_planned * planned) * planned**n

    # Back from a failure, j more were unforeseen if n + j cycles fit the window, and one further
    # cycle still leaves their sum below (n + 1)·t.
    own = spread(life.failure_probability(ages) / np.maximum(failed, 1e-300)) * cycle**n
    early = np.clip((n * t - edges[:, :-1]) / np.diff(edges), 0.0, inside)
    short = life.failure_probability(np.clip((n + 1) * t - x[:, :-1], 0.0, t)) * inside + r * early
    ended, own_ended = lattice.weigher(inside), lattice.weigher(short).T
    tails = []
    for _ in range(100 * MOST_RENEWALS):
        tails.append([(own * own_ended).sum(axis=1).real, ((every - unfailed) @ ended).real])
        if np.max(tails[-1]) < NEGLIGIBLE:
            break
        own, every, unfailed = own * cycle, every * cycle, unfailed * planned
    after_failure, at_random = from_tails(np.clip(np.transpose(tails, (1, 2, 0)), 0.0, 1.0))
    return after_failure, at_random
