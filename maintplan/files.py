"""Writing a file whole or not at all, and never over an input; and to a stream that may fail."""

import errno
import os
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TextIO

from maintplan.errors import Fault, InputError, MaintplanError

_REMEDIES = {
    **dict.fromkeys((errno.ENOSPC, errno.EDQUOT), "free some space, or write to another disk"),
    errno.EACCES: "close any program that has it open, change its permissions, or write elsewhere",
}
_INPUTS: ContextVar[set[Path] | None] = ContextVar("inputs", default=None)


@contextmanager
def guarding(*inputs: str | os.PathLike[str] | None) -> Iterator[None]:
    """Within this, no file is written over `inputs`, or over any that is given to `protect`."""
    known = _INPUTS.get()
    token = _INPUTS.set(set() if known is None else known)
    try:
        protect(*inputs)
        yield
    finally:
        _INPUTS.reset(token)


def protect(*inputs: str | os.PathLike[str] | None) -> None:
    """Whatever opens a file, or meets its name in a setting, calls this."""
    if (known := _INPUTS.get()) is not None:
        known.update(Path(path) for path in inputs if path)


def _is_input(path: Path) -> bool:
    def same(other: Path) -> bool:
        with suppress(OSError, ValueError):
            return path.samefile(other)
        return False

    return path.is_file() and any(map(same, _INPUTS.get() or ()))


def cannot_write(error: OSError) -> str:
    """Why a write failed, and what to do about it."""
    remedy = _REMEDIES.get(error.errno or 0, "write elsewhere")
    return f"cannot be written: {error.strerror or error}; {remedy}"


def check_writable(path: Path) -> None:
    """Refuse, before any work is done, a path that cannot be written or that is an input."""
    try:
        if path.is_dir():
            problem = "this is a folder; name a file in it"
        elif not path.parent.is_dir():
            problem = f"the folder {path.parent} does not exist; create it first"
        elif _is_input(path):
            problem = "this file is an input of the command; write to another"
        else:
            _try_writing(path)
            return
    except OSError as error:
        problem = cannot_write(error)
    raise InputError(Fault(problem, str(path)))


def _try_writing(path: Path) -> None:
    """Do what `write_file` will, and leave no trace. Permission bits alone would miss a read-only
    disk, an access list, and a workbook that Excel holds open."""
    if (descriptor := _descriptor(path)) is not None:
        os.write(descriptor, b"")
    elif _is_stream(path):  # opening a pipe would wait for its reader, and then hang up on it
        if not os.access(path, os.W_OK, effective_ids=os.access in os.supports_effective_ids):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    else:
        with suppress(FileNotFoundError):
            os.close(os.open(path, os.O_WRONLY))
        draft = _draft(_target(path))
        draft.touch()
        draft.unlink()


def check_outputs(*paths: Path | None) -> None:
    """Check each file that a command will write, and that no two are the same."""
    named = list(filter(None, paths))
    for index, path in enumerate(named):
        check_writable(path)
        if any(_target(path) == _target(other) for other in named[:index]):
            raise InputError(Fault("two options name this file; give each its own", str(path)))


def write_file(path: Path, content: str | bytes) -> None:
    """Replace `path` in one step, so that a failure leaves what was there before.

    A device, a pipe or a file that the shell opened for this process is written to in place.
    """
    check_writable(path)
    data, descriptor = _encoded(content), _descriptor(path)
    try:
        if descriptor is not None:
            with open(descriptor, "wb", closefd=False) as stream:
                stream.write(data)
        elif _is_stream(path):
            path.write_bytes(data)
        else:
            _replace(_target(path), data)
    except OSError as error:
        if descriptor == 1 and isinstance(error, BrokenPipeError):
            raise
        raise InputError(Fault(cannot_write(error), str(path))) from None


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """As `check_writable`, for files in a folder that need not exist yet."""
    if folder.is_dir():
        paths = [folder / name for name in names]
        if odd := next(filter(_is_stream, paths), None):
            raise InputError(Fault("is in the way, and is no file; move it", str(odd)))
        check_outputs(*paths)
    elif os.path.lexists(folder):
        raise InputError(Fault("this is a file; name a folder", str(folder)))
    else:
        check_writable(folder)


def write_together(folder: Path, contents: Mapping[Path, str | bytes]) -> None:
    """Replace all these files in the folder, or else leave it as it was. Each is written beside its
    place first, and what it replaces is kept until all are in theirs."""
    check_folder(folder, (path.name for path in contents))
    targets, path = {path: _target(path) for path in contents}, folder
    kept_files = []
    with ExitStack() as undo:
        try:
            if not folder.is_dir():
                folder.mkdir()
                undo.callback(_quietly, folder.rmdir)
            for path, content in contents.items():
                undo.callback(_quietly, _draft(targets[path]).unlink)
                _write_draft(targets[path], _encoded(content))
            for path, target in targets.items():  # noqa: B007 (the message names it)
                if target.exists():
                    kept = target.replace(_draft(target).with_suffix(".old"))
                    undo.callback(_quietly, kept.replace, target)
                    kept_files.append(kept)
                _draft(target).replace(target)
                undo.callback(_quietly, target.unlink)
        except OSError as error:
            raise InputError(Fault(cannot_write(error), str(path))) from None
        undo.pop_all()
    for kept in kept_files:
        _quietly(kept.unlink)


def _quietly(step: Callable[..., object], *arguments: Path) -> None:
    with suppress(OSError):
        step(*arguments)


def _encoded(content: str | bytes) -> bytes:
    return content.encode("utf-8", "replace") if isinstance(content, str) else content


def _write_draft(target: Path, data: bytes) -> None:
    with (draft := _draft(target)).open("wb") as file:
        if target.exists():
            shutil.copymode(target, draft)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())  # a network disk may say only now that it is full


def _replace(target: Path, data: bytes) -> None:
    draft = _draft(target)
    try:
        _write_draft(target, data)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _target(path: Path) -> Path:
    return Path(os.path.realpath(path))  # Path.resolve raises RuntimeError for a loop of links


def _draft(target: Path) -> Path:
    return target.with_name(f".{target.name[:50]}.{os.getpid()}.tmp")


def _is_stream(path: Path) -> bool:
    return path.exists() and not path.is_file()


def _descriptor(path: Path) -> int | None:
    """The open descriptor that `path` stands for, as /dev/stdout or /dev/fd/3 does.

    Opening it again, or replacing the file behind it, would erase what `>> log` was to keep.
    """
    numbered = [int(path.name)] if path.parent.name == "fd" and path.name.isdecimal() else []
    for descriptor in (*numbered, 1, 2):
        with suppress(OSError, OverflowError):
            found = os.fstat(descriptor)
            if found.st_ino and os.path.samestat(found, path.stat()):  # Windows devices have none
                return descriptor
    return None


def write_stdout(text: str) -> None:
    """Print a result. BrokenPipeError, as after `| head`, is left for a quiet exit."""
    if sys.stdout is None:
        raise MaintplanError("standard output is closed; send the result to a file")
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        abandon(sys.stdout)
        if isinstance(error, BrokenPipeError):
            raise
        raise MaintplanError(f"standard output {cannot_write(error)}") from None


def abandon(stream: TextIO) -> None:
    """Discard what a failed stream still holds, which Python would fail on again as it exits."""
    with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())
