"""Bytes from a user's file, and text from those bytes."""

import codecs
import os
from pathlib import Path
from typing import Any

from maintplan.errors import Fault, InputError
from maintplan.files import protect

FILE_KEYS = ("records", "failures", "installed")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def protect_named(settings: Any, folder: Path) -> None:
    """Guard the files that settings name, even where an override or a filter leaves them unread."""
    for key, value in settings.items() if isinstance(settings, dict) else ():
        if key in FILE_KEYS and isinstance(value, str):
            protect(folder / os.path.expanduser(value.strip()))  # noqa: PTH111 (Path's own may raise)
        else:
            protect_named(value, folder)


def read_bytes(path: Path, limit: int) -> bytes:
    """Read a file of at most `limit` bytes."""
    protect(path)
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(Fault("no such file; check the path", str(path))) from None
    except IsADirectoryError:
        raise InputError(Fault("this is a folder; name a file in it", str(path))) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(Fault(f"cannot be read: {reason}", str(path))) from None
    if len(data) > limit:
        message = f"the file is over the limit of {limit >> 20} MB; is it the right one?"
        raise InputError(Fault(message, str(path)))
    return data


def unicode_encoding(data: bytes) -> str | None:
    """The Unicode encoding that `data` is in, or None where it must be a legacy code page."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    if head.count(0) > len(head) // 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def decode(data: bytes, encoding: str, place: str) -> str:
    """Decode to text with plain line ends, refusing what is not text."""
    try:
        text = data.decode(encoding)
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        raise InputError(Fault(f"this is not {encoding} text; save it as UTF-8", place))
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
