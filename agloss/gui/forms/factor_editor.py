"""A multiple, on a slider whose steps are equal ratios."""

import math
from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

from agloss.analyses.framework.fields import Factor
from agloss.analyses.framework.options import Spec
from agloss.gui.forms.editors import LineEditor
from agloss.text import formatting
from agloss.text.messages import InputError

_STEPS_IN_DECADE = 20


class FactorEditor(LineEditor):
    def __init__(self, spec: Spec, optional: bool) -> None:
        super().__init__(spec, optional)
        assert isinstance(spec.field, Factor)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setPageStep(5)
        self.slider.setRange(_step(spec.field.least), _step(spec.field.most))
        self.slider.valueChanged.connect(self._follow_slider)
        self.line.setFixedWidth(52)
        self.line.editingFinished.connect(self._follow_line)
        self.row.insertWidget(0, self.slider)
        self.setFocusProxy(self.slider)

    def set_value(self, value: float) -> None:
        super().set_value(value)
        self.slider.blockSignals(True)
        self.slider.setValue(_step(value))
        self.slider.blockSignals(False)

    def _follow_slider(self, step: int) -> None:
        self.line.setText(formatting.exact(float(f"{10 ** (step / _STEPS_IN_DECADE):.2g}")))
        self.edited.emit()

    def _follow_line(self) -> None:
        with suppress(InputError):
            self.set_value(self.value())


def _step(value: float) -> int:
    return round(_STEPS_IN_DECADE * math.log10(value))
