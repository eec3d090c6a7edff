"""What a project holds."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from agloss.analyses.framework.analysis import Analysis
from agloss.analyses.framework.common_options import SampleOverrides
from agloss.analyses.framework.options import carried_over, changed
from agloss.analyses.framework.report import Report
from agloss.data.roles.roles import Roles
from agloss.data.table.table import ClaimTable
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


@dataclass(frozen=True)
class Project:
    table: ClaimTable
    roles: Roles
    analyses: tuple[SavedAnalysis, ...]
    selected: int = 0
