"""Writing a file so that a failure leaves the earlier one whole."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from agloss.text.language import _
from agloss.text.messages import InputError


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A temporary file beside `path`, which takes its place once it is complete."""
    target = path.resolve()
    temporary = target.with_name(f".agloss-{uuid.uuid4().hex}.tmp")
    try:
        if target.exists() and not target.is_file():
            raise InputError(_("Cannot write {file}, which is a folder or a device. Choose a file.").format(file=path))
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        message = _("Cannot write {file} ({reason}). Close it in other programs, or choose another folder.")
        raise InputError(message.format(file=path, reason=error.strerror or error)) from None
    finally:
        with suppress(OSError):
            temporary.unlink()
