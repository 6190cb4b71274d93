"""The changes to a plan that the default search tries."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from maintplan.fleet.approximation import AssetChoice
from maintplan.fleet.trials import Genes, Space


@dataclass(frozen=True)
class Move:
    """New values for the genes at `places`, which are all those of one spare or one asset.

    `asset` is set where the move can be tried beside other assets' moves.
    """

    places: tuple[int, ...]
    values: tuple[int, ...]
    asset: int | None = None


def moved(genes: Genes, moves: Iterable[Move]) -> Genes:
    genes = genes.copy()
    for move in moves:
        genes[list(move.places)] = move.values
    return genes


def _near(index: int, size: int) -> list[int]:
    """Candidates 1, 3, 9, ... places either way, and both ends."""
    steps = [3**n for n in range(7)]
    reached = (min(max(index + sign * step, 0), size - 1) for step in steps for sign in (-1, 1))
    return [other for other in dict.fromkeys(reached) if other != index]


def _beside(index: int, size: int) -> list[int]:
    return [other for other in (index - 1, index + 1) if 0 <= other < size]


def spare_moves(space: Space, genes: Genes) -> Iterator[Move]:
    """Another reorder point; another order quantity, alone or with the next reorder point."""
    options = space.fleet.options
    points, quantities = len(options.reorder_point), len(options.order_quantity)
    for places in space.spare_genes:
        point, quantity = now = tuple(genes[places].tolist())
        rules = [
            *((other, quantity) for other in _near(point, points)),
            *((point, other) for other in _near(quantity, quantities)),
            *((y, z) for y in _beside(point, points) for z in _near(quantity, quantities)),
        ]
        # Where nothing is stocked, the order quantity makes no difference.
        distinct = dict.fromkeys((y, z if options.reorder_point[y] >= 0 else 0) for y, z in rules)
        yield from (Move(tuple(places), rule) for rule in distinct if rule != now)


def asset_moves(
    space: Space, genes: Genes, choices: list[AssetChoice], together: bool
) -> Iterator[Move]:
    for asset, (places, choice) in enumerate(zip(space.asset_genes, choices, strict=True)):
        now = tuple(genes[places].tolist())
        for values in dict.fromkeys(_asset_settings(now, space.sizes[places].tolist(), choice)):
            if values != now:
                yield Move(tuple(places), values, asset if together else None)


def _asset_settings(
    now: tuple[int, ...], sizes: list[int], choice: AssetChoice
) -> Iterator[tuple[int, ...]]:
    """One gene changed; all triggers shifted; a speed and quality with the triggers that suit."""
    for place, size in enumerate(sizes):
        yield from ((*now[:place], i, *now[place + 1 :]) for i in _near(now[place], size))
    speed, quality, *triggers = now
    for shift in (-1, 1, max(sizes)):
        shifted = zip(triggers, sizes[2:], strict=True)
        yield speed, quality, *(min(max(i + shift, 0), size - 1) for i, size in shifted)
    for u in (speed, *_beside(speed, sizes[0])):
        for v in (quality, *_near(quality, sizes[1])):
            yield u, v, *choice.triggers[u, v].tolist()
