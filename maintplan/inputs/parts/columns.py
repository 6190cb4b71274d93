"""Opening a parts list, and finding the config key that each column holds."""

from collections.abc import Collection, Sequence
from pathlib import Path

from maintplan.errors import Fault, InputError
from maintplan.inputs.parts import roles
from maintplan.inputs.parts.cells import Setting, read_cells
from maintplan.inputs.parts.units import key_and_usable_unit
from maintplan.inputs.tables import Reader, TableOptions, column
from maintplan.inputs.tables.units import is_headed
from maintplan.inputs.tables.vocabulary import section, word_key
from maintplan.inputs.values import Text
from maintplan.spelling import option
from maintplan.words import closest, quoted, some_names

_EXAMPLES = "Units (the number in service), Lead time or spares.pack_size"
_NO_SETTINGS = {role.name for role in (*roles.PLACES, roles.VENDOR)}
_ONE_BY_ONE = 3  # unknown headers that each get a line of their own


class ListOptions(TableOptions):
    """A key of `columns` is any header that a list may have, with its unit if it needs one."""

    ignore: tuple[Text, ...] = ()


class ListReader(Reader[ListOptions]):
    def __init__(
        self, path: Path, options: ListOptions, optional: Collection[str], more: Sequence[Path] = ()
    ) -> None:
        given = dict(options.columns or ())
        keys = {name: _key_of(name, header) for name, header in given.items()}
        self._units = {key: roles.unit_in(name) for name, key in keys.items()}
        by_key = options.model_copy(update={"columns": {keys[n]: h for n, h in given.items()}})
        super().__init__(path, by_key, roles.setting_roles(), optional=optional, more=more)

    def settings(self, currency: str) -> list[Setting]:
        """The columns that hold settings, with their cells."""
        self.find_columns()
        found: dict[str, Setting] = {}
        for role, x in sorted(self.roles.items(), key=lambda pair: pair[1]):
            if role in _NO_SETTINGS:
                continue
            header = self.headers[x]
            try:
                unit = self._units.get(role) or roles.unit_in(header)
                key, unit = key_and_usable_unit(role, unit, currency)
            except ValueError as error:
                self.ask(str(error), role)
                continue
            if key in found:
                rival = f"gives {key}, as {quoted(found[key].header)} does"
                self.ask(f"{rival}; pass over one, as in {option('ignore', [header])}", role)
            found[key] = Setting(key, header, unit, x)
        if "name" not in found:
            self.ask(f"no column names the parts; add one headed Name, or give {column('name')}")
        return read_cells(self, list(found.values()), currency)

    def find_columns(self) -> None:
        ignored = set(map(word_key, self.options.ignore)) - {""}
        self.passed_over |= {x for x in self.unused if word_key(self.headers[x]) in ignored}
        vague = {x for x in self.unused if roles.is_vague(self.column(x))}
        remarks = {x for x in self.unused if is_headed(self.headers[x], "remark")}
        self.passed_over |= vague | remarks
        self.assign(*roles.setting_roles(), *roles.PLACES)
        unknown = [
            x
            for x in sorted({*self.unused, *vague} - self.filtered)
            if (x in vague or not roles.is_remark(self.headers[x]))
            and not self._is_replaced(self.headers[x])
        ]
        if "*" not in self.options.ignore:
            self._ask_about([self.headers[x] for x in unknown])

    def _is_replaced(self, header: str) -> bool:
        """Whether the key that this header gives has another column."""
        role = roles.role_of(header)
        return bool(role and role.name in {*self.roles, *self.chosen}) or any(
            place.name in self.chosen and place.terms and place.suits(header)
            for place in roles.PLACES
        )

    def _ask_about(self, unknown: list[str]) -> None:
        """A misspelt header must not fall back on a default."""
        guesses = {header: closest(header, _spellings()) for header in unknown}
        alone = unknown if len(unknown) <= _ONE_BY_ONE else list(filter(guesses.get, unknown))
        everything = option("ignore", ["*"])
        for header in alone:
            guess = guesses[header]
            hint = (
                f"did you mean '{guess}'? If not," if guess else f"use one such as {_EXAMPLES}, or"
            )
            self.ask(
                f"{header}: unknown header; {hint} give its key with {column('KEY', header)}, or "
                f"pass over it with {option('ignore', [header])}"
                + (f", or over all that are unknown with {everything}" if unknown[1:] else "")
            )
        if rest := [header for header in unknown if header not in alone]:
            self.ask(
                f"unknown headers: {some_names(rest, 40)}. Give the key of any that a plan needs "
                f"with {column('KEY')}, and pass over the others with {everything}"
            )


def _spellings() -> list[str]:
    terms = section("headers")
    found = (
        (*role.words, *(w for t in role.terms.split() for w in terms[t]))
        for role in roles.setting_roles()
    )
    return [word.replace("_", " ") for words in found for word in words]


def _key_of(name: str, header: str) -> str:
    if name.strip().lower() in _NO_SETTINGS:
        return name.strip().lower()
    if role := roles.role_of(name):
        return role.name
    guess = closest(name, _spellings())
    remedy = f"did you mean '{guess}'?" if guess else f"use one such as {_EXAMPLES}"
    raise InputError(Fault(f"{quoted(name)} is not a key; {remedy}", column(name, header)))
