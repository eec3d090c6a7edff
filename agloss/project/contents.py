"""What a project holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from agloss.analyses.framework.analysis import Analysis
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.options import carried_over, changed
from agloss.analyses.framework.report import Report
from agloss.data.roles.roles import Roles
from agloss.data.table.table import ClaimTable
from agloss.project.steps import Step
from agloss.render.board import Board, Chapter, Cover
from agloss.text.language import _
from agloss.text.messages import warning
from agloss.text.names import folded


@dataclass(frozen=True)
class Setup:
    options: Any
    sectors: Mapping[str, SampleOverrides]

    def changed(self, analysis: Analysis, changes: Mapping[str, Any]) -> "Setup":
        """`changes` has `options` and `sectors` as a study writes them."""
        sectors = dict(self.sectors)
        for name, own in changes.get("sectors", {}).items():
            assert analysis.sector_options
            key = next((each for each in sectors if folded(each) == folded(name)), name)
            sectors[key] = changed(sectors.get(key) or analysis.sector_options(), own)
        return Setup(changed(self.options, changes.get("options", {})), sectors)

    def carried_to(self, analysis: Analysis) -> "Setup":
        """For a new analysis: its defaults, but with whichever of its options this one also has."""
        kind = analysis.sector_options
        own = {name: carried_over(each, kind()) for name, each in self.sectors.items()} if kind else {}
        sectors = {name: each for name, each in own.items() if each != type(each)()}
        return Setup(carried_over(self.options, analysis.options()), sectors)


@dataclass(frozen=True)
class SavedResult:
    report: Report
    setup: Setup  # that gave it
    is_current: bool  # false if the claims or their roles have changed since


@dataclass(frozen=True)
class SavedAnalysis:
    title: str
    analysis: Analysis
    setup: Setup
    result: SavedResult | None = None
    table: int = 0  # the position of the project's table that it is of
    # The options that follow another table of the project, such as an exposure, each with that table's position.
    fed_by: Mapping[str, int] = field(default_factory=dict)
    earlier: Report | None = None  # its result from before the claims were updated
    in_report: bool = True
    commentary: str = ""

    @property
    def is_up_to_date(self) -> bool:
        result = self.result
        return bool(result and result.is_current and result.setup == self.setup and not result.report.pending)

    @property
    def titled_report(self) -> Report | None:
        """As it is handed on."""
        if self.result is None:
            return None
        report = self.result.report.renamed(self.title)
        stale = warning("stale", _("The claims or their roles were changed after this result was computed."))
        return report if self.result.is_current else replace(report, notes=(stale, *report.notes))


@dataclass(frozen=True)
class ProjectTable:
    table: ClaimTable
    roles: Roles
    name: str = ""  # on its tab; by default, its file's
    steps: tuple[Step, ...] = ()


@dataclass(frozen=True)
class Project:
    tables: tuple[ProjectTable, ...]
    analyses: tuple[SavedAnalysis, ...]
    selected: int = 0
    cover: Cover = field(default_factory=Cover)

    @property
    def table(self) -> ClaimTable:
        """The first: its claims."""
        return self.tables[0].table

    @property
    def roles(self) -> Roles:
        return self.tables[0].roles

    @property
    def board(self) -> Board:
        chosen = [(each, each.titled_report) for each in self.analyses if each.in_report]
        return Board(
            self.cover, tuple(Chapter(report, each.commentary, each.earlier) for each, report in chosen if report)
        )
