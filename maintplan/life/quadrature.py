"""Integrals with no closed form."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from maintplan.life.arrays import Array, Rows, ignore_float_errors

_NODES, _WEIGHTS = legendre.leggauss(16)
_AT_A_TIME = 4096  # ages, to bound memory
_EXACT = 1e-11  # the relative size of a series' last terms, at which it is exact
# From a function's values at the nodes to the Legendre series of its integral within a panel.
_INTEGRAL = legendre.legint(np.linalg.inv(legendre.legvander(_NODES, len(_NODES) - 1)), lbnd=-1)


class Integral:
    """The integral of a function between any ages, by a Gauss-Legendre rule on each panel.

    The function must be smooth between neighbouring `edges`, and count for nothing outside them.
    It may give several values, along an axis before those of the ages.
    """

    @ignore_float_errors
    def __init__(self, function: Callable[[Array], Array], edges: Array) -> None:
        self._function, self._edges = function, np.unique(edges[np.isfinite(edges)])
        panels = self._between(self._edges[:-1], self._edges[1:])
        none = np.zeros((*panels.shape[:-1], 1))
        self._before = np.append(none, np.cumsum(panels, axis=-1), axis=-1)
        self._after = np.append(np.cumsum(panels[..., ::-1], axis=-1)[..., ::-1], none, axis=-1)

    def _between(self, start: Array, end: Array) -> Array:
        if np.ndim(start) == 1 and len(start) > _AT_A_TIME:
            pieces = (np.array_split(ends, 1 + len(start) // _AT_A_TIME) for ends in (start, end))
            return np.concatenate(list(map(self._between, *pieces)), axis=-1)
        half = (end - start) / 2
        values = self._function((start + half)[..., None] + half[..., None] * _NODES)
        return np.where(half > 0, values @ _WEIGHTS * half, 0.0)

    @ignore_float_errors
    def up_to(self, t: Array) -> Array:
        index = np.maximum(np.searchsorted(self._edges, t, side="right") - 1, 0)
        end = np.minimum(t, self._edges[-1])
        if np.size(t) > _AT_A_TIME and self._before.ndim == 1:
            return self._before[index] + self._from_series(index, end)
        return self._before[..., index] + self._between(self._edges[index], end)

    def _from_series(self, index: Rows, end: Array) -> Array:
        """From each age's edge to `end`. Very many ages share one polynomial a panel, and need no
        values of the function for themselves."""
        panels, place = np.unique(np.minimum(index, len(self._edges) - 2), return_inverse=True)
        start, half = self._edges[panels], np.diff(self._edges)[panels] / 2
        values = self._function((start + half)[:, None] + half[:, None] * _NODES)
        series, place = _INTEGRAL @ values.T * half, place.reshape(np.shape(index))
        x = (end - start[place]) / half[place] - 1
        within = np.where(end > self._edges[index], legendre.legval(x, series[:, place], False), 0)
        # A function that overflows, or is too steep for its panel, has no such polynomial.
        fits = np.abs(series[-2:]).sum(axis=0) <= _EXACT * half * np.abs(values).min(axis=1)
        rough = ~fits[place]
        within[rough] = self._between(self._edges[index[rough]], end[rough])
        return within

    @ignore_float_errors
    def beyond(self, t: Array) -> Array:
        index = np.minimum(np.searchsorted(self._edges, t), len(self._edges) - 1)
        return self._after[..., index] + self._between(t, self._edges[index])
