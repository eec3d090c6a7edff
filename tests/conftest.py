import os
import sys

import pytest
from hypothesis import settings

from agloss.text import formatting
from agloss.text.language import use_language

os.environ["AGLOSS_LANGUAGE"] = "en"
# On Windows the offscreen platform finds no fonts.
os.environ.setdefault("QT_QPA_PLATFORM", "windows" if sys.platform == "win32" else "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def start_in_english():
    use_language("en")
    formatting.use_locale("en")
