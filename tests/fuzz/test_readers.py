import subprocess
import sys

import pytest

from tests.support import ROOT


@pytest.mark.skipif(sys.platform != "linux", reason="the caps on time and memory are Linux's")
@pytest.mark.parametrize("cases", ["300", pytest.param("2000", marks=pytest.mark.slow)])
def test_damaged_files_give_a_result_or_a_message(cases):
    command = [sys.executable, "-m", "tests.fuzz.readers", cases, "1"]
    finished = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (finished.stdout, finished.returncode) == ("", 0), finished.stderr
