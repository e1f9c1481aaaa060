import json
import re
from importlib.metadata import version

import pytest
from openpyxl import Workbook

from app.cli import build_parser, main
from app.runs.one_off import Result
from tests.example_files import ahmed_maher_files
from tests.reference import ROOT, reference_path


@pytest.fixture
def tables(tmp_path_factory):
    paths = ahmed_maher_files(tmp_path_factory.mktemp("hospital"))
    return lambda *names: [part for name in names for part in (f"--{name}", paths[name])]


@pytest.fixture
def solve(capsys):
    def solve(*arguments):
        status = main(["solve", *map(str, arguments)])
        printed = capsys.readouterr()
        return status, printed.out, printed.err

    return solve


def test_json_has_the_documented_keys(solve, tables):
    status, out, _ = solve(*tables("clinics", "flows", "distances", "rules"), "--json")
    expected = {"cost": 7606284, "current_cost": 10681894, "trips": 237046, "lower_bound": 7606284}
    result = json.loads(out)
    assert status == 0
    assert result.items() >= (expected | {"proven_optimal": True}).items()
    assert result.keys() >= {"layout", "seconds", "warnings"}


def test_the_papers_pins_in_plain_words(solve, tables, tmp_path):
    pins = tmp_path / "pins.csv"
    pins.write_text("clinic,rule,other\nMinor Operations 1,pinned,L18\nMinor Operations 2,pinned,L17\n")
    _, out, _ = solve(*tables("clinics", "flows", "distances"), "--rules", pins)
    assert "Proposed  9,535,096 patient-metres a year" in out
    assert "10.7% less" in out


def test_flows_and_distances_alone_are_enough(solve, tables):
    assert json.loads(solve(*tables("flows", "distances"), "--json")[1])["cost"] == 7_582_075


def test_a_move_limit(solve, tables):
    _, out, _ = solve(*tables("clinics", "flows", "distances", "rules"), "--max-moves", 4, "--json")
    assert json.loads(out)["cost"] == 10_658_306


def test_a_qaplib_file(solve):
    _, out, _ = solve(reference_path("qaplib", "nug12.dat"), "--method", "exact", "--threads", 1, "--json")
    assert (json.loads(out)["cost"], json.loads(out)["proven_optimal"]) == (578, True)


def test_a_colon_picks_a_sheet(solve, tmp_path):
    book = Workbook()
    for title, amount in [("2024", 5), ("2025", 7), ("Metres", 10)]:
        sheet = book.create_sheet(title)
        sheet.append(["from", "to", "metres" if title == "Metres" else "trips"])
        sheet.append(["a", "b", amount])
    book.save(path := tmp_path / "book.xlsx")
    assert (
        json.loads(solve("--flows", f"{path}:2025", "--distances", f"{path}:Metres", "--json")[1])["cost"]
        == 70
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give a project file, or flows and distances"),
        (["absent.xlsx"], "absent.xlsx: It cannot be read"),
        (["absent.xlsx", "--seconds", "-1"], "seconds"),
    ],
)
def test_bad_input_exits_with_2(solve, arguments, message):
    status, out, err = solve(*arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_a_misspelt_name_that_leaves_too_few_rooms_is_pointed_out(solve, tmp_path):
    (tmp_path / "f.csv").write_text("from,to,trips\nReception,GP,5\nGP,Recepton,3\n")
    (tmp_path / "d.csv").write_text("from,to,metres\nA,B,10\n")
    status, _, err = solve("--flows", tmp_path / "f.csv", "--distances", tmp_path / "d.csv")
    assert status == 2
    assert '"Recepton"' in err


def test_clashing_rules_exit_with_3(solve, tables, tmp_path):
    rules = tmp_path / "rules.csv"
    rules.write_text("clinic,rule,other,value\nPharmacy,within,X-Ray,5\n")
    status, out, err = solve(*tables("flows", "distances"), "--rules", rules, "--json")
    assert (status, json.loads(out)["layout"]) == (3, None)
    assert "Pharmacy must be within 5 m of X-Ray" in err


def test_the_version(capsys):
    with pytest.raises(SystemExit) as ending:
        main(["--version"])
    assert (ending.value.code, capsys.readouterr().out) == (0, f"wardwalk {version('wardwalk')}\n")


def test_every_command_and_flag_is_documented():
    docs = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    parser = build_parser()
    commands = next(action.choices for action in parser._actions if action.choices)
    actions = [action for each in (parser, *commands.values()) for action in each._actions]
    flags = {flag for action in actions for flag in action.option_strings} - {"-h", "--help"}
    wanted = [*sorted(flags), *(f"wardwalk {command}" for command in commands)]
    assert [text for text in wanted if not re.search(rf"{text}(?![\w-])", docs)] == []


def test_every_key_of_the_json_is_documented():
    page = (ROOT / "docs" / "interfaces.md").read_text(encoding="utf-8")
    assert [key for key in Result.model_fields if f"`{key}`" not in page] == []


@pytest.fixture
def corridor(tmp_path):
    """Three rooms 10 m apart. If Ward or Theatre swaps with Store, the walk between them is halved."""
    tables = {
        "clinics": "clinic,current room,move price\nWard,A,500\nStore,B,100\nTheatre,C,9000\n",
        "flows": "from,to,trips,kind\nWard,Theatre,36000,porters\n",
        "distances": "from,to,metres\nA,B,10\nB,C,10\n",
        "kinds": "kind,speed,cost per hour\nporters,0.5,15\n",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    return [part for name in tables for part in (f"--{name}", tmp_path / f"{name}.csv")]


def test_hours_money_and_payback(solve, corridor):
    """36,000 trips of 20 m at 0.5 m/s are 400 hours. Half of that, at 15 an hour, is 3,000 a year."""
    result = json.loads(solve(*corridor, "--budget", 600, "--json")[1])
    expected = {"current_hours": 400, "hours": 200, "money_saved": 3000, "price": 600, "payback_years": 0.2}
    assert {key: result[key] for key in expected} == pytest.approx(expected)


def test_a_budget_that_buys_nothing(solve, corridor):
    result = json.loads(solve(*corridor, "--budget", 599, "--json")[1])
    assert (result["moved"], result["money_saved"], result["payback_years"]) == ([], 0, None)


def test_trips_per_shift_are_not_called_a_years(solve, tmp_path):
    (tmp_path / "f.csv").write_text("from,to,trips per shift\nWard,Store,5\n")
    (tmp_path / "d.csv").write_text("from,to,metres\nA,B,10\n")
    _, out, _ = solve("--flows", tmp_path / "f.csv", "--distances", tmp_path / "d.csv")
    assert "Proposed  50 patient-metres per shift" in out
