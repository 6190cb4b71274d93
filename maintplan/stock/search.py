"""The searches for a stock level and for an order quantity, for many cases at once."""

import math
from collections.abc import Callable

import numpy as np

from maintplan.life.arrays import Array, Mask, Numbers

TIE = 1e-12


def least_level(enough: Callable[[Array], Mask], low: Numbers, high: Array) -> Array:
    """By bisection, the least level above `low` that is enough; `high` is taken to be."""
    for _ in range(math.ceil(math.log2(np.max(high - low, initial=1)))):
        level = np.ceil((low + high) / 2)
        fine = enough(level)
        low, high = np.where(fine, low, level), np.where(fine, level, high)
    return high


def cheapest_packs(
    among: Callable[[Array, Array], Array], low: Array, high: Array, tried: int, passes: int = 20
) -> Array:
    """The cheapest number of packs from `low` to `high`.

    `among` gives the best of `tried` in each range. Each further pass looks round the last best.
    """
    for _ in range(passes):
        best = among(low, high)
        if (high - low < tried).all():
            break
        step = (high / low) ** (1.5 / tried)  # a little more than lay between those tried
        half = np.maximum(np.ceil(best * (step - 1)), (tried - 1) // 2)
        low, high = np.fmax(best - half, low), np.fmin(best + half, high)
    return best


def cheapest_among(cost: Callable[[Array], Array], low: Array, high: Array, tried: int) -> Array:
    """The best of all the numbers in each range, the smallest of a tie. Of a range with more than
    `tried`, as many are taken evenly in their logarithm."""
    steps, low, high = np.arange(tried), low[:, None], high[:, None]
    packs = np.minimum(low + steps, high)
    if (wide := high - low >= tried).any():
        packs = np.where(wide, np.rint(low * (high / low) ** (steps / steps[-1])), packs)
    return first_cheapest(packs, cost(packs))


def first_cheapest(choices: Array, costs: Array) -> Array:
    """In each row, the first of the choices that tie for the least cost."""
    least = costs.min(axis=1, keepdims=True)
    return choices[np.arange(len(choices)), (costs <= least + TIE * np.abs(least)).argmax(axis=1)]
