"""A layer or a tower, typed as the market writes it."""

from agloss.analyses.pricing.tower import Tower, parse_tower
from agloss.gui.forms.editors import LineEditor
from agloss.text import formatting


class TowerEditor(LineEditor):
    def value(self) -> Tower | None:
        text = self.line.text().strip()
        return parse_tower(text, "," if formatting.marks.decimal == "," else ".") if text else None
