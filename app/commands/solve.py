"""`wardwalk solve`."""

import json
import signal
import sys
import threading
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel

from app.commands import AddParser
from app.commands.building import add_drawing_flags, read_building
from app.files.options import ImportOptions
from app.model.outcome import Method, Outcome, RunOptions
from app.model.overrides import Overrides
from app.model.wording import count, money, number

if TYPE_CHECKING:
    from app.model.project import Project
    from app.runs.one_off import Result

NO_LAYOUT = 3
_SECONDS_TO_LOAD_KERNELS = 4
_TABLES = ("clinics", "rooms", "flows", "distances", "rules", "visits", "kinds")


def register(add_parser: AddParser) -> None:
    parser = add_parser("solve", help="solve from files, and print the layout")
    parser.add_argument("file", nargs="?", metavar="FILE", help="a project: workbook, JSON or QAPLIB .dat")
    tables = parser.add_argument_group(
        "tables", "Each is a file, or file.xlsx:Sheet. Flows and distances are enough."
    )
    for table in _TABLES:
        tables.add_argument(f"--{table}", metavar="F")
    tables.add_argument(
        "--building", metavar="FILE", action="append", help="a drawing, in place of rooms and distances"
    )
    add_drawing_flags(parser)
    _add_fields(parser, "settings", Overrides)
    _add_fields(parser, "reading the files", ImportOptions)
    solving = parser.add_argument_group("solving")
    solving.add_argument("--method", choices=[method.value for method in Method], help="Default auto.")
    for name in ("seconds", "check_seconds", "threads", "seed", "iterations", "patience"):
        description = RunOptions.model_fields[name].description
        solving.add_argument(f"--{name.replace('_', '-')}", metavar="N", help=description)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.set_defaults(run=run)


def _add_fields(parser: ArgumentParser, title: str, model: type[BaseModel]) -> None:
    """The model checks the values, so that the command line and the API refuse them alike."""
    group = parser.add_argument_group(title)
    for name, field in model.model_json_schema()["properties"].items():
        kind = field.get("anyOf", [field])[0]
        takes: dict[str, Any] = {"choices": kind["enum"]} if "enum" in kind else {"metavar": "X"}
        if kind.get("type") == "boolean":
            takes = {"action": "store_true", "default": None}
        group.add_argument(f"--{name.replace('_', '-')}", help=field["description"], **takes)


def run(options: Namespace) -> int:
    from app.files.load import read_upload
    from app.runs import one_off

    values = vars(options)
    run_options = one_off.pick(RunOptions, values)
    named = [(values[table], table) for table in _TABLES if values[table] is not None]
    uploads = [read_upload(*source) for source in [(options.file, None), *named] if source[0]]
    building = read_building(options.building, options) if options.building else None
    loaded = one_off.load(uploads, values, building)

    from app.runs.solve import solve

    with _stopping_on_interrupt() as stop, _explaining_a_long_start() as report:
        outcome = solve(loaded.project, run_options, report=report, should_stop=stop.is_set)
    result = one_off.result_of(loaded.project, outcome, loaded.warnings)
    if options.json:
        print(json.dumps(_whole_numbers(result.model_dump(mode="json"))))
    else:
        _print_plainly(loaded.project, result)
    if result.layout is None:
        print(one_off.why_no_layout(result.clash), file=sys.stderr)
        return NO_LAYOUT
    return 0


@contextmanager
def _stopping_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl+C stops the search and keeps its best. A second one quits."""
    stop = threading.Event()

    def interrupted(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    earlier = signal.signal(signal.SIGINT, interrupted)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, earlier)


@contextmanager
def _explaining_a_long_start() -> Iterator[Callable[[Outcome], None]]:
    """Loading the kernels takes a moment. Only compiling them takes long enough to need a word."""
    notice = "Compiling the solver for this computer. That happens once, and takes about a minute."
    timer = threading.Timer(_SECONDS_TO_LOAD_KERNELS, print, [notice], {"file": sys.stderr})
    timer.start()
    try:
        yield lambda outcome: None if outcome.phase == "compiling" else timer.cancel()
    finally:
        timer.cancel()


def _whole_numbers(result: dict[str, Any]) -> dict[str, Any]:
    return {key: int(v) if isinstance(v, float) and v.is_integer() else v for key, v in result.items()}


def _print_plainly(project: "Project", result: "Result") -> None:
    for warning in result.warnings:
        print(f"Note: {warning}", file=sys.stderr)
    if result.layout is None or result.cost is None:
        return
    width = max(map(len, result.layout))
    lines = []
    for clinic in project.clinics:
        was = f"  (was {', '.join(clinic.current_rooms)})" if clinic.name in result.moved else ""
        lines.append(f"{clinic.name:<{width}}  {', '.join(result.layout[clinic.name])}{was}")
    lines += ["", f"Proposed  {number(result.cost)} {project.cost_unit}"]
    if result.current_cost:
        share = 1 - result.cost / result.current_cost
        lines.append(f"Current   {number(result.current_cost)} {project.cost_unit}")
        change = f"{abs(share):.1%} {'more' if share < 0 else 'less'}"
        lines.append(f"Change    {change}, with {count(len(result.moved), 'move')}")
    if result.current_hours and result.hours is not None:
        hours = f"{number(result.hours, 0)} hours {project.period}"
        lines.append(f"Time      {hours}, against {number(result.current_hours, 0)}")
    for title, amount, unit in [("Saved", result.money_saved, " a year"), ("Price", result.price, "")]:
        if amount is not None:
            lines.append(f"{title:<10}{money(amount, project.currency)}{unit}")
    if result.payback_years is not None:
        lines.append(f"Payback   {number(result.payback_years, 1)} years")
    if result.proven_optimal:
        lines.append("Proven optimal.")
    elif result.lower_bound is not None:
        lines.append(f"Best found. No layout costs less than {number(result.lower_bound)}, a cautious bound.")
    lines += [f"\n{paragraph}" for paragraph in result.sources]
    # An old Windows console cannot show every script.
    encoding = sys.stdout.encoding or "utf-8"
    print("\n".join(lines).encode(encoding, "replace").decode(encoding))
