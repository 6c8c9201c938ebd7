"""Loading a French-style CSV: against pandas told every option, and at ten times the size."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from models.core.progress import Progress
from models.sections.contract import Inputs
from models.sections.data.section import SECTION
from tests.benchmarks.timing import Measure, best_times

PROJECT = Path(__file__).resolve().parents[2]
MILLION = 1_000_000
COVERS = ("Dégâts des eaux", "Vol", "Collision", "Responsabilité civile", "Bris de glace")


def french_rows(count):
    generator = np.random.default_rng(1)
    calendar = [day.strftime("%d/%m/%Y") for day in np.arange("2010", "2025", dtype="M8[D]").tolist()]
    days = np.sort(generator.integers(len(calendar), size=count)).tolist()
    covers = generator.integers(len(COVERS), size=count).tolist()
    amounts = (generator.lognormal(7.5, 1.4, count) + 0.01).tolist()
    text = "".join(
        f"{calendar[day]};{COVERS[cover]};{amount:,.2f}\r\n"
        for day, cover, amount in zip(days, covers, amounts, strict=True)
    )
    # pandas takes only a plain space between thousands.
    return text.replace(",", " ").replace(".", ",").encode("cp1252")


def write_ledger(path, rows, copies):
    with path.open("wb") as file:
        file.write("Date de survenance;Garantie;Coût\r\n".encode("cp1252"))
        for _ in range(copies):
            file.write(rows)
    return path


def write_loss_run(path, count):
    """Eight columns, so that the ids, the copies and the currencies are all checked."""
    generator = np.random.default_rng(2)
    days = np.datetime64("2015-01-01") + generator.integers(3650, size=count)
    cents = generator.lognormal(12, 1.3, count).astype(int).tolist()
    rows = zip(days.astype(str).tolist(), (days + 20).astype(str).tolist(), cents, strict=True)
    with path.open("w") as file:
        file.write("Claim No,Loss Date,Report Date,Cover,Paid,Reserve,Incurred,Currency\n")
        file.writelines(
            f"CLM{at:08},{loss},{report},Motor,{cost // 3 / 100},{(cost - cost // 3) / 100},{cost / 100},EUR\n"
            for at, (loss, report, cost) in enumerate(rows)
        )
    return path


def load_loss_run_with_pandas(path):
    import pandas as pd

    return pd.read_csv(path, parse_dates=["Loss Date"])


def load(path, report=None):
    return SECTION.run(Inputs(claims_file=path), SECTION.options(file=path.name), Progress(report, lambda: False))


def load_with_pandas(path):
    import pandas as pd

    return pd.read_csv(
        path,
        sep=";",
        decimal=",",
        thousands=" ",
        encoding="cp1252",
        parse_dates=["Date de survenance"],
        date_format="%d/%m/%Y",
    )


def peak_megabytes():
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would include the parent's peak
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    if sys.platform == "win32":
        return None
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def in_fresh_process(path):
    command = [sys.executable, "-m", "tests.benchmarks.bench_data", str(path)]
    return json.loads(subprocess.run(command, cwd=PROJECT, check=True, capture_output=True).stdout)


def measure():
    rows = french_rows(MILLION)
    with tempfile.TemporaryDirectory() as folder:
        small = write_ledger(Path(folder, "1m.csv"), rows, 1)
        claims, frame = load(small).claims, load_with_pandas(small)
        assert np.allclose(claims.amounts, frame["Coût"], rtol=1e-14, atol=0)
        assert (claims.dates == frame["Date de survenance"].to_numpy()).all()
        ours, theirs = best_times(lambda: load(small), lambda: load_with_pandas(small))
        detail = f"{ours:.2f} s, with detection, against {theirs:.2f} s"
        yield Measure("1 million rows, over pandas.read_csv", ours / theirs, at_most=2, detail=detail)
        wide = write_loss_run(Path(folder, "wide.csv"), MILLION // 2)
        assert np.allclose(load(wide).claims.amounts, load_loss_run_with_pandas(wide)["Incurred"], rtol=1e-14, atol=0)
        ours, theirs = best_times(lambda: load(wide), lambda: load_loss_run_with_pandas(wide))
        detail = f"{ours:.2f} s, with the search for repeated ids, against {theirs:.2f} s"
        yield Measure("A loss run of 8 columns, over pandas.read_csv", ours / theirs, at_most=2, detail=detail)
        large = write_ledger(Path(folder, "10m.csv"), rows, 10)
        runs = [(in_fresh_process(small), in_fresh_process(large)) for _ in range(2)]
    one, ten = (min(sized, key=lambda run: run["seconds"]) for sized in zip(*runs, strict=True))
    assert ten["claims"] == 10 * MILLION
    detail = f"{ten['seconds']:.1f} s against {one['seconds']:.2f} s"
    yield Measure("Time, 10 million rows over 1 million", ten["seconds"] / one["seconds"], at_most=12, detail=detail)
    detail = f"{ten['own']:.1f} s against {one['own']:.2f} s; the rest is the system finding fresh memory"
    yield Measure("The same in processor time outside the system", ten["own"] / one["own"], detail=detail)
    yield Measure("Longest wait for Cancel, 1 million rows", 1000 * one["wait"], unit="ms")
    yield Measure("Longest wait for Cancel, 10 million rows", 1000 * ten["wait"], unit="ms")
    if ten["peak"] is not None:
        detail = f"{ten['peak']:.0f} MB against {one['peak']:.0f} MB"
        yield Measure("Memory, 10 million rows over 1 million", ten["peak"] / one["peak"], at_most=12, detail=detail)
        yield Measure("Peak memory, 10 million rows", ten["peak"], at_most=2000, unit="MB")


def report_one_load(path):
    calls, before = [time.perf_counter()], os.times().user
    result = load(path, lambda fraction: calls.append(time.perf_counter()))
    calls.append(time.perf_counter())
    seconds, wait = calls[-1] - calls[0], float(np.diff(calls).max())
    times = {"seconds": seconds, "wait": wait, "own": os.times().user - before}
    print(json.dumps({"claims": len(result.claims), "peak": peak_megabytes(), **times}))


if __name__ == "__main__":
    report_one_load(Path(sys.argv[1]))
