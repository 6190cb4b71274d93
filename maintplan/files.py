"""Writing a file whole or not at all."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from maintplan.errors import Fault, InputError


def check_writable(path: Path, inputs: Iterable[str | Path | None] = ()) -> None:
    """Refuse, before any work is done, a path that cannot be written or that is an input."""
    try:
        if path.is_dir():
            problem = "this is a folder; name a file in it"
        elif not path.parent.is_dir():
            problem = f"the folder {path.parent} does not exist; create it first"
        elif path.is_file() and any(p and Path(p).exists() and path.samefile(p) for p in inputs):
            problem = "this file is an input of the command; write to another"
        else:
            return
    except OSError as error:
        problem = f"cannot be written: {error.strerror}"
    raise InputError(Fault(problem, str(path)))


def check_outputs(paths: Iterable[Path | None], inputs: Iterable[str | Path | None]) -> None:
    """Check each file that a command will write, and that no two are the same."""
    named, inputs = list(filter(None, paths)), list(inputs)
    for index, path in enumerate(named):
        check_writable(path, inputs)
        if any(path.resolve() == other.resolve() for other in named[:index]):
            raise InputError(Fault("two options name this file; give each its own", str(path)))


def write_file(path: Path, content: str | bytes) -> None:
    """Replace `path` in one step, so that a failure leaves what was there before."""
    check_writable(path)
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    target = path.resolve()
    draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            path.write_bytes(data)
            return
        try:
            draft.write_bytes(data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(Fault(f"cannot be written: {error.strerror}", str(path))) from None
