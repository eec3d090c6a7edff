"""The command line. Each command imports only what it needs, so that none waits for another's libraries."""

import argparse
import json
import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

from agloss.text import formatting
from agloss.text.language import LANGUAGES, _, use_language
from agloss.text.messages import InputError
from agloss.text.region import system_region
from agloss.text.streams import prepare_streams

if TYPE_CHECKING:
    from agloss.batch import Batch, ProjectBatch

BAD_INPUT = 2
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    prepare_streams()
    commands = {"run": _run, "inspect": _inspect}
    try:
        return commands[arguments[0]](arguments[1:]) if arguments and arguments[0] in commands else _open(arguments)
    except InputError as error:
        from agloss.render.text import printable

        print(printable(str(error)), file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has what it wanted. Python would complain again on flushing at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def has_display() -> bool:
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    return named or sys.platform in ("win32", "darwin")


def _open(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="agloss",
        description=_("Open the window, on a claim file, a study or a project if one is given."),
        epilog=_("Without the window: agloss run FILE, and agloss inspect FILE. Each has its own --help."),
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE")
    parser.add_argument("--version", action="version", version=f"agloss {version('agloss')}")
    file = parser.parse_args(arguments).file
    if not has_display():
        raise InputError(
            _("There is no display to open the window on. To work without one, use: agloss run STUDY.toml")
        )
    from agloss.gui.application import launch

    return launch(file)


def _run(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="agloss run",
        description=_("Run a study, a project, or a claim file as the window would, and print the summary."),
    )
    parser.add_argument("source", type=Path, metavar="FILE", help=_("a study, a project or a claim file"))
    _add_settings(parser)
    out_help = _("write the report, as .pdf, .html, .xlsx or .json; may be given more than once")
    parser.add_argument("--out", type=Path, action="append", default=[], metavar="FILE", help=out_help)
    periods_help = _("write the simulated periods, as .csv, .txt or .xlsx")
    parser.add_argument("--periods-out", type=Path, metavar="FILE", help=periods_help)
    claims_help = _("for a project: a newer file to take the place of its claims")
    parser.add_argument("--claims", type=Path, metavar="FILE", help=claims_help)
    dates_help = _("with --claims: move the analyses' dates on as far as the claims have")
    parser.add_argument("--move-dates", action="store_true", help=dates_help)
    threads_help = _("worker threads; the result does not depend on them")
    parser.add_argument("--threads", type=int, metavar="N", help=threads_help)
    language_help = _("of the summary and the reports; by default, the system's")
    parser.add_argument("--language", choices=list(LANGUAGES), help=language_help)
    parsed = parser.parse_args(arguments)
    if parsed.language:
        use_language(parsed.language)
        formatting.follow_region(parsed.language, system_region())
    from tqdm import tqdm

    from agloss.analyses.framework.analysis import checked_threads, threaded_work

    threads = checked_threads(parsed.threads)
    batch = _batch(parsed)
    layout = "{percentage:3.0f}% |{bar}| {elapsed}"
    with tqdm(total=1.0, bar_format=layout, leave=False, disable=not sys.stderr.isatty()) as bar:

        def show(fraction: float) -> None:
            with bar.get_lock():
                bar.update(max(min(fraction, 0.999) - bar.n, 0))

        with threaded_work(show, threads) as work:
            summary = batch.run(replace(work, shows_drafts=False))
    print(summary)
    return 0


def _batch(parsed: argparse.Namespace) -> "Batch | ProjectBatch":
    from agloss.batch import Batch, ProjectBatch
    from agloss.project.file import EXTENSION

    if parsed.move_dates and not parsed.claims:
        raise InputError(_("The dates move on with newer claims. Add --claims, or leave out --move-dates."))
    if parsed.source.suffix.lower() == EXTENSION:
        if parsed.set or parsed.periods_out:
            raise InputError(_("A project keeps its own options. Leave out --set and --periods-out."))
        return ProjectBatch.prepare(parsed.source, parsed.claims, parsed.out, move_dates=parsed.move_dates)
    if parsed.claims:
        raise InputError(_("--claims is for a project. For a study, use --set data.file=FILE."))
    return Batch.prepare(parsed.source, parsed.set, parsed.out, parsed.periods_out)


def _add_settings(parser: argparse.ArgumentParser) -> None:
    help = _('give a key of the study, such as data.amount="Total Paid"; may be given more than once')
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help=help)


def _inspect(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="agloss inspect", description=_("Say how a claim file is read, and what its columns are taken to mean.")
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--sheet", metavar="NAME", help=_("the workbook's sheet to read"))
    parser.add_argument("--json", action="store_true", help=_("print JSON"))
    _add_settings(parser)
    parsed = parser.parse_args(arguments)
    from agloss.analyses.studies.inspection import inspection_dict
    from agloss.batch import inspected
    from agloss.render.text import inspection_text

    table, guess = inspected(parsed.file, parsed.sheet, parsed.set)
    print(json.dumps(inspection_dict(table, guess), indent=1) if parsed.json else inspection_text(table, guess))
    return 0
