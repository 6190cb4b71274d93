"""The default search: start from formulas, then improve by simulation until nothing helps.

Each round races every nearby plan against the current one on the same random numbers, dropping
the hopeless ones early. The winners must then also lower the cost on a separate, fixed set of
replications, which keeps luck in the race from becoming part of the plan.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from maintplan.fleet.approximation import Approximation, AssetChoice
from maintplan.fleet.moves import Move, asset_moves, moved, spare_moves
from maintplan.fleet.simulation import Moments, Purpose, stream
from maintplan.fleet.trials import Genes, Trials

# The most that a race spends on one plan: so many orders for each part, within two ranges.
_ORDERS_A_PART, _ORDERS, _REPLICATIONS = 30_000, (400_000, 1_500_000), (128, 16_384)
_HEATS = 5  # each doubles the replications
_FEW_ASSETS = 4  # up to here, each asset's moves are tried alone
_MOST_ROUNDS = 40
_WORTH_A_ROUND = 2e-4  # of the cost rate


def descend(trials: Trials, seed: int) -> None:
    """Leave the best plan that can be found in `trials`."""
    search = _Descent(trials, seed)
    genes, choices = search.start()
    space = trials.space
    together = len(space.asset_genes) > _FEW_ASSETS
    for number in range(1, _MOST_ROUNDS + 1):
        trials.stage, before = f"round {number}", search.cost
        genes = search.improve(genes, list(spare_moves(space, genes)))
        genes = search.improve(genes, list(asset_moves(space, genes, choices, together)))
        if before - search.cost <= _WORTH_A_ROUND * before:
            break


class _Descent:
    def __init__(self, trials: Trials, seed: int) -> None:
        self.trials, self.seed, self.races = trials, seed, 0
        orders = np.clip(_ORDERS_A_PART * len(trials.layout.parts), *_ORDERS)
        self.replications = int(np.clip(orders / trials.orders, *_REPLICATIONS))

    @property
    def cost(self) -> float:
        return self.trials.history[-1].cost_rate

    def start(self) -> tuple[Genes, list[AssetChoice]]:
        """The better of two approximate plans: one assumes full stock at first, one none."""
        trials = self.trials
        approximation = Approximation(trials.space, trials.check_time)
        trials.best, _ = approximation.solve(0.0, turns=1)
        starts = [approximation.solve(shortage) for shortage in (0.0, 1.0)]
        trials.best = starts[0][0]
        best = self._judge([genes for genes, _ in starts])
        return next(start for start in starts if np.array_equal(start[0], best))

    def _judge(self, plans: list[Genes]) -> Genes:
        """The best plan so far, these included."""
        plans = list({genes.tobytes(): genes for genes in plans}.values())
        costs = self.trials.costs(plans, stream(self.seed, Purpose.JUDGE), self.replications)
        for genes, cost in zip(plans, costs, strict=True):
            self.trials.offer(genes, cost)
        assert self.trials.best is not None
        return self.trials.best

    def improve(self, genes: Genes, moves: list[Move]) -> Genes:
        """Try the race's winners all at once; moves can clash, so also the best half, and so on."""
        winners = self._race(genes, moves)
        sizes = [-(-len(winners) >> n) for n in range(len(winners).bit_length() + 1)]
        return self._judge([moved(genes, winners[:size]) for size in sizes if size])

    def _race(self, genes: Genes, moves: list[Move]) -> list[Move]:
        """The best move of each spare or asset that has one that saves money, best first."""
        self.races += 1
        key = stream(self.seed, Purpose.SCREEN, self.races)
        changes, done = dict.fromkeys(moves, Moments()), 0
        for heat in range(_HEATS, -1, -1):
            count = max(self.replications >> heat, done + 8) - done
            for move, moments in self._heat(genes, list(changes), key, done, count):
                changes[move] = changes[move].merged(moments)
            done += count
            changes = _contenders(changes)
            if all(_bound(change, 4) < 0 for change in changes.values()):
                break
        best: dict[tuple[int, ...], Move] = {}
        for move in sorted(changes, key=lambda move: _bound(changes[move], 0)):
            if _bound(changes[move], 1.5) < 0:
                best.setdefault(move.places, move)
        return list(best.values())

    def _heat(
        self, genes: Genes, moves: list[Move], key: int, first: int, count: int
    ) -> Iterator[tuple[Move, Moments]]:
        """What each move adds to the cost rate.

        One simulation tries a move on every asset at once. Each move is charged the change in
        its own asset's cost, and an even share of the change in the rest.
        """
        if not moves:
            return
        groups = _groups(moves)
        assets = [[move.asset for move in group if move.asset is not None] for group in groups]
        plans = [(moved(genes, group), own) for group, own in zip(groups, assets, strict=True)]
        everyone = list(range(len(self.trials.space.asset_genes)))
        outcomes = self.trials.outcomes([(genes, everyone), *plans], key, first, count)
        base = next(outcomes)
        for group, columns, outcome in zip(groups, assets, outcomes, strict=True):
            own = outcome.own - base.own[:, columns] if columns else np.zeros((count, 1))
            rest = (outcome.cost - base.cost - own.sum(axis=1)) / len(group)
            change = Moments.of(own + rest[:, None])
            for move, mean, squares in zip(
                group, np.ravel(change.mean), np.ravel(change.squares), strict=True
            ):
                yield move, Moments(count, float(mean), float(squares))


def _groups(moves: list[Move]) -> list[list[Move]]:
    """The fewest plans that try all these moves: no two in a plan change the same asset."""
    by_asset = defaultdict(list)
    for move in moves:
        by_asset[move.asset].append(move)
    alone = [[move] for move in by_asset.pop(None, [])]
    return alone + [list(filter(None, group)) for group in zip_longest(*by_asset.values())]


def _bound(change: Moments, errors: float) -> float:
    """The mean change, plus this many standard errors."""
    return float(change.mean + errors * (change.squares / change.count / (change.count - 1)) ** 0.5)


def _contenders(changes: dict[Move, Moments]) -> dict[Move, Moments]:
    """The moves that may yet beat both no change and their rivals for the same genes."""
    to_beat: dict[tuple[int, ...], float] = defaultdict(float)
    for move, change in changes.items():
        to_beat[move.places] = min(to_beat[move.places], _bound(change, 1))
    return {
        move: change
        for move, change in changes.items()
        if (hope := _bound(change, -1.5)) < 0 and hope <= to_beat[move.places]
    }
