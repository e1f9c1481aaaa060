"""COBie workbooks, and sheets that have nothing to do with the import. All are made up."""

import pytest

from app.files.load import Upload
from tests.files.making import load, refusal, warned, workbook

FLOWS = "from,to,trips\nEyes,Ears,10\nEars,Skin,5"
DISTANCES = "from,to,metres\nR1,R2,10\nR2,R3,10"
COBIE = {
    "Instruction": "Title,COBie\nVersion,2",
    "Facility": "Name,CreatedBy,LinearUnits,AreaUnits\nClinic,x,millimeters,squarefeet",
    "Floor": "Name,CreatedBy,Elevation\nRoof,x,9000\nUpper,x,4500\nEntry,x,0",
    "Space": "Name,CreatedBy,Category,FloorName,Description,RoomTag,GrossArea,NetArea\n"
    "101,x,13-51 11 11: Exam,Entry,Exam,A,120,100\n"
    "102,x,13-25 11 11: Corridor,Entry,n/a,A,300,n/a\n"
    "201,x,n/a,Upper,Stair store,B,220,200\n"
    "S1,x,n/a,Upper,STAIR 1,n/a,90,90",
    "Zone": [["Name", "CreatedBy", "SpaceNames"], ["Quiet; calm", "x", "101, 201"], ["Public", "x", "101"]],
    "Type": "Name,CreatedBy,Size,Features\nDoor,x,900x2100,n/a",
}


def test_cobie_gives_rooms_floors_and_zones():
    project = load(Upload("b.xlsx", workbook(COBIE), "rooms")).project
    assert [(room.name, room.floor, room.kind, room.offers) for room in project.rooms] == [
        ("101", "Entry", "room", ("Quiet; calm", "Public")),
        ("102", "Entry", "junction", ()),
        ("201", "Upper", "room", ("Quiet; calm",)),
        ("S1", "Upper", "stairs", ()),
    ]
    assert [room.area for room in project.rooms[:2]] == [pytest.approx(9.290304), None]
    assert [(floor.name, floor.level, floor.elevation) for floor in project.floors] == [
        ("Entry", 0, 0),
        ("Upper", 1, 4.5),
    ]


def test_occupancy_zones_that_are_clinics_give_the_current_layout():
    zones = "Name,CreatedBy,Category,SpaceNames\nEyes,x,Occupancy Zone,101\nEars,x,Occupancy Zone,201"
    loaded = load(Upload("b.xlsx", workbook(COBIE | {"Zone": zones})), flows="from,to,trips\nEyes,Ears,1")
    assert loaded.project.current_layout == {"Eyes": ("101",), "Ears": ("201",)}


def test_cobie_elevations_in_another_unit_than_the_stated_one():
    loaded = load(
        Upload("b.xlsx", workbook(COBIE | {"Floor": "Name,CreatedBy,Elevation\nUpper,x,4\nEntry,x,0"}))
    )
    assert [floor.elevation for floor in loaded.project.floors] == [0, 4]
    assert warned(loaded, "elevations were read in m")


UNRELATED = {
    "Doors": "Name,Floor,Size,Features\nOak door,G,900x2100,fire\nSteel door,G,800x2100,none",
    "Telephones": "Department,Current room\nEstates,B7\nCatering,B7",
    "Mail": "From,To,Count\nPost office,Depot,many\nDepot,Post office,4\nDepot,Yard,3",
    "Plant": "Setting,Value\nFloor height,very high",
}


@pytest.mark.parametrize("sheet", UNRELATED)
def test_an_unrelated_sheet_never_stops_an_import(sheet):
    sheets = {sheet: UNRELATED[sheet], "Sheet1": FLOWS, "Sheet2": DISTANCES}
    loaded = load(Upload("b.xlsx", workbook(sheets)))
    assert (loaded.project.trips, len(loaded.project.rooms), len(loaded.project.clinics)) == (15, 3, 3)
    assert warned(loaded, f'sheet "{sheet}": Left out')


def test_nor_one_that_is_only_of_rooms():
    sheets = {"Doors": UNRELATED["Doors"], "Sheet1": "room,area\nR1,9\nR2,9"}
    assert len(load(Upload("b.xlsx", workbook(sheets), "rooms")).project.rooms) == 2


@pytest.mark.parametrize(
    "sheets",
    [
        {"Sheet1": FLOWS, "Sheet2": DISTANCES, "Sheet3": "clinic,area\nEyes,big\nEars,9\nSkin,9"},
        {"East": "room,area\nR1,9", "West": "room,area\nW1,big"},
        {"Sheet1": FLOWS.replace("10", "big"), "Sheet2": DISTANCES},
    ],
)
def test_a_fault_in_a_sheet_that_belongs_still_does(sheets):
    assert '"big" is not a number' in refusal(Upload("b.xlsx", workbook(sheets)))
