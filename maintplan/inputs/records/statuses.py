"""What each row's status word or order type means."""

import re
from collections.abc import Collection
from functools import cache

from maintplan.inputs.records.table import RecordsReader
from maintplan.inputs.tables import column
from maintplan.inputs.tables.arrays import mapped
from maintplan.inputs.tables.codes import classify, code_key
from maintplan.inputs.tables.units import is_headed
from maintplan.inputs.tables.vocabulary import meanings, word_key, words_of
from maintplan.life.arrays import Array
from maintplan.plant.events import Status
from maintplan.spelling import option
from maintplan.words import listing, quoted

_NO_MODE = ("none", "na", "0", "removed", "replaced")  # among modes, these may not be failures
_FLAGS = {
    **dict.fromkeys(("1", "yes", "y", "true"), True),
    **dict.fromkeys(("0", "no", "n", "false"), False),
}
_UNFAILED_HEADER = re.compile(
    r"(un|not?)fail|^(?!.*(fail|break|^no[nt]))"
    r"(.*(susp|surviv|running|alive|working|intact|inservice|inuse|prevent)|"
    r"(is)?(ok|active|pm$|planned|scheduled))"
)
_UNFAILED = (Status.SUSPENDED, Status.RUNNING, Status.PLANNED)
_FINER = {
    Status.FAILED: (Status.FOUND_FAILED,),
    Status.SUSPENDED: (
        Status.PLANNED,
        Status.RUNNING,
        Status.STARTED,
        Status.ENDED,
        Status.RETIRED,
    ),
    Status.IGNORED: (Status.ENDED,),
}


@cache
def _words(kind: str = "") -> dict[str, Status]:
    """The usual words, or those that only this kind of table has."""
    found = meanings(f"statuses_of_{kind}" if kind else "statuses")
    return {word: Status[meaning.upper()] for word, meaning in found.items()}


def means_a_status(text: str) -> bool:
    return code_key(text) in _words()


def means_running(text: str) -> bool:
    return _words().get(code_key(text)) in (Status.SUSPENDED, Status.RUNNING, Status.BLANK)


def is_no_mode(text: str) -> bool:
    """Whether a word plainly says that a unit did not fail. "S" may stand for a surge."""
    return len(key := code_key(text)) > 1 and _words().get(key) in _UNFAILED


def means_end(text: str) -> bool:
    return _words("histories").get(code_key(text)) == Status.ENDED


def read_statuses(
    reader: RecordsReader, history: bool = False, otherwise: Status | None = None
) -> Array | None:
    """Each row's Status, or None without such a column.

    Unknown words are asked about, unless they mean `otherwise`.
    """
    if "event" not in reader.roles:
        if otherwise is None and "failures" not in reader.roles:
            _check_none_is_missed(reader)
        return None
    texts = reader.texts("event")
    present = set(map(code_key, reader.tally(texts)))
    given = {
        k: Status[m.upper()] for k, m in reader.explained.items() if m.upper() in Status.__members__
    }
    meaning = _meanings(reader, present, given, history)

    def meaning_of(text: str) -> Status | None:
        found = meaning.get(code_key(text)) or (reader.is_log and _among_words(text, given))
        return found or otherwise

    known = classify(reader, "event", meaning_of, lambda codes: _remedy(reader, codes, history))
    _note(reader, known)
    return mapped(texts, lambda text: known.get(text, Status.UNKNOWN))


def _meanings(
    reader: RecordsReader, present: set[str], given: dict[str, Status], history: bool
) -> dict[str, Status]:
    """What each code means: by the options, else by the header's sense, else by custom."""
    meaning = _words() | (_words("histories") if history else {})
    if "lower" in reader.roles or ("time" in reader.roles and not history):
        meaning |= _words("ages") | (_words("ranges") if "lower" in reader.roles else {})
    if "f" in present:  # beside P, a C would be corrective
        meaning["c"] = Status.SUSPENDED
    own = {}
    for key, status in given.items():  # "Left" is still found failed, and "End" still an end
        usual = meaning.get(key, status)
        in_a_log = reader.is_log and usual in (Status.RUNNING, Status.FOUND_FAILED)
        is_finer = usual in _FINER.get(status, ()) and not in_a_log
        own[key] = usual if is_finer else status
    meaning |= _flags(reader, present, own)
    if reader.roles["event"] == reader.roles.get("mode") and "event" not in reader.chosen:
        meaning = _with_modes(meaning, present)
    if history:
        meaning = {key: status for key, status in meaning.items() if status != Status.BLANK}
    meaning |= own
    return meaning | (_repairs(meaning, present) if reader.options.repaired else {})


def _flags(reader: RecordsReader, present: set[str], given: dict[str, Status]) -> dict[str, Status]:
    """One flag's sense settles its opposite's, unless the column holds other numbers too."""
    only_flags = all(key in _FLAGS or not key.lstrip("-").isdecimal() for key in present)
    flags = {key: kind for key, kind in given.items() if key in _FLAGS and kind != Status.IGNORED}
    senses = {_FLAGS[key] == (kind == Status.FAILED) for key, kind in flags.items()}
    senses = senses or _sense_of_header(reader, present)
    if only_flags and len(senses) == 1:
        return {
            key: Status.FAILED if up in senses else Status.SUSPENDED for key, up in _FLAGS.items()
        }
    if word_key(reader.header("event")) == "event" and not given:
        return {"1": Status.FAILED, "0": Status.SUSPENDED}  # so only stray codes are asked
    return {}


def _sense_of_header(reader: RecordsReader, present: Collection[str]) -> set[bool]:
    """{True} where a raised flag is a failure, {False} where it is not, and else nothing."""
    header = reader.header("event")
    if "cens" in header.lower():
        return set()
    if _UNFAILED_HEADER.search(word_key(header)):
        return {False}
    named = "event" in reader.chosen and not is_headed(header, "outcome status")
    digits = all(key.isdecimal() for key in present if key in _FLAGS)
    customary = digits and (named or word_key(header) == "status")
    failure = is_headed(header, "failure_flag") or word_key(header) in ("failures", "breakdown")
    return {True} if customary or failure else set()


def _with_modes(meaning: dict[str, Status], present: set[str]) -> dict[str, Status]:
    """In a column of failure modes, any word is a failure that does not plainly say otherwise."""
    vague = _words("ages").keys() | _words("ranges").keys()
    modes = {key for key in present if key not in meaning or len(key) == 1 or key in vague}
    both = meaning | dict.fromkeys(modes, Status.FAILED)
    return {key: status for key, status in both.items() if key not in _NO_MODE}


def _repairs(meaning: dict[str, Status], present: set[str]) -> dict[str, Status]:
    """Where ages run on to a closing row, a lone word such as "Repair" names the failures."""
    found, unknown = {meaning.get(key) for key in present}, present - meaning.keys()
    alone = Status.ENDED in found and Status.FAILED not in found and len(unknown) == 1
    return {key: status for key, status in _words("repairs").items() if alone and key in unknown}


def _among_words(text: str, given: dict[str, Status]) -> Status | None:
    """The meaning of a code that was given, among several in one cell."""
    found = {given[word] for word in words_of(text) if word in given}
    if Status.IGNORED in found:
        return Status.IGNORED
    return found.pop() if len(found) == 1 else None


def _note(reader: RecordsReader, known: dict[str, Status]) -> None:
    spelt = {code_key(text): (status, text or "blank") for text, status in reversed(known.items())}
    labels: dict[str, list[str]] = {}
    for status, text in sorted(spelt.values()):
        label = status.name.lower().replace("_", " ")
        if status in _UNFAILED:
            in_a_log = "ignored" if status == Status.RUNNING else "planned"
            label = in_a_log if reader.is_log else "suspended"
        if status != Status.BLANK:
            labels.setdefault(label, []).append(quoted(text))
    reader.notes += [f"{label}: {', '.join(words[:40])}" for label, words in labels.items()]


def _remedy(reader: RecordsReader, unknown: list[str], history: bool) -> str:
    word = "1" if "1" in unknown else unknown[0]
    meanings = ("failed", "planned" if history else "suspended", "ignored")
    failed, unfailed, ignored = (option("status", {word: meaning}) for meaning in meanings)
    ways = [failed, unfailed]
    if history:
        ways = [failed, f"{unfailed} (replaced unfailed)", f"{ignored} (nothing was renewed)"]
    remedy = listing(ways, "or")
    if len(unknown) > 2 and all(code_key(word).isdecimal() for word in unknown):
        return (
            f"{remedy}. If these count failures, give {column('failures', reader.header('event'))}"
        )
    if reader.is_log or len(unknown) > 10:
        return f"{remedy}. If another column tells failures from the rest, give {column('event')}"
    return remedy


def _check_none_is_missed(reader: RecordsReader) -> None:
    """Taking running units for failures is the costliest misreading there is."""
    of_others = (
        {"ignored", "done", "reversal"}
        if reader.roles.keys() & {"order_status", "movement"}
        else set()
    )
    if set(reader.explained.values()) - of_others:
        reader.ask(f"{option('status')} needs a column of statuses; name it with {column('event')}")
        return
    side = [reader.roles["mode"]] if "mode" in reader.roles.keys() - reader.chosen.keys() else []
    for x in () if "event" in reader.chosen else (*reader.unused, *side):
        keys = {code_key(text) for text in set(reader.table.texts(x)[:2000])} - {"blank"}
        if keys and (2 * len(keys & _words().keys()) >= len(keys) or keys <= _FLAGS.keys()):
            header = reader.headers[x]
            how = column("event", header)
            if keys <= {"0", "1"} and not _UNFAILED_HEADER.search(word_key(header)):
                how += f" (with {option('status', {'1': 'suspended'})} if 1 is no failure)"
            reader.ask(
                f"the column {quoted(header)} may say which units failed; give {how} if so, or "
                f"else {column('event', 'none')}"
            )
            return
