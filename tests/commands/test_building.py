import json

from app.cli import main
from app.files.load import Upload, load_project
from tests.drawings.clinic import clinic_file


def test_it_lists_every_space_and_writes_a_project(tmp_path, capsys):
    drawing, out = tmp_path / "clinic.ifc", tmp_path / "clinic.json"
    drawing.write_bytes(clinic_file(departments={"101": "Eyes"}))
    assert main(["building", str(drawing), "--json", "--out", str(out)]) == 0
    listing = json.loads(capsys.readouterr().out)
    spaces = {space.pop("name"): space for space in listing["spaces"]}
    assert (listing["floors"], len(spaces)) == (["Ground", "First"], 14)
    assert spaces["101"] == {"label": "Exam", "floor": "First", "area": 16, "use": "room", "reachable": True}
    assert [name for name, space in spaces.items() if not space["reachable"]] == ["004", "104"]
    assert any('"004"' in warning for warning in listing["warnings"])
    project = load_project([Upload(out.name, out.read_bytes())]).project
    assert {(c.start, c.end) for c in project.corridors} == {("0S", "1S"), ("0L", "1L")}
    assert project.current_layout == {"Eyes": ("101",)}


def test_bad_input_is_a_plain_message(tmp_path, capsys):
    (tmp_path / "old.ifc").write_bytes(clinic_file().replace(b"'IFC4'", b"'IFC2X2'"))
    for name, words in [("old.ifc", "Ask the architect"), ("absent.ifc", "Check the path")]:
        assert main(["building", str(tmp_path / name)]) == 2
        assert words in capsys.readouterr().err
