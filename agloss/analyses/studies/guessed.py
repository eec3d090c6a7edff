"""The analysis that the window would make of a claim file."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from agloss.analyses.framework.analysis import Analysis, Request
from agloss.analyses.framework.options import FORMAT, with_likely_columns
from agloss.analyses.studies.catalogue import main_analysis
from agloss.analyses.studies.data_keys import dump_data, parse_data
from agloss.analyses.studies.interview import interview
from agloss.analyses.studies.settings import Assignment, as_argument, with_assignments
from agloss.analyses.studies.study import parse_study
from agloss.core.work import Work
from agloss.data.reading.reader import read_table
from agloss.data.roles.questions import Question
from agloss.text.language import _
from agloss.text.messages import InputError


def guessed_request(path: Path, assignments: Iterable[Assignment], work: Work) -> tuple[Analysis, Request[Any, Any]]:
    """A question that the assignments leave open is raised."""
    given = with_assignments({}, assignments)
    answers: Mapping[str, Any] = given.get("data", {})
    reading = parse_data(answers)[1]
    if "file" in answers:
        raise InputError(_("The claim file is named twice. Leave out --set data.file."))
    table = read_table(path, reading, work)
    guess = interview(table, answers, work.part(1, 1))
    if guess.questions:
        raise InputError(f"{table.source.name}: {questions_text(guess.questions)}")
    data = {"file": path, **dump_data(guess.roles, reading)}
    raw = {"format": FORMAT, "analysis": main_analysis(table, guess.roles).name} | given | {"data": data}
    study = parse_study(raw, Path())
    options = with_likely_columns(study.options, table, guess.roles) if guess.roles.origin else study.options
    return study.analysis, Request(table, guess.roles, options, study.sectors)


def questions_text(questions: Sequence[Question]) -> str:
    """Each with the `--set` that gives each answer."""
    lines = []
    for question in questions:
        lines.append(question.text)
        arguments = [as_argument(f"data.{question.key}", answer.value) for answer in question.answers]
        for argument, answer in zip(arguments, question.answers, strict=True):
            words = " · ".join(each for each in (answer.label, answer.detail) if each and each != answer.value)
            lines.append(f"  {argument.ljust(max(map(len, arguments)))}  {words}")
    return "\n".join(lines)
