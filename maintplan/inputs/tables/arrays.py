"""From a column of cells to an array of numbers."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from maintplan.inputs.tables.table import Cell
from maintplan.life.arrays import Array

C = TypeVar("C", bound=Cell)


def mapped(cells: Sequence[C], read: Callable[[C], float]) -> Array:
    """`read` of every cell, worked out once for each distinct one."""
    values = {cell: float(read(cell)) for cell in dict.fromkeys(cells)}
    return np.fromiter(map(values.__getitem__, cells), float, len(cells))


def numbers_in(cells: Sequence[Cell], read: Callable[[Cell], float] = float) -> Array:
    """As `mapped`, but quicker for bare numbers, and NaN where `read` raises ValueError."""

    def or_nan(cell: Cell) -> float:
        try:
            return read(cell)
        except ValueError:
            return math.nan

    try:
        return np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return mapped(cells, or_nan)


def rough_numbers(texts: Sequence[str]) -> Array:
    """With any comma as a decimal mark, which is enough to tell what a column holds."""
    return numbers_in([text.replace(",", ".") for text in texts])
