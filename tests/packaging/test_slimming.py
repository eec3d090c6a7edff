import runpy
from pathlib import Path

import babel.localedata
import pytest
from babel import Locale
from babel.dates import format_date
from babel.numbers import get_decimal_symbol, get_group_symbol

from tests.support import ROOT

slimmed = runpy.run_path(str(ROOT / "packaging" / "slimming.py"))["slimmed"]


def test_only_what_is_never_loaded_is_left_out(tmp_path):
    kept = [
        "pyarrow/libarrow.so.2700",
        "pyarrow/libarrow_python.so.2700",
        "pyarrow/parquet.dll",
        "PySide6/Qt/translations/qtbase_es.qm",
        "agloss/resources/translations/es.po",
    ]
    left_out = [
        "pyarrow/libarrow_flight.so.2700",
        "pyarrow/arrow_s3.dll",
        "pyarrow/libarrow_python.so.2700.0.0",
        "pyarrow/include/arrow/api.h",
        "PySide6/translations/qtbase_de.qm",
    ]
    entries = [(name, name, "DATA") for name in kept + left_out]
    assert [name for name, _source, _kind in slimmed(entries, tmp_path)] == kept


@pytest.mark.parametrize("region", ["es_ES", "de_CH", "en_IN"])
def test_a_region_keeps_its_marks_and_its_form_of_date(region, tmp_path, monkeypatch):
    def forms():
        locale = Locale.parse(region)
        return get_decimal_symbol(locale), get_group_symbol(locale), format_date(None, "short", locale)

    before, folder = forms(), Path(babel.localedata.resolve_locale_filename(region)).parent
    files = [folder / f"{name}.dat" for name in ("root", "en_001", region[:2], region)]
    copies = list(slimmed([(f"babel/locale-data/{file.name}", str(file), "DATA") for file in files], tmp_path))
    monkeypatch.setattr(babel.localedata, "_dirname", str(tmp_path / "babel" / "locale-data"))
    monkeypatch.setattr(babel.localedata, "_cache", {})
    assert forms() == before
    assert sum(Path(copy).stat().st_size for _name, copy, _kind in copies) < sum(f.stat().st_size for f in files) / 4
