from dataclasses import dataclass, fields, is_dataclass, replace
from typing import get_args, get_type_hints

from agloss.analyses.framework.report import Report
from agloss.render.stored import store
from agloss.render.stored_schema import SCHEMA
from agloss.text.messages import Note


def classes_within(kind, outer=()):
    found = {each for argument in get_args(kind) for each in classes_within(argument, outer)}
    if is_dataclass(kind) and kind not in outer:
        found |= {
            kind,
            *(each for hint in get_type_hints(kind).values() for each in classes_within(hint, (*outer, kind))),
        }
    return found


def test_every_field_of_a_report_has_a_stored_name():
    stored = {kind.type: set(kind.fields.values()) for kind in SCHEMA.values()}
    assert stored == {each: {field.name for field in fields(each)} for each in classes_within(Report)}


def test_a_class_and_a_field_that_are_renamed_are_stored_as_before(monkeypatch):
    @dataclass(frozen=True)
    class Remark:
        level: str
        code: str
        words: str
        former_code: str = ""

    report = Report("any", "The answer.", "", {}, (Note("info", "code", "Words."),), (), ())
    before = store(report)
    monkeypatch.setitem(SCHEMA, Remark, replace(SCHEMA[Note], type=Remark, renamed={"text": "words"}))
    assert store(replace(report, notes=(Remark("info", "code", "Words."),))) == before
