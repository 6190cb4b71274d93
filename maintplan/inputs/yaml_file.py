"""YAML as a Document.

Scalars stay text (or None), and the schema decides what is a number. That avoids YAML's own
guesses: `010` as 8, `1:30` as 90, `no` as False, `1e6` as a string.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from maintplan.errors import Fault, InputError
from maintplan.inputs.document import Document, KeyPath, key_name, thousands_doubts
from maintplan.inputs.text import decode, protect_named, read_bytes, unicode_encoding

MAX_BYTES = 5 << 20
MAX_DEPTH = 32
MAX_VALUES = 500_000

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
_TAGS = (None, "!", *(f"tag:yaml.org,2002:{t}" for t in ("str", "int", "float", "seq", "map")))
_WITH_COMMA = re.compile(r"[-+]?((\d+|[1-9]\d{0,2}(\.\d{3})+),\d[^.]*|\d{1,3},\d{3}\.\d.*)")
# A whole word of high bytes is another script; the pair is UTF-8 in a file that is partly not.
_NOT_WESTERN = re.compile(rb"[\x80-\x84\x86-\x95\x98-\x9f\xa1-\xff]{4}|[\xc2\xc3][\x80-\xbf]")
_TOO_DEEP = f"nested over {MAX_DEPTH} levels deep; flatten it"
_ODD_SPACE = re.compile("[\u00a0\u2007\u202f]")


def read_yaml(path: Path) -> Document:
    """Read a file whose top level is a mapping."""
    raw = read_bytes(path, MAX_BYTES)
    encoding = unicode_encoding(raw) or "cp1252"
    if encoding == "cp1252" and (odd := _NOT_WESTERN.search(raw)):
        line = raw.count(b"\n", 0, odd.start()) + 1
        message = "this is neither UTF-8 nor Windows-1252 text; save the file as UTF-8"
        raise InputError(Fault(message, f"{path}:{line}"))
    text = decode(raw, encoding, str(path))
    if text.startswith("```"):  # pasted with its code fence
        text = re.sub(r"(?m)^```\w*$", "", text)
    reader = _Reader(text, str(path), True)
    data = reader.document()
    if not isinstance(data, dict):
        what = "is empty" if data is None else "does not hold `key: value` lines"
        raise InputError(Fault(f"the file {what}; `maintplan init` writes one", str(path)))
    protect_named(data, path.parent)
    warnings = dict(thousands_doubts(data, (), reader.places, str(path)))
    return Document(data, path, reader.places, reader.faults, warnings)


def read_value(text: str, place: str) -> Any:
    """Read one value typed on the command line; only [...], {...} and quotes are YAML there."""
    text = text.strip()
    if not text.startswith(("[", "{", '"', "'")):
        return None if text in _NULLS else text
    reader = _Reader(text, place, False)
    value = reader.document()
    if reader.faults:
        raise InputError(*reader.faults.values())
    return value


class _Reader:
    """Builds values from parser events, within the limits, noting the line of each key."""

    def __init__(self, text: str, source: str, is_file: bool) -> None:
        self.text, self.source, self.is_file = _ODD_SPACE.sub(" ", text), source, is_file
        self.events: Iterator[Any] = yaml.parse(self.text, Loader=_LOADER)
        self.places: dict[KeyPath, str] = {}
        self.faults: dict[KeyPath, Fault] = {}
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = 0

    def document(self) -> Any:
        found = None
        try:
            for event in self.events:
                if isinstance(event, yaml.NodeEvent):
                    value = self._node(event, ())
                    if found is not None and value is not None:
                        raise self._refuse(event, (), "a second document starts; keep one a file")
                    found = value if found is None else found
        except yaml.MarkedYAMLError as error:
            raise InputError(self._syntax_fault(error)) from None
        except (yaml.YAMLError, UnicodeError):
            bad = re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]", self.text)
            line = self.text.count("\n", 0, bad.start() if bad else 0)
            raise InputError(
                Fault("holds a control character; remove it", self._at(line))
            ) from None
        return found

    def _at(self, line: int) -> str:
        return f"{self.source}:{line + 1}" if self.is_file else self.source

    def _fault(self, event: Any, path: KeyPath, message: str) -> Fault:
        return Fault(message, self._at(event.start_mark.line), key_name(path[:6]))

    def _refuse(self, event: Any, path: KeyPath, message: str) -> InputError:
        return InputError(*self.faults.values(), self._fault(event, path, message))

    def _syntax_fault(self, error: yaml.MarkedYAMLError) -> Fault:
        line = error.problem_mark.line if error.problem_mark else 0
        if "nesting depth" in (error.problem or ""):
            return Fault(_TOO_DEEP, self._at(line))
        remedy = "check the indentation and brackets, and put quotes round text with : or ["
        if "\t" in "".join(self.text.split("\n")[line : line + 1]):
            remedy = "YAML takes spaces, not tabs"
        elif error.context_mark and "flow" in (error.context or ""):
            line = error.context_mark.line
            remedy = "close the bracket that opens here, or put quotes round text"
        return Fault(f"not valid YAML ({error.problem}); {remedy}", self._at(line))

    def _node(self, event: Any, path: KeyPath) -> Any:
        before = self.values
        self.values += 1
        value: Any
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                message = f"*{event.anchor} must follow a complete &{event.anchor}"
                raise self._refuse(event, path, message + "; put quotes round text")
            value, size = self.anchors[event.anchor]
            self.values += size
        elif len(path) > MAX_DEPTH:
            raise self._refuse(event, path, _TOO_DEEP)
        elif event.tag not in _TAGS:
            raise self._refuse(event, path, "YAML tags (!...) are not read; write a plain value")
        elif isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in _NULLS else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(path)
        else:
            value = self._mapping(path)
        if self.values > MAX_VALUES:
            message = f"over {MAX_VALUES:,} values once aliases are expanded; use fewer"
            raise self._refuse(event, path, message)
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self.anchors[event.anchor] = (value, self.values - before)
        return value

    def _sequence(self, path: KeyPath) -> list[Any]:
        items: list[Any] = []
        starts = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            self.places[(*path, len(items))] = self._at(event.start_mark.line)
            items.append(self._node(event, (*path, len(items))))
            starts.append(event)
        # [1,2,3] is a list of three. [0,5, 1], [1,000,2,000], [1,5] and [1,5,3] may well not be.
        pairs = list(pairwise(starts))
        doubtful = not all(_touching(a, b) for a, b in pairs)
        if self.is_file and not doubtful:
            whole = [(len(v), v) for v in items if isinstance(v, str) and v.isdecimal()]
            doubtful = len(pairs) == 1 or whole != sorted(whole)
        for a, b in pairs:
            if _split_number(a, b) and (doubtful or re.match(r"0\d", b.value)):
                self._note_comma(a, b, path)
        return items

    def _mapping(self, path: KeyPath) -> dict[str, Any]:
        items: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        last, last_path = None, path
        while not isinstance(key := next(self.events), yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent):
                raise self._refuse(key, path, "a key must be a plain name")
            here, event = (*path, key.value), next(self.events)
            if _split_number(last, key) and getattr(event, "value", None) == "":
                self._note_comma(last, key, last_path)
                last = key
                continue
            value = self._node(event, here)
            last, last_path = event, here
            if key.value == "<<":
                for other in value if isinstance(value, list) else [value]:
                    if not isinstance(other, dict):
                        raise self._refuse(key, path, "<< takes an alias of a mapping")
                    merged = {**other, **merged}
            elif key.value in items:
                message = f"given twice (first at {self.places[here]}); keep one"
                self.faults[(*here, "twice")] = self._fault(key, here, message)
            else:
                items[key.value] = value
                self.places[here] = self._at(key.start_mark.line if key.start_mark else 0)
        return {**merged, **items}

    def _note_comma(self, a: Any, b: Any, path: KeyPath) -> None:
        message = (
            f"'{a.value},{b.value}' has a decimal comma or a thousands separator; write "
            "numbers like 2.5 and 30000, or add a space if these are two values"
        )
        self.faults.setdefault(path, self._fault(a, path, message))


def _touching(a: Any, b: Any) -> bool:
    """Whether only a comma stands between two values."""
    return bool(
        a.end_mark.line == b.start_mark.line and a.end_mark.column + 1 == b.start_mark.column
    )


def _split_number(a: Any, b: Any) -> bool:
    """Whether two scalars look like one number that YAML has cut at its comma."""
    return (
        all(isinstance(event, yaml.ScalarEvent) and not event.style for event in (a, b))
        and _touching(a, b)
        and _WITH_COMMA.fullmatch(f"{a.value},{b.value}") is not None
    )
