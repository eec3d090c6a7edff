"""Charts as plain data, for any renderer to draw."""

from dataclasses import dataclass
from enum import Enum, auto

from agloss.core.arrays import Floats


class Scale(Enum):
    NUMBER = auto()
    PERCENT = auto()  # values are shares of one
    DATE = auto()  # values are seconds since 1970, with no time zone
    YEAR = auto()


class Style(Enum):
    LINE = auto()
    AREA = auto()
    BAND = auto()  # the outline of a shaded region
    STEMS = auto()
    BARS = auto()
    ATOMS = auto()  # single values that carry a probability of their own


class Tone(Enum):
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


@dataclass(frozen=True)
class Series:
    label: str
    style: Style
    x: Floats
    y: Floats
    tone: Tone = Tone.MAIN
    captions: tuple[str, ...] = ()  # written beside the points, where not empty
    on_right_axis: bool = False


@dataclass(frozen=True)
class Marker:
    """A vertical line."""

    label: str
    x: float
    tone: Tone = Tone.NEUTRAL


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
    right: Axis | None = None  # linear, and sharing its zero with `y`
    remark: str = ""  # how to read it
