"""A million rows of simulated valuations, from the file to the default forecast.

python -m tests.benchmarks.loss_run
"""

import tempfile
from pathlib import Path

import pandas as pd

from tests.benchmarks.measuring import mean_total, measure
from tests.validation.liability import VALUATIONS, Book


def rows_by_pandas(path):
    return len(pd.read_csv(path))


def forecast(path, roles, **options):
    data = {"file": path, "time": "date", "amount": "amount", **roles}
    return {"format": 2, "analysis": "aggregate-loss", "data": data, "options": options}


if __name__ == "__main__":
    book = Book(1, claims=205_000)
    with tempfile.TemporaryDirectory() as folder:
        run, latest = Path(folder, "run.csv"), Path(folder, "latest.csv")
        book.valuations().to_csv(run, index=False)
        book.listing(10)[["date", "amount"]].to_csv(latest, index=False)
        pandas = measure(rows_by_pandas, run)
        print(f"pandas.read_csv: {pandas.seconds:.2f} s for {pandas.value:,} rows")
        for name, options in (("To the forecast", {"back_test": False}), ("With its back-test", {})):
            own, whole = (measure(mean_total, forecast(*each, **options)) for each in ((latest, {}), (run, VALUATIONS)))
            more = (whole.seconds - own.seconds) / pandas.seconds
            print(
                f"{name}: {whole.seconds:.1f} s and {whole.megabytes:.0f} MB, which is the {own.seconds:.1f} s of a "
                f"forecast from one row a claim, and {more:.1f}× pandas"
            )
