"""Feed damaged claim files, studies and projects to their readers. Each must give a result or an `InputError`.

python -m tests.fuzz.readers [CASES] [SEED] [FOLDER]      FOLDER keeps each file that does neither

It needs Unix, for its caps on time and memory.
"""

import argparse
import io
import json
import random
import re
import resource
import signal
import sys
import tempfile
import tomllib
import traceback
import warnings
import zipfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import openpyxl
import pandas as pd
import tomli_w

from agloss import InputError
from agloss.analyses.framework.analysis import Request
from agloss.analyses.framework.options import dump_options
from agloss.analyses.pricing.profile import ProfileField
from agloss.analyses.reserves.triangle.run import TRIANGLE
from agloss.analyses.studies.catalogue import ANALYSES
from agloss.analyses.studies.inspection import inspection_dict
from agloss.analyses.studies.interview import interview
from agloss.analyses.studies.study import load_study, study_text
from agloss.core.work import Work
from agloss.data.claims.extraction import find_problems
from agloss.data.claims.risk_profiles import profile_rows
from agloss.data.reading.reader import read_table
from agloss.data.roles.questions import Guess
from agloss.data.table.table import ReadSettings
from agloss.data.writing.form import source_form
from agloss.data.writing.tables import write_table
from agloss.project.file import read_project
from agloss.project.running import with_claims
from agloss.render.board import board_outline
from agloss.render.export import report_dict
from agloss.render.text import summary_text
from tests.data.test_loss_runs import MOVED, VALUED
from tests.data.workbooks import xlsb
from tests.support import ROOT, small_study

MOST_SECONDS, MOST_BYTES = 20, 6 * 1024**3
PIECES = [
    *rb""" " ' , ; # = - . / : ( ) [ ] { } < > & % 0 -1 1e999 1e-999 NaN inf 99999999999999999999 31/02/2020
    9999-12-31 0001-01-01 2020Q5 Total sep=; #DIV/0! A1048576 XFD1 \u0000 true null""".split(),
    *(b"\0", b"\n", b"\r", b"\t", b" ", b"\xff\xfe", b"\xef\xbb\xbf", b"\xed\xa0\x80", "€ñ٣²".encode(), b"9" * 5000),
]
VALUES = [
    None,
    True,
    -1,
    0,
    1.5,
    2**63,
    10**400,
    1e308,
    float("nan"),
    float("inf"),
    "",
    "x",
    "\ud800",
    "٣²",
    "../..",
    [],
    {},
]
VALUES += [[[]], [None], [1, "a"], {"family": 1}, [{"a": 1}], [{}], "9" * 5000, "2020-13-45"]
TEXTS = [
    'date,sector,amount,deductible,report date\n2020-01-05,a,"1,200.5",100,2020-02-01\n2021-03-09,b,77,,2021-04-01\n',
    "Siniestros\n\nFecha;Ramo;Cuantía\n05/01/20;Daños;1.200,50 €\n13 de marzo de 2021;Robo;(3,5)\nTotal;;1.197\n",
    "t  Y\n0.5  12\n1.25  7e2\n# end\n",
    "Year\t12\t24\t36\n2021\t1\t2\t3\n2022\t4\t5\t\n2023\t6\t\t\n",
    "Accident year,Calendar year,Paid,Incurred,Premium\n2021,2021,1,3,9\n2021,2022,2,3,9\n2022,2022,4,5,8\n",
    "Band,Risks,Total sum insured,Premium,Loss ratio\n0 - 500,40,9000,75,60%\nover 500,3,4500,20,45%\n",
    VALUED,
    MOVED,
]


def damaged(content, rng):
    for _change in range(rng.choice([1, 1, 2, 5])):
        start = rng.randrange(len(content) + 1)
        end = start + rng.choice([0, 1, 1, 4, 30, len(content)])
        if rng.random() < 0.3 and (numbers := list(re.finditer(rb"[0-9]+", content))):
            start, end = rng.choice(numbers).span()
        piece = rng.choice([b"", rng.choice(PIECES), rng.choice(PIECES), rng.randbytes(2), content[start:end] * 3])
        content = content[:start] + piece + content[end:]
    return content


def with_a_wrong_value(tree, rng, values=VALUES):
    if not isinstance(tree, dict | list) or not tree or rng.random() < 0.04:
        return rng.choice(values)
    copy, key = tree.copy(), rng.choice(list(tree) if isinstance(tree, dict) else range(len(tree)))
    if rng.random() < 0.08:
        del copy[key]
    else:
        copy[key] = with_a_wrong_value(tree[key], rng, values)
    return copy


def damaged_inside(content, rng):
    """A sound archive with one damaged member."""
    source, result = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    names = source.namelist()
    chosen = rng.choices(names, [5 if re.search(r"json|sheet1|content", name) else 1 for name in names])[0]
    with zipfile.ZipFile(result, "w") as archive:
        for name in names:
            member = source.read(name)
            if name == chosen and name.endswith(".json") and rng.random() < 0.9:
                member = json.dumps(with_a_wrong_value(json.loads(member), rng)).encode()
            elif name == chosen:
                member = damaged(member, rng)
            archive.writestr(name, member)
    return result.getvalue()


def damaged_study(content, rng):
    with suppress(TypeError, ValueError, AttributeError):
        return tomli_w.dumps(with_a_wrong_value(tomllib.loads(content.decode()), rng)).encode()
    return damaged(content, rng)


CASES = ROOT / "tests" / "cases" / "files"
STORED = ROOT / "tests" / "compatibility"


def sound_files(folder):
    """By extension."""
    frame, workbook, parquet = pd.read_csv(io.StringIO(TEXTS[0]), parse_dates=["date"]), io.BytesIO(), io.BytesIO()
    book = openpyxl.Workbook()
    for row in (list(frame), *frame.astype(object).fillna("").itertuples(index=False)):
        book.active.append(row)
    book.save(workbook)
    frame.to_parquet(parquet)
    studies = []
    for name, analysis in ANALYSES.items():
        study = small_study(folder, name)
        blank = {key: "x" if value is None else value for key, value in dump_options(analysis.options()).items()}
        if "data" in study:
            study["data"]["file"] = str(study["data"]["file"])
        studies += [study, *(study | {"options": {key: value}} for key, value in blank.items())]
    return {
        ".csv": [text.encode(encoding) for text in TEXTS for encoding in ("utf-8", "utf-8", "cp1252", "utf-16")],
        ".xlsx": [workbook.getvalue(), *(path.read_bytes() for path in sorted(CASES.glob("*.xlsx")))],
        ".xlsb": [xlsb([["amount", "limit"], [5, None], [7, 9]], hidden=[2])],
        ".html": [(CASES / "web-table.xls").read_bytes()],
        ".parquet": [parquet.getvalue()],
        **{end: [(ROOT / "tests/data/samples/claims").with_suffix(end).read_bytes()] for end in (".xls", ".ods")},
        ".toml": [tomli_w.dumps(study).encode() for study in studies],
        ".agloss": [path.read_bytes() for path in sorted(STORED.glob("*.agloss"))],
    }


@cache
def last_years_project():
    return read_project(STORED / "project-2.agloss", Work())


def use(path):
    """As the window would: on opening it, and as next year's claims, a risk profile or a triangle."""
    if path.suffix == ".toml":
        study = load_study(path)
        study_text(study)
        study.request(Work())
    elif path.suffix == ".agloss":
        project = read_project(path, Work())
        for each in project.tables:
            inspection_dict(each.table, Guess(each.roles))
        for report in (each.result.report for each in project.analyses if each.result):
            summary_text(report)
            report_dict(report)
        if project.board.chapters:
            board_outline(project.board)
        with_claims(project, STORED / "claims.csv", Work(), move_dates=True)
    else:
        table = read_table(path, ReadSettings())
        guess = interview(table, {}, Work())
        inspection_dict(table, guess)
        write_table(table, path.with_name("saved.csv"), Work(), source_form(table, path.with_name("saved.csv")))
        with suppress(InputError):
            ProfileField().parse(profile_rows(table, Work()))
        with suppress(InputError):
            with_claims(last_years_project(), path, Work(), move_dates=True)
        find_problems(table, guess.roles, {}, Work())
        if guess.roles.origin and not guess.questions:
            next(TRIANGLE.reports(Request(table, guess.roles, TRIANGLE.options(), {}), Work()))


class TooSlow(BaseException):
    pass


def _too_slow(*_signal):
    raise TooSlow


def findings(cases, seed, folder):
    signal.signal(signal.SIGALRM, _too_slow)
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    warnings.simplefilter("error", RuntimeWarning)
    files, places = sound_files(folder), set()
    for case in range(cases):
        rng = random.Random(f"{seed} {case}")
        extension = rng.choices(list(files), [6, 4, 1, 1, 1, 1, 1, 4, 2])[0]
        ways = {".toml": damaged_study} | dict.fromkeys((".xlsx", ".xlsb", ".ods", ".agloss"), damaged_inside)
        damage = ways.get(extension, damaged) if rng.random() < 0.85 else damaged
        path = folder / f"case{extension}"
        path.write_bytes(damage(rng.choice(files[extension]), rng))
        signal.alarm(MOST_SECONDS)
        try:
            with suppress(InputError):
                use(path)
        except BaseException as error:
            frames = [
                each for each in traceback.extract_tb(error.__traceback__) if "agloss" in Path(each.filename).parts
            ]
            place = f"{Path(frames[-1].filename).name}:{frames[-1].lineno}" if frames else ""
            if place not in places:
                places.add(place)
                yield f"{path.rename(path.with_stem(f'{seed}-{case}')).name}: {error!r:.150} at {place}"
        finally:
            signal.alarm(0)


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("cases", nargs="?", type=int, default=20_000)
    parser.add_argument("seed", nargs="?", type=int, default=1)
    parser.add_argument("folder", nargs="?", help="where to keep the files that break a reader")
    arguments = parser.parse_args()
    found = False
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(arguments.folder or scratch).resolve()
        folder.mkdir(exist_ok=True)
        for finding in findings(arguments.cases, arguments.seed, folder):
            print(finding, flush=True)
            found = True
    return int(found)


if __name__ == "__main__":
    sys.exit(main())
