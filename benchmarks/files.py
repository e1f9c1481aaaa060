"""Time and memory of reading large made-up files: `python -m benchmarks.files`.

Each reading runs in a fresh process, so that its peak memory is its own. Linux and macOS only.
"""

import argparse
import csv
import gzip
import json
import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from pathlib import Path

import xlsxwriter

from app.files.load import Upload, load_project

SIZE = 500
STOPS_A_VISIT = 4
ISO, BRITISH = "%Y-%m-%d %H:%M:%S", "%d/%m/%Y %H:%M:%S"


def write_workbook(path):
    """Flows and distances, both full, under a title and with totals. Gives the sum of the trips."""
    dice, trips = random.Random(0), 0
    with xlsxwriter.Workbook(path) as book:
        for title, noun in [("Flows", "Clinic"), ("Distances", "Room")]:
            sheet, names = book.add_worksheet(title), [f"{noun} {at}" for at in range(SIZE)]
            sheet.write(0, 0, f"{title}, made up")
            sheet.write_row(2, 1, [*names, "Total"])
            for row, name in enumerate(names):
                values = [0 if column == row else dice.randrange(1, 1000) for column in range(SIZE)]
                sheet.write_row(row + 3, 0, [name, *values, sum(values)])
                trips += sum(values) if title == "Flows" else 0
    return trips


def write_log(path, rows, spelling):
    """A year of visits in no order, each to four different clinics. Gives the number of trips."""
    dice, lines = random.Random(0), []
    for patient in range(rows // STOPS_A_VISIT):
        moment = datetime(2025, 1, 1, 8) + timedelta(days=dice.randrange(365), seconds=dice.randrange(25_000))
        for clinic in dice.sample(range(60), STOPS_A_VISIT):
            moment += timedelta(seconds=dice.randrange(60, 3000))
            lines.append(f"P{patient:08},Clinic {clinic},{moment:{spelling}}\n")
    dice.shuffle(lines)
    path.write_text("".join(["patient,place,time\n", *lines]))
    return len(lines) // STOPS_A_VISIT * (STOPS_A_VISIT - 1)


def write_export(path, rows):
    """Packed, with visit numbers, end times, statuses and columns of no use. One row in ten is cancelled."""
    dice, trips = random.Random(0), 0
    with gzip.open(path, "wt", compresslevel=1) as file:
        file.write("Row,MRN,Visit no,Doctor,Department,Referred,Arrived,Left,Status\n")
        for visit in range(rows // STOPS_A_VISIT):
            start = datetime(2025, 1, 1, 8) + timedelta(days=dice.randrange(365), minutes=dice.randrange(400))
            attended = [dice.random() > 0.1 for _ in range(STOPS_A_VISIT)]
            trips += max(sum(attended) - 1, 0)
            for step, clinic in enumerate(dice.sample(range(60), STOPS_A_VISIT)):
                times = (start + timedelta(minutes=30 * step + later) for later in (0, 20))
                who = f"{visit * STOPS_A_VISIT + step},P{visit // 2:08},V{visit},Dr {dice.randrange(90)}"
                when = ",".join(f"{each:%d/%m/%Y %H:%M}" for each in times)
                status = "Attended" if attended[step] else "Cancelled"
                file.write(f"{who},Clinic {clinic},15/12/2024,{when},{status}\n")
    return trips


def seconds_to_split(path):
    """The baseline: Python's own csv reader, doing nothing with the rows."""
    start = time.process_time()
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", newline="") as file:
        sum(1 for _ in csv.reader(file))
    return time.process_time() - start


def read(path):
    start = sum(os.times()[:4])
    project = load_project([Upload(path.name, path.read_bytes())]).project
    seconds = sum(os.times()[:4]) - start
    own, child = (
        resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    megabytes = (own + child) / (1e6 if sys.platform == "darwin" else 1e3)
    print(json.dumps([seconds, megabytes, project.trips]))


def in_fresh_process(*arguments):
    command = [sys.executable, "-m", "benchmarks.files", *map(str, arguments)]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


CASES = {
    "Workbook, two tables of 500 × 500": ("hospital.xlsx", write_workbook),
    "Log, 250,000 rows": ("log.csv", lambda path: write_log(path, 250_000, ISO)),
    "Log, 1,000,000 rows": ("log.csv", lambda path: write_log(path, 1_000_000, ISO)),
    "Log, 2,000,000 rows": ("log.csv", lambda path: write_log(path, 2_000_000, ISO)),
    "Log, 1,000,000 rows, dates as 31/01/2025": ("log.csv", lambda path: write_log(path, 1_000_000, BRITISH)),
    "Export, 1,000,000 rows, 9 columns, gzipped": ("log.csv.gz", lambda path: write_export(path, 1_000_000)),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", default="", help="the files whose title holds this")
    parser.add_argument("--read", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--write", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.read:
        return read(options.read)
    if options.write:
        return print(CASES[options.write[0]][1](Path(options.write[1])))
    print("| File | Size | Median CPU time | Against csv.reader | Peak memory |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for title, (name, _) in CASES.items():
            if options.only not in title:
                continue
            path = Path(folder, name)
            expected = in_fresh_process("--write", title, path)
            runs = [in_fresh_process("--read", path) for _ in range(options.repeats)]
            seconds, megabytes, trips = zip(*runs, strict=True)
            assert set(trips) == {expected}, f"{title}: read {trips} trips, not {expected}"
            size, median = path.stat().st_size / 1e6, statistics.median(seconds)
            ratio = f"× {median / seconds_to_split(path):.1f}" if ".csv" in name else ""
            print(
                f"| {title} | {size:.0f} MB | {median:.1f} s | {ratio} | {max(megabytes):.0f} MB |",
                flush=True,
            )
    return None


if __name__ == "__main__":
    main()
