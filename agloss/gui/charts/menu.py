"""A chart's context menu."""

from functools import partial
from typing import TYPE_CHECKING

from agloss.gui.actions import Action, Menu
from agloss.gui.charts.range_dialog import RangeDialog
from agloss.gui.files.exports import Exports, chart_kinds
from agloss.gui.files.printing import print_chart
from agloss.render.charts.frame import Direction
from agloss.text.language import _

if TYPE_CHECKING:
    from agloss.gui.charts.view import ChartView


def chart_menu(chart: "ChartView", exports: Exports) -> Menu:
    def scale(direction: Direction, title: str) -> Action:
        def is_logarithmic() -> bool:
            return chart.shown.axis(direction).logarithmic

        def toggle() -> None:
            chart.show_view(chart.shown.rescaled(direction, logarithmic=not is_logarithmic()))

        def is_possible() -> bool:
            return chart.shown.can_be_logarithmic(direction)

        return Action(f"log-{direction}", title, toggle, None, is_possible, is_logarithmic)

    def save(extension: str) -> None:
        exports.save_chart(chart.shown, extension)

    saving = [
        Action(f"save-{extension[1:]}", _("Save as {kind}…").format(kind=kind), partial(save, extension))
        for extension, kind in chart_kinds().items()
    ]
    items = [
        Action("zoom-in", _("Zoom &in"), partial(chart.zoom, 2), "+"),
        Action("zoom-out", _("Zoom &out"), partial(chart.zoom, 0.5), "-", lambda: chart.is_changed),
        Action("reset", _("&Reset the view"), chart.reset, "0", lambda: chart.is_changed),
        None,
        scale("x", _("Log scale &across")),
        scale("y", _("Log scale &up")),
        Action("range", _("A&xis range…"), lambda: RangeDialog(chart, chart.shown, chart.show_view).open()),
        None,
        Action("copy-chart", _("&Copy"), lambda: exports.copy_chart(chart.shown)),
        *saving,
        Action("save-data", _("Save its &data…"), lambda: exports.save_chart_data(chart.shown)),
        Action("print-chart", _("&Print…"), lambda: print_chart(chart, chart.shown)),
    ]
    return Menu("", items, topic="charts.md")
