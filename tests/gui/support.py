from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QSlider, QSpinBox, QWidget


def without_tooltip(widget):
    def has_tooltip(each):
        return each is not None and (each.toolTip() or has_tooltip(each.parentWidget()))

    kinds = QLineEdit | QComboBox | QCheckBox | QSpinBox | QSlider
    return [each for each in widget.findChildren(QWidget) if isinstance(each, kinds) and not has_tooltip(each)]
