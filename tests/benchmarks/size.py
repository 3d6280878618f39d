"""Large files, each in a fresh process so that its peak memory is its own. Linux only."""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from prepost_core.analysis.findings import analyse_table
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.file_reader import read_bytes, read_table
from prepost_core.report.exports import export
from tests.benchmarks.timing import synthetic_trial


def measure(path, resamples):
    plan = Plan(variance=("default", "bootstrap"), resamples=resamples) if resamples else Plan()
    times = [time.perf_counter()]
    table = read_table(read_bytes(path), path.name)
    times.append(time.perf_counter())
    findings = analyse_table(
        table, Settings(roles=Roles("arm", "Placebo"), outcomes=(Outcome("pre", "post"),), plan=plan)
    )
    times.append(time.perf_counter())
    export(findings, "pdf", path.with_suffix(".pdf"))
    reading, analysis, pdf = np.diff([*times, time.perf_counter()])
    peak = int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6
    print(
        f"{len(table.rows):>9,} x {len(table.columns):<5,} {path.suffix:<5} {path.stat().st_size / 1e6:4.0f} MB, "
        f"{resamples:>3} resamples: read {reading:4.1f} s, analyse {analysis:4.1f} s, "
        f"PDF {pdf:3.1f} s and {path.with_suffix('.pdf').stat().st_size / 1e6:.1f} MB, peak {peak:.0f} MB"
    )


def write_csv(path, people, further_columns):
    header, *lines = synthetic_trial(people).to_csv(index=False).splitlines()
    fillers = [
        "".join(f",{value:.2f}" for value in row)
        for row in np.random.default_rng(1).normal(50, 9, (50, further_columns))
    ]
    with path.open("w") as file:
        file.write(header + "".join(f",q{index}" for index in range(further_columns)) + "\n")
        file.writelines(f"{line}{fillers[index % 50]}\n" for index, line in enumerate(lines))


def main():
    cases = [
        (100_000, 0, 0),
        (1_000_000, 0, 0),
        (1_000_000, 0, 200),
        (500_000, 30, 0),
        (1_000_000, 30, 0),
        (7000, 4996, 0),
    ]
    with tempfile.TemporaryDirectory() as folder:
        for people, further_columns, resamples in cases:
            write_csv(Path(folder, "trial.csv"), people, further_columns)
            subprocess.run([sys.executable, "-m", __spec__.name, Path(folder, "trial.csv"), str(resamples)], check=True)
        for people in (100_000, 1_000_000):
            synthetic_trial(people).to_excel(Path(folder, "trial.xlsx"), index=False, engine="xlsxwriter")
            subprocess.run([sys.executable, "-m", __spec__.name, Path(folder, "trial.xlsx"), "0"], check=True)


if __name__ == "__main__":
    measure(Path(sys.argv[1]), int(sys.argv[2]))
