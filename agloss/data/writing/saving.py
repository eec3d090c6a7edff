"""Writing a file so that a failure leaves the earlier one whole, and nothing else behind."""

import errno
import os
import re
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from agloss.text.language import _
from agloss.text.messages import InputError

# The longer form is the first release's.
_TEMPORARY = re.compile(r"\.(?:ag-[0-9a-f]{6}|agloss-[0-9a-f]{32})\.tmp")
# In seconds. A virus scanner or a syncing program holds a new file for a moment.
_WAITS = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A temporary file beside `path`, which takes its place once it is complete."""
    target = path.resolve()
    try:
        _check_target(path)
        clear_leftovers(target.parent)
        with temporary_beside(target) as temporary:
            with temporary.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
            _replace(temporary, target)
    except OSError as error:
        if error.errno in _NO_ROOM:
            message = _("There is no room for {file} on its disk. Free some, or choose another folder.")
            raise InputError(message.format(file=path)) from None
        message = _("Cannot write {file} ({reason}). Close it in other programs, or choose another folder.")
        raise InputError(message.format(file=path, reason=error.strerror or error)) from None


@contextmanager
def temporary_beside(target: Path) -> Iterator[Path]:
    """An empty file, whose name is short because Windows limits the length of a path."""
    temporary = target.with_name(f".ag-{secrets.token_hex(3)}.tmp")
    held = temporary.open("xb")
    try:
        if sys.platform == "win32":
            held.close()  # there an open file cannot be renamed
        else:
            with suppress(OSError):  # not every network folder has locks
                _lock(held)
        yield temporary
    finally:
        held.close()
        with suppress(OSError):
            temporary.unlink()


def clear_leftovers(folder: Path) -> None:
    """Those of saves that were killed, since they hold claims. A save that is under way keeps its file."""
    with suppress(OSError):
        for path in folder.glob(".ag*.tmp"):
            if _TEMPORARY.fullmatch(path.name):
                with suppress(OSError):
                    _delete_if_abandoned(path)


def _delete_if_abandoned(path: Path) -> None:
    if sys.platform != "win32":
        with path.open("rb") as file:
            _lock(file)
            path.unlink()
    # Windows refuses to delete an open file, and a closed one may be waiting for its turn to be renamed.
    elif time.time() - path.stat().st_mtime > 10 * sum(_WAITS):
        path.unlink()


def _lock(file: IO[bytes]) -> None:
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _check_target(path: Path) -> None:
    if not path.exists():
        return
    if not path.is_file():
        raise InputError(_("Cannot write {file}, which is a folder or a device. Choose a file.").format(file=path))
    # Renaming would get round the protection, and an administrator may write anything.
    is_protected = not path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH)
    if is_protected or not os.access(path, os.W_OK):
        raise InputError(_("{file} is read-only. Save under another name, or allow changes to it.").format(file=path))


def _replace(temporary: Path, target: Path) -> None:
    for wait in _WAITS:
        try:
            temporary.replace(target)
        except PermissionError:
            time.sleep(wait)
        else:
            return
    temporary.replace(target)
