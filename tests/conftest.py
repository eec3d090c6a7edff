import os

import pytest
from hypothesis import settings

from agloss.data import formatting

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def english_numbers():
    formatting.use_locale("en")
