"""Where the shipped files are: inside the package once installed, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
_ROOT = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent

RESOURCES = _ROOT / "resources"
MANUAL = _ROOT / "docs"
EXAMPLE_STUDY = RESOURCES / "examples" / "retailer.toml"


def example_study(analysis: str) -> Path:
    return EXAMPLE_STUDY.with_stem(analysis)


def is_shipped(path: Path) -> bool:
    return path.resolve().is_relative_to(RESOURCES)
