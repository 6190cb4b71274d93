"""The genetic algorithm of Wang and Djurdjanovic (2018), section 3."""

from dataclasses import dataclass

import numpy as np

from maintplan.errors import Fault, InputError
from maintplan.fleet.search.trials import Genes, Trials
from maintplan.fleet.simulation.measure import Purpose, stream_key
from maintplan.life.arrays import Array
from maintplan.spelling import option


@dataclass(frozen=True)
class GeneticSettings:
    """The defaults are those of the paper's Table A5.

    Each of `runs` breeds `population` plans, priced on `replications` each, for `generations` or
    until `stall` in a row bring no better plan. `crossover` is the chance that a pair is crossed,
    and `mutation` the chance that a gene moves.
    """

    population: int = 60
    generations: int = 500
    stall: int = 30
    crossover: float = 0.6
    mutation: float = 0.05
    runs: int = 5
    replications: int = 100

    def __post_init__(self) -> None:
        faults = []
        for name, value in vars(self).items():
            low, high = (0, 1) if name in ("crossover", "mutation") else (1, 100_000)
            if not low <= value <= high:
                message = f"must be from {low} to {high:,}, not {value}"
                faults.append(Fault(message, option(f"genetic.{name}")))
        if faults:
            raise InputError(*faults)


def evolve(trials: Trials, seed: int, settings: GeneticSettings) -> None:
    """Leave the best plan of all the runs in `trials`."""

    def fitness_costs(population: Genes) -> Array:
        return np.array(trials.judge(list(population), seed, settings.replications))

    space = trials.space
    for run in range(settings.runs):
        rng = np.random.default_rng(stream_key(seed, Purpose.BREED, run))
        population = rng.integers(space.sizes, size=(settings.population, len(space.sizes)))
        costs, stalled = fitness_costs(population), 0
        for generation in range(1, settings.generations + 1):
            trials.stage = f"run {run + 1} of {settings.runs}, generation {generation}"
            parents = population[select(costs, rng)]
            children = cross(parents, space.portions, settings.crossover, rng)
            children = mutate(children, space.sizes, settings.mutation, rng)
            record = costs.min()
            population, costs = survivors(population, costs, children, fitness_costs(children))
            stalled = 0 if costs.min() < record else stalled + 1
            if stalled == settings.stall:
                break


def select(costs: Array, rng: np.random.Generator) -> Genes:
    """N pairs of parents, with chances in proportion to fitness, which is 1 / cost."""
    fitness = 1 / np.maximum(costs, 1e-300)
    return rng.choice(len(costs), size=(len(costs), 2), p=fitness / fitness.sum())


def cross(parents: Genes, portions: list[slice], rate: float, rng: np.random.Generator) -> Genes:
    """Two children of each pair. Each portion is cut at one point, and its halves dealt out."""
    pairs = len(parents)
    swapped = np.zeros((pairs, parents.shape[2]), bool)
    for portion in portions:
        size = portion.stop - portion.start
        cut = rng.integers(1, max(size, 2), size=(pairs, 1))
        swapped[:, portion] = (np.arange(size) >= cut) ^ (rng.random((pairs, 1)) < 0.5)
    swapped &= rng.random((pairs, 1)) < rate
    first, second = parents[:, 0], parents[:, 1]
    return np.vstack([np.where(swapped, second, first), np.where(swapped, first, second)])


def mutate(children: Genes, sizes: Genes, rate: float, rng: np.random.Generator) -> Genes:
    """Move some genes to an adjacent candidate; from either end, that is inwards."""
    step = rng.choice([-1, 1], size=children.shape) * (rng.random(children.shape) < rate)
    outside = (children + step < 0) | (children + step >= sizes)
    return np.asarray(np.clip(children + np.where(outside, -step, step), 0, sizes - 1))


def survivors(
    parents: Genes, costs: Array, children: Genes, child_costs: Array
) -> tuple[Genes, Array]:
    """The N fittest of the children, and of the best parent if it beats them all."""
    if costs.min() < child_costs.min():
        children = np.vstack([children, parents[costs.argmin()]])
        child_costs = np.append(child_costs, costs.min())
    fittest = np.argsort(child_costs, kind="stable")[: len(parents)]
    return children[fittest], child_costs[fittest]
