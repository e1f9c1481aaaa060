import json

import pytest

from app.cli import main
from tests.drawings.clinic import clinic_file

CLINICS = "clinic,current room\nEyes,001\nEars,003\n"
FLOWS = "from,to,trips\nEyes,Ears,100\n"


def test_the_command_solves_in_the_reachable_rooms(tmp_path, capsys):
    arguments = []
    for flag, data in [("building", clinic_file()), ("clinics", CLINICS.encode()), ("flows", FLOWS.encode())]:
        (tmp_path / flag).write_bytes(data)
        arguments += [f"--{flag}", str(tmp_path / flag)]
    assert main(["solve", *arguments, "--unit", "mm", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    # From a centre to its door's jamb is 1.8 m down and 0.3 m across, then 0.6 m through the wall.
    assert result["cost"] == pytest.approx(100 * (2 * (1.82 + 0.6) + 3.6), rel=0.03)
    assert result["current_cost"] == pytest.approx(100 * (2 * (1.82 + 0.6) + 7.8), rel=0.03)
    assert any('"004"' in warning and "cannot be reached" in warning for warning in result["warnings"])


def test_the_api_takes_a_building(client):
    files = {"building": ("a.ifc", clinic_file()), "flows": ("flows.csv", FLOWS)}
    answer = client.post("/api/v1/solve", files=files, data={"unit": "mm"})
    assert answer.json()["cost"] == pytest.approx(844, rel=0.03)
    refused = client.post("/api/v1/solve", files=files | {"building": ("a.dwg", b"AC1032\0\0")})
    assert refused.status_code == 422
    assert "DXF" in refused.text
