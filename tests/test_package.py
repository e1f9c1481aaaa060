import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import wardwalk
from tests.example_files import ahmed_maher_files
from tests.reference import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::wardwalk.InputWarning")

NAMES = ["Reception", "X-ray", "Pharmacy"]
TRIPS = [[0, 100, 40], [0, 0, 1.125], [0, 0, 0]]
LINE = [[0, 10, 20], [10, 0, 10], [20, 10, 0]]
BEST = 100 * 10 + 40 * 10 + 1.125 * 20
PAIRS = [("Reception", "X-ray", 100), ("Reception", "Pharmacy", 40), ("X-ray", "Pharmacy", 1.125)]


def test_the_example_in_the_docs():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names := {})
    assert names["result"].proven_optimal


def test_the_published_figures(tmp_path):
    project = wardwalk.read(**ahmed_maher_files(tmp_path))
    result = wardwalk.solve(project, seconds=5)
    assert (result.cost, wardwalk.evaluate(project, result.layout).cost) == (7_606_284, 7_606_284)
    assert wardwalk.evaluate(project).cost == result.current_cost == 10_681_894
    assert wardwalk.solve(project, max_moves=4).cost == 10_658_306


@pytest.mark.parametrize(
    "flows",
    [
        np.array(TRIPS),
        pd.DataFrame(TRIPS),
        pd.DataFrame(TRIPS, index=NAMES, columns=NAMES).replace(0, np.nan),
        pd.DataFrame(PAIRS, columns=["from", "to", "trips"], index=[7, 3, 5]),
        pd.DataFrame(PAIRS, columns=["from", "to", "trips"]).set_index(["from", "to"]),
        [("from", "to", "trips"), *PAIRS],
        [{"from": start, "to": end, "trips": trips} for start, end, trips in PAIRS],
    ],
)
def test_tables_in_memory(flows):
    assert wardwalk.solve(wardwalk.read(flows=flows, distances=np.array(LINE))).cost == BEST


def test_an_array_follows_the_order_of_a_table_of_clinics():
    clinics = pd.DataFrame({"clinic": NAMES, "current room": [2, 1, 3]})
    assert (
        wardwalk.evaluate(wardwalk.read(clinics=clinics, flows=np.array(TRIPS), distances=LINE)).cost == BEST
    )


def test_a_log_with_real_times():
    times = pd.to_datetime(["2025-03-01 09:00", "2025-03-01 09:30", "2025-03-01 09:10"])
    log = pd.DataFrame({"patient": ["p1"] * 3, "clinic": NAMES, "time": times})
    trips = wardwalk.read(visits=log, distances=LINE).flows[0].trips
    assert trips == {"Reception": {"Pharmacy": 1}, "Pharmacy": {"X-ray": 1}}


def test_what_was_assumed_is_said_on_reading_and_in_the_result():
    with pytest.warns(wardwalk.InputWarning, match="itself"):
        project = wardwalk.read(
            flows=[("from", "to", "trips"), *PAIRS, ("X-ray", "X-ray", 5)], distances=LINE
        )
    assert any("itself" in warning for warning in wardwalk.solve(project).warnings)


def test_bad_input_is_an_error_and_a_clash_is_a_result():
    with pytest.raises(wardwalk.InputError, match="floor height"):
        wardwalk.read(flows=TRIPS, distances=LINE, floor_height=-1)
    with pytest.raises(TypeError, match="flor_height"):
        wardwalk.read(flows=TRIPS, distances=LINE, flor_height=3)
    rules = [{"clinic": "X-ray", "rule": "within", "other": "Pharmacy", "value": 5}]
    result = wardwalk.solve(wardwalk.read(clinics=NAMES, flows=TRIPS, distances=LINE, rules=rules))
    assert (result.layout, result.clash.proven) == (None, True)


def test_importing_it_loads_nothing_heavy():
    heavy = "pandas", "fastapi", "sqlalchemy", "numba", "ifcopenshell", "ezdxf", "skimage"
    code = f"import sys, wardwalk; print([name for name in {heavy} if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "[]"
