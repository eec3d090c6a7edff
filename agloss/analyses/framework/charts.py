"""Charts as plain data, for any renderer to draw. Projects store these fields and values by name."""

from dataclasses import dataclass
from enum import StrEnum, auto

from agloss.core.arrays import Floats

# A tail that reaches this many medians would squash the body into a corner of a linear axis.
LOG_RATIO = 15
# More series than this cannot be told apart by colour.
MOST_SHADES = 7


class Scale(StrEnum):
    NUMBER = auto()
    PERCENT = auto()  # values are shares of one
    DATE = auto()  # values are seconds since 1970, with no time zone
    YEAR = auto()
    RETURN_PERIOD = auto()  # shown with the chance that it stands for


class Style(StrEnum):
    LINE = auto()
    DASHES = auto()
    AREA = auto()
    BAND = auto()  # the outline of a shaded region
    STEMS = auto()
    BARS = auto()
    ATOMS = auto()  # single values that carry a probability of their own
    POINTS = auto()
    BLOCKS = auto()  # rectangles from (x, y) to (x_end, y_end)
    SEGMENTS = auto()  # lines between the same two corners


class Tone(StrEnum):
    MAIN = auto()
    SECOND = auto()
    THIRD = auto()
    NEUTRAL = auto()


@dataclass(frozen=True)
class Axis:
    title: str
    scale: Scale = Scale.NUMBER
    logarithmic: bool = False
    limits: tuple[float, float] | None = None
    whole_numbers: bool = False
    categories: tuple[str, ...] = ()  # the names of 0, 1, 2...
    unit: str = ""  # what a return period counts


@dataclass(frozen=True)
class Series:
    label: str
    style: Style
    x: Floats
    y: Floats
    tone: Tone = Tone.MAIN
    captions: tuple[str, ...] = ()  # written beside the points, where not empty
    on_right_axis: bool = False
    shade: int | None = None  # in place of the tone: which of several equals it is, such as sectors
    x_end: Floats | None = None
    y_end: Floats | None = None
    tips: tuple[str, ...] = ()  # for each point, what to read out in place of its coordinates

    @property
    def is_sound(self) -> bool:
        parts = (self.y, self.x_end, self.y_end, self.captions or None, self.tips or None)
        return all(len(part) == len(self.x) for part in parts if part is not None)


@dataclass(frozen=True)
class Handle:
    """Dragging a marker sets an option, to the value that goes with its place."""

    option: str
    places: Floats  # rising
    values: Floats


@dataclass(frozen=True)
class Marker:
    """A vertical line."""

    label: str
    x: float
    tone: Tone = Tone.NEUTRAL
    handle: Handle | None = None


@dataclass(frozen=True)
class Stripe:
    """A horizontal band behind the data."""

    label: str
    bottom: float
    top: float


@dataclass(frozen=True)
class Chart:
    name: str  # short, to choose it by
    title: str
    x: Axis
    y: Axis
    series: tuple[Series, ...]
    markers: tuple[Marker, ...] = ()
    stripes: tuple[Stripe, ...] = ()
    right: Axis | None = None  # linear, with limits from zero
    remark: str = ""  # how to read it
    # For a density: heights are the probability in a step of x this long, or of this ratio on a log axis.
    density_step: float | None = None

    @property
    def is_sound(self) -> bool:
        right_limits = self.right and self.right.limits
        return all(each.is_sound and (right_limits or not each.on_right_axis) for each in self.series)

    @property
    def caption(self) -> str:
        return f"{self.name}: {self.title}"
