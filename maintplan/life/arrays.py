"""Array types, and stacking: many parts as one object whose numbers are arrays.

A lifetime, a policy or a set of terms is a frozen dataclass of numbers and of other such
dataclasses. Stacking follows every field, so a new one needs no code here.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import fields, is_dataclass
from functools import cache, wraps
from operator import attrgetter
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Rows: TypeAlias = NDArray[np.intp]
Numbers: TypeAlias = float | Array
"""One number, or one for each case. A function of them returns an Array, if of no dimensions."""
Truths: TypeAlias = bool | np.bool_ | Mask
Spectrum: TypeAlias = NDArray[np.complex128]
Index: TypeAlias = int | np.intp | slice | Rows | Mask | list[int] | tuple[slice, None]

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Array])

ignore_float_errors = np.errstate(all="ignore")
"""For formulas in which overflow to infinity and underflow to 0 are meaningful."""


def _is_number(value: object) -> bool:
    return isinstance(value, float | int | np.ndarray) and not isinstance(value, bool)


def _names(value: Any) -> Iterable[str]:
    kind: Any = type(value)
    return _field_names(kind)


@cache
def _field_names(kind: Any) -> list[str]:
    return [field.name for field in fields(kind)] if is_dataclass(kind) else []


def combine(things: Sequence[T], join: Callable[[Sequence[Any]], Any]) -> T:
    """One object laid out like these, with `join` of their numbers in each field."""
    first: Any = things[0]
    if _is_number(first):
        return cast(T, join(things))
    if isinstance(first, tuple):
        return cast(T, tuple(combine(items, join) for items in zip(*things, strict=True)))
    if names := _names(first):
        return cast(
            T, type(first)(**{n: combine(list(map(attrgetter(n), things)), join) for n in names})
        )
    return things[0]


def stack(things: Sequence[T], repeats: int | Rows = 1) -> T:
    """The things as one, each taking `repeats` entries of the arrays."""
    return combine(things, lambda numbers: np.repeat(np.array(numbers, float), repeats))


def take(thing: T, rows: Index) -> T:
    """These entries of a stacked object; a number that all entries share stays as it is."""
    return combine([thing], lambda found: found[0][rows] if np.ndim(found[0]) else found[0])


def plain_numbers(thing: T) -> T:
    """The same thing, with Python's floats in place of numpy's."""
    return combine([thing], lambda found: float(found[0]))


def layouts(things: Sequence[Any]) -> list[Hashable]:
    """A key for each thing. Those with equal keys differ only in numbers, and can be stacked."""
    kinds = set(map(type, things))
    first = things[0]
    if all(issubclass(kind, float) or kind is int for kind in kinds):
        return [None] * len(things)
    if len(kinds) > 1:
        of_kind = {k: iter(layouts([t for t in things if type(t) is k])) for k in kinds}
        return [next(of_kind[type(thing)]) for thing in things]
    if isinstance(first, tuple):
        return [tuple(layouts(thing)) if thing else () for thing in things]
    if not (names := _names(first)):
        return [(thing,) for thing in things]
    columns = (layouts(list(map(attrgetter(name), things))) for name in names)
    return list(zip([type(first)] * len(things), *columns, strict=True))


def part_by_part(function: F) -> F:
    """Let `function(thing, t)`, which needs plain numbers in `thing`, take a stacked one too."""

    @wraps(function)
    def each(thing: Any, t: Numbers) -> Array:
        numbers = list(_numbers(thing))
        if not any(map(np.ndim, numbers)):
            return function(thing, t)
        table = np.stack(np.broadcast_arrays(*numbers), axis=-1)
        parts, owner = np.unique(table.reshape(-1, len(numbers)), axis=0, return_inverse=True)
        owner, t = np.broadcast_arrays(owner.reshape(table.shape[:-1]), t)
        order = np.argsort(owner, axis=None, kind="stable")
        times = np.split(t.ravel()[order], np.cumsum(np.bincount(owner.ravel()))[:-1])
        alone = (_with_numbers(thing, iter(part)) for part in parts.tolist())
        result = np.concatenate(list(map(function, alone, times)))[np.argsort(order)]
        return result.reshape(t.shape + result.shape[1:])

    return cast(F, each)


def _numbers(thing: Any) -> Iterator[Numbers]:
    if _is_number(thing):
        yield thing
    for item in thing if isinstance(thing, tuple) else (getattr(thing, n) for n in _names(thing)):
        yield from _numbers(item)


def _with_numbers(thing: T, numbers: Iterator[float]) -> T:
    return combine([thing], lambda _: next(numbers))
