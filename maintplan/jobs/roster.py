"""Which rows of a parts list are planned, and why the others are not."""

from collections.abc import Callable, Mapping

from maintplan.errors import Fault, InfeasibleError, InputError, MaintplanError
from maintplan.inputs.build import check_tests_have_a_purpose
from maintplan.inputs.config import Config, StockItem
from maintplan.inputs.parts.reader import PartsList
from maintplan.jobs.catalog_results import Skipped
from maintplan.jobs.part import Part
from maintplan.spelling import option
from maintplan.words import quoted

Progress = Callable[[str], None]


class PlannedRows:
    """The rows still to be planned, and those that had to be left out.

    `parts` have a lifetime, and `stocked` are planned from their issues. The `counted` rows give no
    units, and take them from their log.
    """

    def __init__(self, listed: PartsList, budgeted: bool, skip: bool, progress: Progress) -> None:
        self.source, self.skip = listed.source, skip
        self.parts: dict[int, Part] = {}
        self.stocked: dict[int, StockItem] = {}
        self.skipped: list[Skipped] = []
        self.counted: list[int] = []
        faults: list[Fault] = []
        for index, (name, row, config, found) in enumerate(listed.rows):
            try:
                if config and budgeted and getattr(config.spares, "unit_price", None) is None:
                    raise InputError(
                        Fault(f"missing; {option('budget')} needs it", key="spares.unit_price")
                    )
                if isinstance(config, StockItem):
                    self.stocked[row] = config
                elif config:
                    check_tests_have_a_purpose(config)
                    self.parts[row] = part = Part.of(config, by_name=True)
                    if positions := part.logged_positions:
                        self.parts[row] = part.with_units(positions)
                        self.counted.append(row)
                    if config.lifetime.records:
                        progress(f"fitted {index:,} of {len(listed.rows):,} parts")
            except InputError as error:
                found = tuple(Fault(str(f), f"{self.source} row {row}") for f in error.faults)
            if found:
                faults += found
                self.skipped.append(Skipped(name, row, tuple(map(str, found))))
        if faults and not (skip and (self.parts or self.stocked)):
            raise InputError(*faults)

    @property
    def configs(self) -> dict[int, Config | StockItem]:
        """Of both kinds, in the file's order."""
        rows = sorted((*self.parts, *self.stocked))
        return {row: self.stocked.get(row) or self.parts[row].config for row in rows}

    def drop(
        self, reasons: Mapping[int, str], error: type[MaintplanError] = InfeasibleError
    ) -> None:
        """Leave out the rows that have no plan, if that is allowed."""
        names = {r: (self.stocked.pop(r, None) or self.parts.pop(r).config).name for r in reasons}
        lines = {
            r: f"{self.source} row {r}: {quoted(names[r])}: {why}" for r, why in reasons.items()
        }
        if lines and not (self.skip and (self.parts or self.stocked)):
            raise error("\n".join(lines.values()))
        self.skipped += [Skipped(names[row], row, (line,)) for row, line in lines.items()]
