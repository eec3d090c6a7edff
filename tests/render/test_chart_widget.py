import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPalette

from agloss.analyses.charts import Axis, Chart, Marker, Scale, Series, Style, Tone
from agloss.render.chart_widget import ChartWidget
from agloss.render.palette import DARK, LIGHT


@pytest.fixture
def draw(qtbot):
    def draw(x, points, **more):
        widget = ChartWidget()
        qtbot.addWidget(widget)
        widget.resize(700, 300)
        widget.show()
        series = (Series("<b>line</b>", Style.LINE, np.array(points, dtype=float), np.array([0, 0.5])),)
        chart = Chart("", "", x, Axis("y", Scale.PERCENT), series, **more)
        # Twice, because a second chart once collapsed to the height of its legend.
        widget.show_chart(chart)
        widget.show_chart(chart)
        qtbot.wait(20)
        return widget

    return draw


def ticks(widget):
    axis = widget.plot.getAxis("bottom")
    ((spacing, values),) = axis.tickValues(*axis.range, axis.width())
    return dict(zip(axis.tickStrings(values, 1, spacing), values, strict=True))


@pytest.mark.parametrize(
    ("logarithmic", "points", "label"),
    [(False, [0, 5e7], "20,000,000"), (True, [1, 1e8], "10,000"), (False, [0, 5e-6], "0.000002")],
)
def test_a_marker_lands_on_its_tick_whose_label_is_a_plain_number(logarithmic, points, label, draw):
    marker = Marker("here", float(label.replace(",", "")), Tone.SECOND)
    widget = draw(Axis("x", logarithmic=logarithmic), points, markers=(marker,))
    assert widget.plot.height() > 200
    assert not any("e" in text for text in ticks(widget))
    spot = widget.mapFromScene(widget.plot.vb.mapViewToScene(QPointF(ticks(widget)[label], 0.25)))
    image = widget.grab().toImage()
    near = [image.pixelColor(spot.x() + across, spot.y() + down) for across in (-1, 0, 1) for down in range(-6, 7)]
    assert any(colour.red() > colour.blue() + 100 for colour in near)


def test_an_axis_title_is_never_markup(draw):
    assert "<u>daños</u>" in draw(Axis("<u>daños</u>"), [0, 1]).plot.getAxis("bottom").label.toPlainText()


def test_the_chart_follows_a_dark_palette(draw):
    widget = draw(Axis("x"), [0, 1])
    assert widget.grab().toImage().pixelColor(695, 3) == QColor(LIGHT.background)
    widget.setPalette(QPalette(QColor("#303030")))
    assert widget.grab().toImage().pixelColor(695, 3) == QColor(DARK.background)
