"""Writing a report's charts in a process of its own, for a program that calls agloss.

That program may use another Qt, as Spyder does, or call from any thread. Qt would allow neither in one process.
"""

import os
import subprocess
import sys
from dataclasses import astuple
from pathlib import Path

from agloss.analyses.framework.report import Report
from agloss.core.work import Work
from agloss.render.export import prepare_to_draw, save_report
from agloss.render.stored import Stored, restore, store
from agloss.text import formatting
from agloss.text.language import _, current_language, use_language
from agloss.text.messages import InputError

_REFUSED = 2


def save_apart(report: Report, path: Path) -> None:
    stored = store(report)
    command = [
        sys.executable,
        "-P",
        "-m",
        __name__,
        str(path.absolute()),
        current_language(),
        *astuple(formatting.marks),
    ]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    given = stored.description + b"\n" + stored.numbers
    finished = subprocess.run(command, input=given, env=environment, capture_output=True)
    if finished.returncode == _REFUSED:
        raise InputError(finished.stdout.decode("utf-8", "replace"))
    if finished.returncode:
        message = _("The report could not be drawn:\n{details}")
        raise RuntimeError(message.format(details=finished.stderr.decode("utf-8", "replace")))


def _main(path: str, language: str, *marks: str) -> int:
    use_language(language)
    formatting.marks = formatting.Marks(*marks)
    description, _line_end, numbers = sys.stdin.buffer.read().partition(b"\n")
    try:
        prepare_to_draw()
        save_report(restore(Stored(description, numbers)), Path(path), Work())
    except InputError as error:
        sys.stdout.buffer.write(str(error).encode("utf-8", "replace"))
        return _REFUSED
    return 0


if __name__ == "__main__":
    sys.exit(_main(*sys.argv[1:]))
