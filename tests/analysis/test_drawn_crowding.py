import pytest

from app.analysis.crowding import Crowding
from app.analysis.loads import loads_of
from app.model.evaluate import evaluate
from app.model.parts import Corridor
from app.model.provenance import FlowSource
from tests.model.routes.drawn import door_across, floor_of, project_of, space, ward_block, with_clinics


def totals(crowding, kind, figure="after"):
    return [getattr(segment, figure) for segment in crowding.segments if segment.kind == kind]


def crowding_of(project):
    return Crowding(project, None, project.current_layout)


def test_beds_take_the_lift_and_the_others_the_stairs():
    crowding = crowding_of(ward_block())
    assert (totals(crowding, "stairs"), totals(crowding, "lift")) == ([3650], [730])
    # On foot 6 + 12 + 6 m. By lift about 8 + 30 + 12 + 8 m.
    assert [band.after for band in crowding.trip_lengths] == [0, 3650, 730]


def test_beds_without_a_lift_are_counted_apart_and_not_on_the_stairs():
    crowding = crowding_of(ward_block().replace(corridors=[Corridor(start="0S", end="1S")]))
    assert (totals(crowding, "stairs"), crowding.stranded_trips) == ([3650], (None, 730))


def test_loads_along_the_real_paths_add_up_to_the_cost():
    project = ward_block()
    layout = {"Ward": ("1A", "1B", "1D"), "X-ray": ("0C", "0D")}
    loads = loads_of(project, layout)
    on_links = sum(trips * leg.metres for leg, trips in loads.legs.items())
    assert on_links + sum(floor.metres for floor in loads.floors.values()) == pytest.approx(
        evaluate(project, layout).cost
    )


def test_each_stretch_of_a_corridor_carries_the_trips_that_pass_and_is_named_by_its_rooms():
    rooms = [space(f"R{at}", 4 * at, 0, 4 * at + 4, 4) for at in range(10)]
    floor = floor_of(
        [*rooms, space("Hall", 0, 4, 40, 6, "circulation")], [door_across(4 * at + 2, 4) for at in range(10)]
    )
    project = with_clinics(
        project_of(floor), {"A": "R0", "B": "R4", "C": "R9"}, {"A": {"C": 10}, "B": {"A": 100}}
    )
    segments = crowding_of(project).segments
    assert len({segment.title for segment in segments}) == len(segments) > 3
    for segment in segments:
        left, _, right, _ = segment.shape.bounds
        assert segment.title == f"Corridor by {segment.start.name} and {segment.end.name}, Floor G"
        assert left - 4 <= 4 * int(segment.start.name[1]) + 2 <= right + 4
        assert segment.after in (110 if left < 17 else 10, 10 if left > 18 else 110)
    assert {segment.after for segment in segments} == {10, 110}


def test_the_busiest_hour_is_given_for_the_kinds_whose_times_are_known():
    project = ward_block()
    assert crowding_of(project).in_busiest_hour == []
    patients, beds = project.flows
    beds = beds.replace(source=FlowSource(days=73, busiest_hour_share=0.25))
    crowding = crowding_of(project.replace(flows=[patients, beds]))
    assert (totals(crowding, "lift", "hour_after"), totals(crowding, "stairs", "hour_after")) == ([2.5], [0])
    assert (crowding.in_busiest_hour[0].kind, crowding.kinds_without_hour) == ("lift", ["patients"])
