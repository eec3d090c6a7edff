"""Which rows an analysis is to use, as a study's `where` says it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from typing import Any

from agloss.text import formatting
from agloss.text.language import N_, _
from agloss.text.messages import InputError, listed, quoted, suggestion


class Test(StrEnum):
    IS = "is"
    NOT = "not"
    ABOVE = "above"
    AT_LEAST = "at_least"
    BELOW = "below"
    AT_MOST = "at_most"
    CONTAINS = "contains"
    EMPTY = "empty"


_WORDS = {
    Test.IS: N_("{column} is {values}"),
    Test.NOT: N_("{column} is not {values}"),
    Test.ABOVE: N_("{column} is above {values}"),
    Test.AT_LEAST: N_("{column} is at least {values}"),
    Test.BELOW: N_("{column} is below {values}"),
    Test.AT_MOST: N_("{column} is at most {values}"),
    Test.CONTAINS: N_("{column} contains {values}"),
}


@dataclass(frozen=True)
class RowCondition:
    column: str
    test: Test
    # Numbers, text, or dates in ISO form. Only `is` and `not` take several, and `empty` takes true or false.
    values: tuple[str | float | bool, ...] = ()
    other: str | None = None  # a column to compare with, in place of values

    def renamed(self, old: str, new: str) -> "RowCondition":
        return replace(
            self, column=new if self.column == old else self.column, other=new if self.other == old else self.other
        )

    @property
    def words(self) -> str:
        if self.test is Test.EMPTY:
            text = _("{column} is empty") if self.values[0] else _("{column} is not empty")
            return text.format(column=quoted(self.column))
        shown = [quoted(each) if isinstance(each, str) else formatting.exact(each) for each in self.values]
        values = _("column {name}").format(name=quoted(self.other)) if self.other else listed(shown, most=4)
        return _(_WORDS[self.test]).format(column=quoted(self.column), values=values)


def parse_where(raw: Any) -> tuple[RowCondition, ...]:
    """From a table of columns, or a list of such tables. A row must meet every condition."""
    tables = raw if isinstance(raw, list | tuple) else [raw]
    if not all(isinstance(table, Mapping) for table in tables):
        raise InputError(_('Give a condition for each column, such as {Status = ["Closed"], Amount = {above = 0}}.'))
    return tuple(
        each for table in tables for column, tests in table.items() for each in _conditions(str(column), tests)
    )


def dump_where(conditions: Sequence[RowCondition]) -> Any:
    """A further table is begun where a column has the same test twice."""
    tables: list[dict[str, dict[str, Any]]] = [{}]
    for each in conditions:
        if each.test in tables[-1].get(each.column, {}):
            tables.append({})
        values = list(each.values) if each.test in (Test.IS, Test.NOT) else next(iter(each.values), None)
        tables[-1].setdefault(each.column, {})[each.test.value] = {"column": each.other} if each.other else values
    return tables if len(tables) > 1 else tables[0]


def _conditions(column: str, tests: Any) -> Iterator[RowCondition]:
    for name, raw in (tests if isinstance(tests, Mapping) else {Test.IS: tests}).items():
        if name not in tuple(Test):
            message = _("There is no test {name}. {suggestion}")
            raise InputError(message.format(name=quoted(name), suggestion=suggestion(str(name), map(str, Test))))
        test = Test(name)
        if isinstance(raw, Mapping) and isinstance(raw.get("column"), str) and test not in (Test.CONTAINS, Test.EMPTY):
            yield RowCondition(column, test, other=raw["column"])
            continue
        values = list(raw) if isinstance(raw, list | tuple) and test in (Test.IS, Test.NOT) else [raw]
        kinds = bool if test is Test.EMPTY else str | int | float | date
        if not values or not all(isinstance(each, kinds) and each == each for each in values):
            message = _(
                "The test {name} of column {column} needs a number, a date or text; and empty needs true or false."
            )
            raise InputError(message.format(name=quoted(name), column=quoted(column)))
        yield RowCondition(column, test, tuple(each.isoformat() if isinstance(each, date) else each for each in values))
