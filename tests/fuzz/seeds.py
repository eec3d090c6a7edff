"""The command line of a fuzzer: how many seeds to try, and the first."""

import sys
import tempfile
import traceback


def try_seeds(try_one):
    count, first = int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(first, first + count):
            try:
                try_one(seed, scratch)
            except Exception:
                print(f"Seed {seed}:", *traceback.format_exc().splitlines()[-6:], sep="\n", flush=True)
