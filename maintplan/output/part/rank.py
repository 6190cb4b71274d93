"""The AHP ranking."""

from collections.abc import Iterator

from maintplan.jobs.part.results import Matrices, Ranking
from maintplan.output.common import framed, interval_cell
from maintplan.output.view import Block, Bullets, Text, TextTable, View, lazy_chart
from maintplan.words import column, number

TITLES = {
    "cost_rate": "Cost rate",
    "availability": "Availability",
    "remaining_life": "Life left",
    "reliability": "Reliability",
}
_MATRIX_COLUMNS = 10


def view(result: Ranking) -> View:
    return View(
        blocks=lambda: framed(result.about, blocks(result)),
        data=lambda: result,
        rows=lambda: result.candidates or [{"interval": None, "rank": 1}],
        warnings=result.warnings,
        chart=lazy_chart("scores", "stacked_scores", result) if result.candidates else None,
    )


def blocks(result: Ranking) -> Iterator[Block]:
    labels, candidates, ratios = result.about.labels, result.candidates, result.consistency_ratios
    if not candidates:
        yield from map(Text, result.notes)
        return
    yield Text(f"AHP prefers {labels.interval(candidates[0].interval)}.", "lead")
    rows: list[tuple[str, ...]] = list(
        zip(
            (str(c.rank) for c in candidates),
            (interval_cell(c.interval) for c in candidates),
            column((c.score for c in candidates), 5),
            *(column((c.scores[name] for c in candidates), 3) for name in TITLES),
            strict=True,
        )
    )
    rows.append(("", "Weight", "", *(f"{result.weights[name]:.3f}" for name in TITLES)))
    rows.append(("", "CR", "", *(f"{ratios[name]:.3f}" for name in TITLES)))
    yield TextTable(
        ["Rank", f"Interval\n{labels.times}", "Score", *TITLES.values()], rows, marked=[0]
    )
    notes = ["CR is the consistency ratio of a pairwise matrix; up to 0.1 is acceptable."]
    notes += [*result.notes, "Scores sum to 1, so they depend on which candidates are ranked."]
    if "comparisons" in ratios:
        notes.insert(0, f"The comparisons have a consistency ratio of {ratios['comparisons']:.3f}.")
    yield Bullets(notes)
    if result.matrices:
        yield from _matrices(result.matrices)


def _matrices(matrices: Matrices) -> Iterator[TextTable]:
    names = list(map(interval_cell, matrices.intervals))
    for criterion, matrix in matrices.criteria.items():
        cells = [[f"{v:.2f}" if 0.01 <= v < 1e3 else number(v, 2) for v in row] for row in matrix]
        widest = max(map(len, [*names, *(cell for row in cells for cell in row)])) + 2
        size = max(1, min(_MATRIX_COLUMNS, 82 // widest - 1))
        for start in range(0, len(names), size):
            yield TextTable(
                ["", *names[start : start + size]],
                [[n, *row[start : start + size]] for n, row in zip(names, cells, strict=True)],
                f"{TITLES[criterion]}: how many times better the row is than the column"
                if start == 0
                else f"{TITLES[criterion]}, continued",
            )
