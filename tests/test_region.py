import pytest

from agloss.text import formatting, region
from agloss.text.region import Region, system_region


@pytest.mark.parametrize(
    ("language", "system", "shown"),
    [
        ("en", Region("de_DE"), "1.234,5"),
        ("en", Region("es_ES", ".", ","), "1,234.5"),
        ("en", Region("en_US", ",", " "), "1 234,5"),
        ("en", Region("en_US", ",", ","), "1.234,5"),
        ("es", Region("en_US", ".", ","), "1.234,5"),
    ],
)
def test_marks_that_the_user_chose_come_before_the_regions(language, system, shown):
    formatting.follow_region(language, system)
    assert formatting.exact(1234.5) == shown


def test_the_region_of_windows_is_asked_for(monkeypatch):
    monkeypatch.setattr(region, "_windows_setting", {0x5C: "es-MX", 0x0E: ",", 0x0F: "'"}.get)
    assert system_region() == Region("es_MX", ",", "'")
