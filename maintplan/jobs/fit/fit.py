"""`fit`: from a file of failure records to lifetimes."""

import datetime
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from maintplan.errors import Fault, InputError
from maintplan.files import check_writable, guarding, write_file
from maintplan.fitting.ranking import rank_each
from maintplan.inputs.fits import FitResult, assemble, summaries
from maintplan.inputs.records.reader import read_records
from maintplan.inputs.records.request import FitRequest
from maintplan.jobs.fit.lives import lives_table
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
    read = read_records(Path(records), request, request.time_unit, request.part)
    selected, parts = read.select(request.part), []
    for done in range(0, len(selected), _AT_A_TIME):
        if progress:
            progress(f"fitting part {done + 1:,} of {len(selected):,}")
        some = selected[done : done + _AT_A_TIME]
        seen, units = [found.seen for found in some], Labels(read.time_unit)
        rankings = rank_each(seen, request.choices, units, request.confidence)
        parts += summaries(list(zip(some, rankings, strict=True)), request.confidence)
    result = assemble(read, parts, request.confidence)
    if not result.fits:
        raise InputError(*(Fault(why, str(records)) for why in result.warnings[:_SHOWN]))
    if lives is not None:
        write_file(Path(lives), lives_table(selected, read.time_unit))
    return result


def _check_lives_file(path: Path, *inputs: str | os.PathLike[str] | None) -> None:
    if path.suffix.lower() in (".xlsx", ".xls", ".ods", ".json"):
        raise InputError(Fault("the lives are written as CSV; name a .csv file", option("lives")))
    with guarding(*inputs):
        check_writable(path)
