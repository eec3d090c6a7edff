import io
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pypdfium2
import pytest
from PIL import Image
from PySide6.QtGui import QColor, QImage, QPainter, QPalette
from PySide6.QtSvg import QSvgRenderer

from agloss.analyses.framework.charts import Axis, Chart, Marker, Scale, Series, Style, Tone
from agloss.core.work import Work
from agloss.render.chart_files import EXPORT_SIZE, save_chart
from agloss.render.charts.data import chart_table
from agloss.render.charts.frame import Span, View
from agloss.render.charts.pictures import png_bytes
from agloss.render.charts.readout import Pointer, Readout
from agloss.render.charts.ticks import choose_ticks
from agloss.render.charts.widget import ChartWidget


def series(style, x, y, label="", **more):
    return Series(label, style, np.array(x, dtype=float), np.array(y, dtype=float), **more)


def chart_of(*drawn, x=None, y=None, **more):
    return Chart("Name", "Title", x or Axis("x"), y or Axis("y"), drawn, **more)


@pytest.fixture
def draw(qtbot):
    def draw(chart):
        widget = ChartWidget()
        qtbot.addWidget(widget)
        widget.resize(700, 300)
        widget.show()
        # Twice, because a second chart once collapsed to the height of its legend.
        widget.show_chart(chart)
        widget.show_chart(chart)
        qtbot.wait(20)
        return widget

    return draw


def pixels_of(path):
    """The file as a picture of twice the chart's size."""
    size = (2 * EXPORT_SIZE.width(), 2 * EXPORT_SIZE.height())
    if path.suffix == ".pdf":
        with pypdfium2.PdfDocument(path) as document:
            return np.array(document[0].render(scale=2 * 96 / 72).to_pil().convert("RGB"), dtype=int)
    if path.suffix == ".png":
        return np.array(Image.open(path).convert("RGB").resize(size), dtype=int)
    image = QImage(*size, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        QSvgRenderer(str(path)).render(painter)
    return np.array(Image.open(io.BytesIO(png_bytes(image))).convert("RGB"), dtype=int)


def spot(pixels):
    """The middle of the only vermilion mark."""
    rows, columns = np.nonzero((pixels[..., 0] > pixels[..., 2] + 150) & (pixels[..., 1] < 170))
    assert len(rows) and np.ptp(rows) < 20 and np.ptp(columns) < 20
    return columns.mean(), rows.mean()


def label_middles(path):
    """Where the PDF's own text puts each number, in the same pixels."""
    with pypdfium2.PdfDocument(path) as document:
        page = document[0]
        text, found = page.get_textpage(), {}
        for word in re.finditer(r"[\d,.%-]+", text.get_text_range()):
            boxes = np.array([text.get_charbox(index) for index in range(*word.span())])
            across, up = (boxes[:, 0].min() + boxes[:, 2].max()) / 2, (boxes[0, 1] + boxes[0, 3]) / 2
            found[word[0]] = np.array([across, page.get_height() - up]) * 2 * 96 / 72
        return found


@pytest.mark.parametrize(
    ("x", "point", "label"),
    [
        (Axis("x", limits=(0, 5e7)), 2e7, "20,000,000"),
        (Axis("x", limits=(0, 5e13)), 2e13, "20,000,000,000,000"),
        (Axis("x", limits=(0, 5e-6)), 2e-6, "0.000002"),
        (Axis("x", limits=(1, 1e8), logarithmic=True), 1e4, "10,000"),
        (Axis("x", Scale.DATE, limits=(1.5e9, 1.8e9)), 1_640_995_200, "2022"),
    ],
)
@pytest.mark.parametrize("zoom", [1, 1.5])
def test_a_known_point_lands_on_its_ticks_in_every_export(x, point, label, zoom, tmp_path, qapp):
    mark = series(Style.POINTS, [point], [0.3], tone=Tone.SECOND)
    view = View.whole(chart_of(mark, x=x, y=Axis("y", Scale.PERCENT, limits=(0, 0.5)))).zoomed(zoom)
    paths = [tmp_path / f"chart.{extension}" for extension in ("pdf", "png", "svg")]
    for path in paths:
        save_chart(view, path, Work())
    labels, pictures = label_middles(paths[0]), list(map(pixels_of, paths))
    for pixels in pictures:
        assert spot(pixels) == pytest.approx((labels[label][0], labels["30%"][1]), abs=4)
        # The other forms have their labels where the PDF has.
        for across, down in (labels[label], labels["30%"]):
            assert pixels[int(down) - 8 : int(down) + 8, int(across) - 20 : int(across) + 20].min() < 110
    assert Image.open(paths[1]).size == (2700, 1560)


def test_a_known_point_lands_on_its_ticks_on_the_screen(draw):
    mark = series(Style.POINTS, [2e7], [30], tone=Tone.SECOND)
    widget = draw(chart_of(mark, x=Axis("x", limits=(0, 5e7)), y=Axis("y", limits=(0, 50))))
    pixels = np.array(Image.open(io.BytesIO(png_bytes(widget.grab().toImage()))).convert("RGB"), dtype=int)
    bottom = widget.plot.getAxis("bottom")
    axis = bottom.mapRectToScene(bottom.rect())
    assert widget.plot.height() > 200 and bottom.ticks[2e7] == "20,000,000"
    assert spot(pixels)[0] == pytest.approx(axis.left() + 0.4 * axis.width(), abs=1.5)


def test_ticks_are_plain_numbers_that_keep_apart():
    rng = np.random.default_rng(3)
    for _case in range(300):
        middle, logarithmic = rng.choice([-1, 1]) * 10 ** rng.uniform(-9, 15), rng.random() < 0.5
        low = rng.uniform(-9, 9) if logarithmic else middle
        span = Span(low, low + (10 ** rng.uniform(-2, 1.2) if logarithmic else abs(middle) * 10 ** rng.uniform(-4, 1)))
        ticks = choose_ticks(Axis("", logarithmic=logarithmic), span, 600, lambda ticks: 80)
        assert ticks and np.diff(list(ticks)).min(initial=np.inf) * 600 / span.length >= 80
        shown = [float(label.replace(",", "")) for label in ticks.values() if "e" not in label]
        assert shown == pytest.approx([10**tick if logarithmic else tick for tick in ticks], rel=1e-9, abs=0)


def test_a_chart_never_takes_text_for_markup(draw, tmp_path):
    name = "<u>daños</u>"
    chart = chart_of(series(Style.LINE, [0, 1], [0, 1], name), x=Axis(name), y=Axis("", categories=(name, "b")))
    widget = draw(replace(chart, title=name))
    assert name in widget.plot.getAxis("bottom").label.toPlainText()
    save_chart(widget.view, tmp_path / "chart.svg", Work())
    written = (tmp_path / "chart.svg").read_text(encoding="utf-8")
    assert "<u>" not in written and written.count("&lt;u&gt;daños&lt;/u&gt;") == 5


def test_a_control_character_in_a_name_leaves_a_sound_svg(draw, tmp_path):
    name = "fire\x01\x1b\uffff"
    widget = draw(chart_of(series(Style.LINE, [0, 1], [0, 1], name), x=Axis(name)))
    save_chart(widget.view, tmp_path / "chart.svg", Work())
    assert "fire" in "".join(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())


def test_the_chart_follows_a_dark_palette(draw):
    widget = draw(chart_of(series(Style.LINE, [0, 1], [0, 1])))
    assert widget.grab().toImage().pixelColor(695, 3).lightness() > 200
    widget.setPalette(QPalette(QColor("#303030")))
    assert widget.grab().toImage().pixelColor(695, 3).lightness() < 80


def test_a_density_keeps_its_area_on_the_other_scale():
    x = np.linspace(0.01, 60, 6000)
    curve = series(Style.LINE, x, 10 * np.exp(-x / 5) / 5)
    view = View.whole(chart_of(curve, density_step=10.0)).rescaled("x", logarithmic=True)
    (logged,) = view.chart.series
    assert np.trapezoid(logged.y, np.log(logged.x) / np.log(1.1)) == pytest.approx(1, abs=0.003)
    linear = view.rescaled("x", logarithmic=False).chart
    assert linear.series[0].y / linear.density_step == pytest.approx(curve.y / 10)


def test_a_log_axis_says_what_it_cannot_show(draw):
    widget = draw(chart_of(series(Style.POINTS, [1, 2, 3], [-1, 0, 5])))
    widget.show_view(widget.view.rescaled("y", logarithmic=True))
    assert widget.legend.labels == ["Zero or less, and so not on a log axis: 2"]


def test_the_read_out_gives_curves_bands_points_and_blocks():
    axes = {"x": Axis("Cost", limits=(0, 100)), "y": Axis("Chance", Scale.PERCENT, limits=(0, 1))}
    chart = chart_of(
        series(Style.BAND, [0, 100, 100, 0], [0, 0.8, 1, 0.2], "Band"),
        series(Style.LINE, [0, 100], [0.1, 0.9], "Estimate"),
        series(Style.POINTS, [80.25], [0.2], "Claim"),
        series(Style.BLOCKS, [10], [0.5], x_end=np.array([20.0]), tips=("A block",)),
        **axes,
    )
    readout = Readout(View.whole(chart))
    assert readout.at(Pointer(0.5, 0.9, 500, 300)) == "Cost: 50\nChance\nBand: 40% to 60%\nEstimate: 50%"
    assert readout.at(Pointer(0.81, 0.21, 500, 300)) == "Claim\nCost: 80.25\nChance: 20%"
    assert readout.at(Pointer(0.15, 0.3, 500, 300)) == "A block"


def test_a_charts_data_hold_every_point_and_marker():
    line = series(Style.LINE, [0, 86_400], [1.5, 2.5], "=1+1")
    table = chart_table(chart_of(line, x=Axis("When", Scale.DATE), markers=(Marker("Mark", 0.0),)))
    assert {column.name: column.all_text() for column in table.columns} == {
        "Series": ["=1+1", "=1+1", "Mark"],
        "When": ["1970-01-01", "1970-01-02", "1970-01-01"],
        "y": ["1.5", "2.5", ""],
    }


@pytest.mark.parametrize(("count", "stride"), [(5, 1), (17, 2)])
def test_names_along_the_bottom_are_thinned_where_they_would_touch(draw, count, stride):
    years = ("2000 (part)", *map(str, range(2001, 2000 + count)))
    widget = draw(chart_of(series(Style.POINTS, range(count), range(count)), x=Axis("", categories=years)))
    widget.grab()
    assert tuple(widget.plot.getAxis("bottom").ticks.values()) == years[::stride]
