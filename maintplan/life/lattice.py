"""Sums of independent lives, on an even grid.

A life is spread over its two neighbouring grid points so that its mean is kept, which leaves an
error of order step². Sums become products under a Fourier transform. The sequences are damped
first, so that what lies past the end of the grid does not wrap round onto its start.
"""

from functools import cache

import numpy as np

from maintplan.life.arrays import Array, Numbers, Spectrum

_PADDING = 4
_WRAP = 1e-13


def masses(limited_mean: Array, step: Numbers) -> Array:
    """P(X = j·step) for j = 0..n, from E[min(X, x)] at x = 0, step, ..., (n + 1)·step."""
    beyond = (limited_mean[..., 1:] - limited_mean[..., :-1]) / step
    mass: Array = -beyond
    mass[..., 0] += 1.0
    mass[..., 1:] += beyond[..., :-1]
    return mass


@cache
def _damping(cells: int) -> Array:
    return np.exp(np.log(_WRAP) / (_PADDING * cells) * np.arange(cells + 1, dtype=float))


def transform(mass: Array) -> Spectrum:
    cells = mass.shape[-1] - 1
    return np.fft.rfft(mass * _damping(cells), _PADDING * cells)


def cumulative(transformed: Spectrum) -> Array:
    """Back from a transform to the total mass below each grid point, with half of that on it."""
    cells = (transformed.shape[-1] - 1) * 2 // _PADDING
    mass = np.fft.irfft(transformed)[..., : cells + 1] / _damping(cells)
    return np.cumsum(mass, axis=-1) - mass / 2


def weigher(weights: Array) -> Spectrum:
    """The vector w for which (transform(mass) @ w).real is mass @ weights."""
    cells = weights.shape[-1] - 1
    vector = np.fft.rfft(weights / _damping(cells), _PADDING * cells).conj()
    vector[..., 1:-1] *= 2
    return vector.T / (_PADDING * cells)
