"""Breaks one formula at a time in a copy of the source, and says whether its tests notice without the public data.

python -m tests.validation.mutations
"""

import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from tests.support import ROOT

TRIANGLE, SCIPY = "analyses/test_triangle.py", "core/test_against_scipy.py"


@dataclass(frozen=True)
class Mutation:
    name: str
    right: str  # occurs once in the core
    wrong: str
    tests: str


MUTATIONS = (
    Mutation("Mack's error", "errors=np.sqrt(process + parameter)", "errors=np.sqrt(process)", TRIANGLE),
    Mutation("Mack's covariance", "starts.sum(axis=0) ** 2", "(starts**2).sum(axis=0)", TRIANGLE),
    Mutation("the bootstrap reserve", "(np.sign(means) * rng.gamma", "(3 * np.sign(means) * rng.gamma", TRIANGLE),
    Mutation("the bootstrap's residuals", "* np.sqrt(len(residuals) / freedom)", "* 1", TRIANGLE),
    Mutation("the GEV's shape", "float(shape),\n        tuple(", "-float(shape),\n        tuple(", SCIPY),
    Mutation("return levels", "-np.log(-np.log1p(-np.exp(-hazard)))", "hazard", SCIPY),
    Mutation("L-moments", "[1, -6, 6, 0]", "[1, -6, 5, 0]", SCIPY),
    Mutation("the tail's VaR", "np.maximum(share_above / (1 - LEVELS), 1)", "1 / (1 - LEVELS)", SCIPY),
    Mutation("Kaplan–Meier", "at_risk = events + passing", "at_risk = events + passing + 1", "core/estimation"),
    Mutation("TVaR", "partial_means) / (1 - levels)", "partial_means) / (1.001 - levels)", "core/estimation"),
    Mutation("a compound variance", "n1 * y2 + n2 * m1**2,", "n1 * y2 + n1 * m1**2,", "core/engines"),
    Mutation("a compound skewness", "3 * n2 * m1 * y2", "2 * n2 * m1 * y2", "core/engines"),
    Mutation("a layer's cost", "(top - bottom) * above if", "top * above if", "core/engines"),
    Mutation("normal power", "(2 * z + skewness / 3)", "(2 * z - skewness / 3)", "analyses/test_fitting.py"),
    Mutation("Edgeworth", "15 * z) / 72", "15 * z) / 36", "analyses/test_fitting.py"),
    Mutation(
        "reinstatements",
        "(self.reinstatements + 1) * self",
        "self.reinstatements * self",
        "analyses/test_programmes.py",
    ),
)


def sources_with(text, root):
    return [path for path in (root / "agloss" / "core").rglob("*.py") if text in path.read_text(encoding="utf-8")]


def is_noticed(mutation, root):
    (path,) = sources_with(mutation.right, root)
    sound = path.read_text(encoding="utf-8")
    path.write_text(sound.replace(mutation.right, mutation.wrong), encoding="utf-8")
    environment = os.environ | {"AGLOSS_REFERENCE_DATA": "", "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-m", "pytest", "-x", "-q", f"tests/{mutation.tests}"]
    finished = subprocess.run(command, cwd=root, env=environment, capture_output=True)
    path.write_text(sound, encoding="utf-8")
    return finished.returncode == 1


def main():
    with tempfile.TemporaryDirectory() as folder:
        for name in ("agloss", "tests", "docs"):
            shutil.copytree(ROOT / name, Path(folder, name), ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", folder)
        missed = 0
        for mutation in MUTATIONS:
            noticed = is_noticed(mutation, Path(folder))
            missed += not noticed
            print(f"{mutation.name}: {'noticed' if noticed else 'MISSED'}", flush=True)
    return missed


if __name__ == "__main__":
    sys.exit(main())
