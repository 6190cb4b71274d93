"""`fit`: from a file of failure records to lifetimes."""

import datetime
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from maintplan.errors import Fault, InputError
from maintplan.files import check_writable, guarding, write_file
from maintplan.fitting.ranking import rank_each
from maintplan.inputs.fits import FitResult, assemble, summaries
from maintplan.inputs.recorded_life import RecordedLife, Wanted, learnt_together
from maintplan.inputs.records.reader import read_records
from maintplan.inputs.records.request import FitRequest
from maintplan.jobs.fit.lives import lives_table
from maintplan.plant.watch import Watch
from maintplan.spelling import option
from maintplan.words import Labels

_SHOWN = 5
_AT_A_TIME = 200  # parts, whose likelihoods are searched together


def fit(
    records: str | os.PathLike[str],
    *,
    distribution: str | None = None,
    shape: float | None = None,
    by_mode: bool = False,
    location: bool = False,
    estimate: str | None = None,
    units: int | None = None,
    part: str | None = None,
    confidence: float = 0.95,
    time_unit: str | None = None,
    columns: Mapping[str, str] | None = None,
    status: Mapping[str, str] | None = None,
    as_of: datetime.date | str | None = None,
    date_order: str | None = None,
    age_unit: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    ages: str | None = None,
    failures: str | os.PathLike[str] | None = None,
    where: str | Sequence[str] | None = None,
    since: datetime.date | str | None = None,
    repaired: bool = False,
    header_row: int | None = None,
    skip_invalid: bool = False,
    lives: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> FitResult:
    """Fit lifetimes to a table of lives, or to a log of events, in a text file or a workbook.

    Args:
        records: The file.
        distribution: One to fit, or "weibull_mixture". By default all five, ranked by AICc.
        shape: A fixed Weibull shape.
        by_mode: Whether to fit each failure mode on its own; by default as a Weibull.
        location: Whether to fit a Weibull with a location, before which nothing fails.
        estimate: "mle", the default; or "bayes", for few failures or none. It fits a Weibull,
            counts silent time, and lets the parts learn from one another.
        units: How many positions the part has, with those that have no row.
        part: The one part to fit. By default each gets its own fit.
        confidence: The level of the bounds.
        time_unit: The unit of the results. By default the file's, or days for dates.
        columns: The header for a role, or "none", as {"time": "Hours"}.
        status: What a word or code means, as {"PM01": "failed", "PM03": "ignored"}.
        as_of: The date of the export, or "last" for each asset's own last row.
        date_order: "dmy", "mdy" or "ymd".
        age_unit: The unit of the file's ages or meter readings.
        decimal: "point" or "comma".
        sheet: A workbook's sheet, by name or number.
        encoding: A text file's encoding.
        ages: "cumulative" if ages run on through an asset's rows, or "separate".
        failures: A second log whose rows are the failures.
        where: Conditions that rows must meet, as ["Plant=A", "Text~seal"].
        since: The date from which the records are complete.
        repaired: Whether a failure is mended, and leaves the age as it was.
        header_row: The header's row, counted from 1.
        skip_invalid: Whether to leave out faulty rows, with a warning.
        lives: A CSV file to write the derived lives to.
        progress: Called with a few words as the parts are fitted.

    Raises:
        InputError: The file cannot be read without guessing, or nothing can be fitted.
    """
    settings = locals()
    request = FitRequest.checked(**{key: settings[key] for key in FitRequest.model_fields})
    if lives is not None:
        _check_lives_file(Path(lives), records, request.failures)
    bayes = request.estimate == "bayes"  # for which one part learns from the others
    read = read_records(Path(records), request, request.time_unit, None if bayes else request.part)
    selected, parts = read.select(request.part, or_silent=bayes), []
    if request.units and selected[1:]:
        raise InputError(
            Fault(f"is for one part; choose it with {option('part')}", option("units"))
        )
    wanted = [Wanted(read, Watch(each, request.units), request.choices) for each in selected]
    learnt = []
    if bayes:
        others = [each for each in read.parts.values() if request.part and each is not selected[0]]
        rest = [Wanted(read, Watch(each), request.choices) for each in others]
        learnt = learnt_together(wanted + rest)[: len(wanted)]
    for done in range(0, len(selected), _AT_A_TIME):
        if progress:
            progress(f"fitting part {done + 1:,} of {len(selected):,}")
        some = slice(done, done + _AT_A_TIME)
        fitted = learnt[some] if learnt else _most_likely(wanted[some], request.confidence)
        parts += summaries(fitted, request.confidence)
    result = assemble(read, parts, request.confidence)
    if not result.fits:
        raise InputError(*(Fault(why, str(records)) for why in result.warnings[:_SHOWN]))
    if lives is not None:
        write_file(Path(lives), lives_table(selected, read.time_unit))
    return result


def _most_likely(wanted: Sequence[Wanted], confidence: float) -> list[RecordedLife]:
    (read, _, choices), watches = wanted[0], [each.watch for each in wanted]
    seen = [watch.history.seen for watch in watches]
    rankings = rank_each(seen, choices, Labels(read.time_unit), confidence)
    return [RecordedLife(read, *pair) for pair in zip(watches, rankings, strict=True)]


def _check_lives_file(path: Path, *inputs: str | os.PathLike[str] | None) -> None:
    if path.suffix.lower() in (".xlsx", ".xls", ".ods", ".json"):
        raise InputError(Fault("the lives are written as CSV; name a .csv file", option("lives")))
    with guarding(*inputs):
        check_writable(path)
