"""`make bench`: times whole processes, and exits 1 if a target is missed."""

import csv
import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from tests.bench import networks
from tests.bench.peers import PEERS

PUCALC = str(Path(sys.executable).with_name("pucalc"))
IMPORTS = [sys.executable, "-c", "import click, yaml, rich.console, rich.table"]
METHODS = ("classic", "iec60909", "ansi")
ROWS = (5_000, 50_000)
# An installed package has its bytecode, so let this checkout have it too.
ENVIRONMENT = {key: v for key, v in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}


class Run(NamedTuple):
    seconds: float
    megabytes: float


def run(command, output):
    with output.open("wb") as stream:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=stream, stderr=subprocess.DEVNULL, env=ENVIRONMENT)
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{' '.join(map(str, command))} failed")
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024)


def median(runs):
    return Run(*map(statistics.median, zip(*runs, strict=True)))


def currents(output):
    with output.open() as stream:
        return {row["bus"]: float(row["current_ka"]) for row in csv.DictReader(stream)}


class Bench:
    def __init__(self, folder):
        self.folder = folder
        self.output = folder / "output.csv"
        self.missed = []

    def hold(self, what, met):
        print(f"  {'met   ' if met else 'MISSED'}  {what}", flush=True)
        self.missed += [] if met else [what]

    def timed(self, label, command, repeats):
        result = median(run(command, self.output) for _ in range(repeats))
        print(f"{label:44}{result.seconds:8.2f} s{result.megabytes:8.0f} MB", flush=True)
        return result

    def pucalc(self, name, method, repeats=9):
        command = [PUCALC, "fault", self.folder / name, "--all", "--method", method]
        return self.timed(f"{name}, pucalc, {method}", [*command, "--format", "csv"], repeats)

    def start_up(self):
        study = [PUCALC, "fault", "cases/receiving-point.yaml"]
        pairs = [(run(study, self.output), run(IMPORTS, self.output)) for _ in range(40)]
        ours, bare = (median(runs).seconds for runs in zip(*pairs, strict=True))
        print(f"small study {1000 * ours:.0f} ms, bare imports {1000 * bare:.0f} ms")
        self.hold(f"{ours / bare:.2f} times the imports (at most 1.6)", ours <= 1.6 * bare)

    def against_peers(self, name):
        ours = {method: self.pucalc(name, method) for method in reversed(METHODS)}
        expected, fastest = currents(self.output), float("inf")
        for peer in PEERS:
            command = [sys.executable, "-m", "tests.bench.peers", peer, self.folder / name]
            fastest = min(
                fastest,
                self.timed(
                    f"{name}, {peer}", command, 3 if peer == "power-grid-model" else 1
                ).seconds,
            )
            theirs = currents(self.output)
            worst = max(abs(theirs[bus] / current - 1) for bus, current in expected.items())
            self.hold(f"largest difference {worst:.1e} (at most 1e-6)", worst <= 1e-6)
        ratio = ours["ansi"].seconds / ours["classic"].seconds
        self.hold(f"ansi: {ratio:.2f} times the classic method (at most 2)", ratio <= 2)
        for method, (seconds, megabytes) in ours.items():
            speed = f"{method}: {fastest / seconds:.1f} times the fastest peer (at least 8)"
            self.hold(f"{speed}, in at most 200 MB", fastest >= 8 * seconds and megabytes <= 200)
        return ours

    def scaling(self, name, smaller):
        for method in METHODS:
            seconds, megabytes = self.pucalc(name, method, 3)
            ratio = seconds / smaller[method].seconds
            what = f"{ratio:.1f} times the 9,241 buses (at most 12), in at most 1 GB"
            self.hold(what, ratio <= 12 and megabytes <= 1000)

    def spreadsheets(self):
        results = ["-o", self.folder / "results.xlsx"]
        for label, ending, options in (
            ("workbook to CSV", ".xlsx", ["--format", "csv"]),
            ("CSV files to CSV", "", ["--format", "csv"]),
            ("workbook to workbook", ".xlsx", results),
        ):
            commands = {n: [PUCALC, "fault", self.folder / f"{n}{ending}", *options] for n in ROWS}
            few, many = (self.timed(f"{n:,} rows, {label}", commands[n], 3).seconds for n in ROWS)
            ratio = many / few
            self.hold(f"{ratio:.1f} times as long for 10 times the rows (at most 12)", ratio <= 12)


def write_schedules(folder):
    import openpyxl

    for count in ROWS:
        book = openpyxl.Workbook(write_only=True)
        (folder / str(count)).mkdir()
        for name, rows in networks.schedule(count).items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
            with (folder / str(count) / f"{name}.csv").open("w", newline="") as file:
                csv.writer(file).writerows(rows)
        book.save(folder / f"{count}.xlsx")


def write_cases(folder):
    write_schedules(folder)
    for name in ("case9241pegase", "case_ACTIVSg70k"):
        (folder / name).write_text(networks.matpower(name))
    (folder / "chain of 20,000").write_text(networks.chain(20_000))
    (folder / "100 x 100 lattice").write_text(networks.lattice(100))


def main():
    with tempfile.TemporaryDirectory() as name:
        # In a process of its own, since a child's peak memory starts from its parent's.
        with ProcessPoolExecutor(1) as writer:
            writer.submit(write_cases, Path(name)).result()
        bench = Bench(Path(name))
        bench.start_up()
        bench.scaling("case_ACTIVSg70k", bench.against_peers("case9241pegase"))
        bench.pucalc("chain of 20,000", "classic", 3)
        bench.pucalc("100 x 100 lattice", "classic", 3)
        bench.spreadsheets()
    sys.exit(bool(bench.missed))


if __name__ == "__main__":
    main()
