"""A correlation between sectors: one number on a line, or a matrix in a dialog."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any

from PySide6.QtWidgets import QWidget

from agloss.analyses.framework.options import Spec
from agloss.analyses.loss_model.correlations import Correlations
from agloss.data.parsing.numbers import looks_like_number
from agloss.gui.forms.editors import Context, LineEditor
from agloss.gui.forms.grid_dialog import Grid, GridDialog
from agloss.gui.forms.typed_text import typed_number
from agloss.gui.help.window import offer_help
from agloss.gui.widgets import button
from agloss.text import formatting
from agloss.text.language import _
from agloss.text.messages import InputError, quoted, shortened
from agloss.text.names import folded

_LONGEST_HEADING = 14


def _typed_correlation(text: str) -> float:
    return typed_number(text) / (100 if text.endswith("%") else 1)


class CorrelationEditor(LineEditor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        self._matrix: Correlations | None = None
        self.button = button(_("Matrix…"), self._open)
        self.row.addWidget(self.button)

    def raw(self) -> Any:
        """A number that is typed takes the place of the matrix."""
        text = self.line.text().strip()
        return _typed_correlation(text) if text else self._matrix and self.spec.field.dump(self._matrix)

    def set_value(self, value: Correlations | None) -> None:
        self._matrix = value if value and value.rows else None
        super().set_value(None if self._matrix else value)
        self.line.setPlaceholderText(_("As in the matrix") if self._matrix else _(self.spec.unset))

    def set_context(self, context: Context) -> None:
        self._context = context

    def _open(self) -> None:
        value = None
        with suppress(InputError):
            value = self.value()
        names = self._context.sector_names() or (value.names if value else ())
        MatrixDialog(self, self.spec, names, value, self._take).open()

    def _take(self, value: Correlations | None) -> None:
        self.set_value(value)
        self.edited.emit()


class MatrixDialog(GridDialog):
    def __init__(
        self,
        parent: QWidget,
        spec: Spec,
        names: Sequence[str],
        value: Correlations | None,
        take: Callable[[Correlations | None], None],
    ) -> None:
        labels = [shortened(name, _LONGEST_HEADING) for name in names]
        advice = _("Give each pair once, on either side of the diagonal. An empty cell means no correlation.")
        if len(names) < 2:
            advice = _("A matrix needs at least two sectors. Choose the column that holds them.")
        super().__init__(parent, spec, Grid(labels, len(names)), advice)
        self._names, self._take = names, take
        self.grid.setRowCount(len(names))
        self.grid.setVerticalHeaderLabels(labels)
        self.resize(self.width() + 80, min(220 + 24 * len(names), 520))
        offer_help(self, "capital.md#dependence-between-sectors")
        try:
            self._show((value or Correlations()).among(names).tolist())
        except InputError as error:
            self.error.say(str(error))

    def put_pasted(self, rows: list[list[str]]) -> None:
        """A matrix with its sectors' names is placed by them."""
        header = [folded(text) for text in rows[0] if text] if rows else []
        if not header or (any(map(looks_like_number, header)) and len(rows) <= len(self._names)):
            super().put_pasted(rows)
            return
        if sorted(header) != sorted(map(folded, self._names)) or len(rows) != len(header) + 1:
            raise InputError(_("The headings that were pasted are not the sectors. Paste the numbers alone."))
        order = [header.index(folded(name)) for name in self._names]
        numbers = [[*[""] * len(header), *texts][-len(header) :] for texts in rows[1:]]
        self.show_rows([[numbers[row][column] for column in order] for row in order])

    def take(self, texts: list[list[str]]) -> None:
        pairs: dict[str, dict[str, float]] = {}
        for one, cells in zip(self._names, texts, strict=True):
            for other, text in zip(self._names, cells, strict=True):
                try:
                    if text:
                        pairs.setdefault(one, {})[other] = _typed_correlation(text)
                except InputError as error:
                    raise InputError(f"{quoted(one)} – {quoted(other)}: {error}") from None
        is_empty = all(set(own) == {name} for name, own in pairs.items())
        self._take(None if is_empty else self.spec.field.parse(pairs))

    def _show(self, matrix: list[list[float]]) -> None:
        texts = [["1" if row == column else "" for column in range(len(matrix))] for row in range(len(matrix))]
        for row, column in combinations(range(len(matrix)), 2):
            texts[row][column] = formatting.exact(matrix[row][column]) if matrix[row][column] else ""
        self.show_rows(texts)
