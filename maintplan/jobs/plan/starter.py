"""A first plant.yaml for a folder of exports: what was recognised, and what is still to say."""

import json
import os
import re
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from maintplan.errors import Fault, InputError
from maintplan.inputs.exports import opening, questions
from maintplan.inputs.exports.file_names import matching_files, pattern_of
from maintplan.inputs.exports.opening import AnyReader
from maintplan.inputs.exports.questions import Question
from maintplan.inputs.exports.spec import Files
from maintplan.inputs.exports.survey import FoundTable, survey
from maintplan.inputs.tables.money import distinct_currencies
from maintplan.jobs.plant.items import Progress
from maintplan.words import count, flow_yaml, listing, quoted, yaml_scalar

_WIDTH = 100
_NEEDED = {"price": "spares.unit_price", "lead_time": "spares.lead_time"}

Answers = Mapping[tuple[str, ...], str]


@dataclass
class Starter:
    """`paths` are as plant.yaml is to name them. `remarks` say, by kind, what was recognised or
    what went wrong, and `faulty` are the kinds for which it is the second."""

    tables: dict[str, list[FoundTable]]
    unused: list[tuple[str, str]]
    paths: dict[str, list[str]] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)
    faulty: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    currency: str = ""

    def text(self, answers: Answers) -> str:
        return "".join(f"{line}\n" for line in self._lines(answers))

    def _lines(self, answers: Answers) -> Iterator[str]:
        if any(question.path not in answers for question in self.questions):
            yield "# Answer each line with a question mark. To take a proposal, delete the mark."
        yield f"currency: {yaml_scalar(self.currency)}" if self.currency else "# currency: USD"
        yield "\nfiles:"
        for kind, paths in self.paths.items():
            yield from _comment(self.remarks[kind], "  ")
            names = ", ".join(map(_text, paths))
            keys = [f"path: [{names}]" if paths[1:] else f"path: {names}"]
            if sheet := self.tables[kind][0].sheet:
                keys.append(f"sheet: {_text(sheet)}")
            own = list(self._answer_lines(("files", kind), answers))
            yield from (
                [f"  {kind}:", *(f"    {key}" for key in keys), *own]
                if own
                else [f"  {kind}: {{{', '.join(keys)}}}"]
            )
        for name, why in self.unused:
            yield from _comment(f"{name} is not used: {why}.", "  ")
        for key, about in (("lost_production", "While an asset stands"), ("spares", "Stock")):
            if lines := list(self._answer_lines((), answers, key)):
                yield from (f"\n# {about}.", *lines)
        yield "\n# The hours for planned work. Without them, all that is due is listed at once."
        yield "# crew: 60 h/week"
        yield "\n# What you know better than the files: any key of a part's config, by item."
        yield "# parts:\n#   ITEM: {interval: 12 months, limits: {reliability: {min: 0.95}}}"

    def _answer_lines(
        self, under: tuple[str, ...], answers: Answers, key: str = ""
    ) -> Iterator[str]:
        """With a line before them for each section that they are in."""
        start, section = (*under, key) if key else under, under
        for question in self.questions:
            if (path := question.path)[: len(start)] != start:
                continue
            if path[:-1] != section:
                section = path[:-1]
                yield "  " * (len(section) - 1) + f"{section[-1]}:"
            value = _text(answers[path]) if path in answers else f"{question.proposal}?"
            line = "  " * len(section) + f"{_text(path[-1])}: {value}"
            yield f"{line:<28} # {_plain(question.about)}"


def _text(value: str) -> str:
    """As YAML reads it back."""
    is_bare = re.fullmatch(r"[\w.][-\w./%* ]*(?<! )", value) and value.lower() != "null"
    return value if is_bare else json.dumps(value, ensure_ascii=not value.isprintable())


def _plain(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _comment(text: str, indent: str) -> list[str]:
    start = f"{indent}# "
    return textwrap.wrap(_plain(text), _WIDTH, initial_indent=start, subsequent_indent=start)


def starter_for(folder: Path, target: Path, progress: Progress) -> Starter:
    """`target` is where plant.yaml is to be written."""
    found = Starter(*survey(folder, progress))
    if "orders" not in found.tables and not {"items", "movements"} <= found.tables.keys():
        seen = [f"{tables[0].name} as {kind}" for kind, tables in found.tables.items()]
        message = "a plan needs work orders, or else a list of items and their movements. "
        message += f"Recognised: {listing(seen)}" if seen else "No export was recognised"
        unused = (Fault(why, name) for name, why in found.unused[:10])
        raise InputError(
            Fault(message + "; export those with their usual headers", str(folder)), *unused
        )
    readers = {}
    for kind, tables in found.tables.items():
        progress(f"reading {tables[0].name}")
        found.paths[kind] = _paths(tables, target.parent)
        if reader := _recognised(found, kind, tables):
            readers[kind] = reader
            found.questions += questions.place_question(kind, reader)
        if reader and kind in ("orders", "movements"):
            found.questions += (
                questions.order_types if kind == "orders" else questions.movement_types
            )(reader)
    if "orders" in found.tables or "bom" in found.tables:
        found.questions += questions.lost_production(readers.get("assets"))
    if items := readers.get("items"):
        found.questions += questions.stock_costs(
            [h for each in readers.values() for h in each.headers]
        )
        currencies = distinct_currencies(set(items.texts("currency")))
        found.currency = currencies[0] if len(currencies) == 1 else ""
    return found


def _recognised(found: Starter, kind: str, tables: list[FoundTable]) -> AnyReader | None:
    settings = {"path": [str(table.path) for table in tables], "sheet": tables[0].sheet}
    export = getattr(Files.model_validate({"orders": settings, kind: settings}), kind)
    try:
        with opening.reading(kind):
            opening.check_size(kind, export.path)
            reader = questions.opened(kind, export)
    except InputError as error:
        found.remarks[kind] = f"To be mended: {error.faults[-1].message}."
        found.faulty.append(kind)
        return None
    if kind == "items" and (
        lacking := [n for n, key in _NEEDED.items() if key not in reader.roles]
    ):
        setting = flow_yaml(dict.fromkeys(lacking, "HEADER"), str)
        found.remarks[kind] = (
            f"To be mended: no column was found for the {listing(lacking)}; "
            f"give `files.items.columns: {setting}`."
        )
        found.faulty.append(kind)
        return reader
    roles = sorted(reader.roles.items(), key=lambda pair: pair[1])
    columns = (f"{role.removeprefix('spares.')} {quoted(reader.headers[x])}" for role, x in roles)
    found.remarks[kind] = f"{count(reader.size, 'row')}: {', '.join(columns)}."
    return reader


def _paths(tables: list[FoundTable], folder: Path) -> list[str]:
    """A date in the names gives way to a *, so that the next export is found too."""
    try:
        names = [Path(os.path.relpath(table.path, folder)) for table in tables]
    except ValueError:  # on another drive
        names = [table.path.absolute() for table in tables]
    patterns = {name.with_name(pattern_of(name.name)).as_posix() for name in names}
    if len(patterns) == 1 and set(map(Path, matching_files(min(patterns), folder))) == set(names):
        return list(patterns)
    return [name.as_posix() for name in names]
