import importlib.util
import subprocess
import sys

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="system packages are installed only on Linux")


@pytest.fixture
def start(monkeypatch, tmp_path):
    """The script on a bare Debian, with the commands that it would run kept in `commands`."""
    spec = importlib.util.spec_from_file_location("start", ROOT / "packaging" / "start.py")
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)
    script.ENVIRONMENT, script.PYTHON, script.commands = tmp_path, tmp_path / "python", []
    script.can_load = lambda library: library != "libxcb-icccm.so.4"
    script.has_fonts = lambda: False

    def record(command, **settings):
        script.commands.append(" ".join(map(str, command)))
        script.PYTHON.touch()
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(subprocess, "run", record)
    monkeypatch.setattr(script.shutil, "which", lambda name: name if name == "apt-get" else None)
    monkeypatch.setattr(script.os, "geteuid", lambda: 0)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.setenv("DISPLAY", ":0")
    return script


def test_it_installs_what_is_missing_and_opens_the_example(start):
    assert start.main([]) == 0
    assert start.commands[1].endswith("libxcb-icccm4 fonts-dejavu-core")
    assert start.commands[-1].endswith(f"-m agloss {start.EXAMPLE}")


def test_without_the_right_it_prints_the_exact_command(start, monkeypatch):
    monkeypatch.setattr(start.os, "geteuid", lambda: 1000)
    with pytest.raises(SystemExit, match="sudo apt-get install -y --no-install-recommends libxcb-icccm4 fonts-dejavu"):
        start.main([])
    assert start.commands == []


def test_without_a_display_it_runs_the_example_and_needs_no_system_package(start, monkeypatch):
    monkeypatch.delenv("DISPLAY")
    start.main([])
    assert not any("apt-get" in command for command in start.commands)
    assert start.commands[-1].endswith(f"-m agloss run {start.EXAMPLE}")


def test_the_environment_is_set_up_once(start):
    for arguments in (["test"], ["test", "-q"], []):
        start.main(arguments)
    assert sum("pip install" in command for command in start.commands) == 1
