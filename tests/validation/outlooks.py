"""The manual's figures on the checks, growth and the adaptive outlook.

python -m tests.validation.outlooks [--histories 400]
"""

import argparse
import os
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from tests.validation import books


def in_a_folder(measure, kind, seed):
    with tempfile.TemporaryDirectory() as folder:
        return measure(folder, kind, seed)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--histories", type=int, default=400)
    histories = parser.parse_args().histories

    if os.environ.get("AGLOSS_REFERENCE_DATA"):
        scores = books.back_tests()
        pooled = scores.groupby("outlook").sum()
        print("Each year from the earlier ones", scores.assign(score=scores.score / scores.periods), sep="\n")
        print(pooled.assign(score=pooled.score / pooled.periods), flush=True)
    with tempfile.TemporaryDirectory() as folder:
        errors = [books.growth_error(folder, seed) for seed in range(20)]
    print(f"Growth and inflation, 20 books: mean error {np.mean(errors):+.1%}, largest {np.abs(errors).max():.1%}")
    with ProcessPoolExecutor() as pool:
        for title, measure, kinds, seeds in (
            ("Sound histories with a failed check", books.raises_alarm, books.SOUND | books.INSURED, histories),
            ("Years held by the adaptive 90% range", books.adaptive_holds, books.SOUND, histories // 4),
        ):
            print(f"{title}, in {seeds} histories")
            for kind in kinds:
                found = list(pool.map(partial(in_a_folder, measure, kind), range(seeds), chunksize=10))
                print(f"  {kind}: {np.mean(found):.1%}", flush=True)


if __name__ == "__main__":
    main()
