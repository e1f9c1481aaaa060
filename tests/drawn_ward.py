"""A made-up ward that uses what format 2 added: shapes, routes, money, a source and a variant."""

from datetime import date

from app.examples.ifc_file import box, walls_around
from app.model.parts import Clinic, Floor, FlowKind, Room
from app.model.project import Project
from app.model.provenance import FlowSource
from app.model.shapes import Door, FloorShapes, Space
from app.model.variants import Demand, Variant

COST = (100 + 10) * 6.8
"""The two rooms face each other door to door: 2 m + a wall + 2.4 m of corridor + a wall + 2 m."""


def drawn_ward():
    spaces = [
        Space(name="N1", label="Exam", outline=box(0, 0, 4, 4)),
        Space(name="C", use="circulation", outline=box(0, 4.2, 4, 6.6), use_by_hand=True),
        Space(name="S1", outline=box(0, 6.8, 4, 10.8)),
    ]
    doors = [Door(start=(1.5, y), end=(2.5, y), by_hand=y > 5) for y in (4.1, 6.7)]
    days = {"first_day": date(2026, 3, 2), "last_day": date(2026, 3, 27), "days": 26}
    source = FlowSource(files=["made-up.csv"], journeys=110, rows_left_out={"cancelled": 3}, **days)
    return Project(
        name="Made-up ward",
        floors=[
            Floor(
                name="Ground",
                level=0,
                shapes=FloorShapes(spaces=spaces, walls=walls_around(spaces), doors=doors),
            )
        ],
        rooms=[
            Room(name=name, floor="Ground", area=16, x=2, y=y, spaces=[name])
            for name, y in [("N1", 2), ("S1", 8.8)]
        ],
        clinics=[
            Clinic(
                name="Eye", current_rooms=["N1"], rooms_needed="by area", move_price=900, also_called=["Opth"]
            ),
            Clinic(name="Skin", current_rooms=["S1"], area=14.4),
        ],
        flows=[
            FlowKind(trips={"Eye": {"Skin": 100}}, source=source),
            FlowKind(
                name="beds",
                trips={"Skin": {"Eye": 10}},
                route="step-free",
                speed=0.5,
                cost_per_hour=40,
                source=source,
            ),
        ],
        budget=5000,
        currency="£",
        area_tolerance=10,
        variants=[Variant(name="Growth", changes=[Demand(percent=20, clinic="Eye")])],
    )
