"""Where a project's flows came from, in the sentences that pages, exports and the report all use."""

from collections import defaultdict
from datetime import date

from app.model.parts import FlowKind
from app.model.project import Project
from app.model.provenance import DAYS_A_YEAR, FlowSource, checksum_of
from app.model.wording import count, listed, number, percent


def describe_sources(project: Project) -> list[str]:
    """A paragraph for each source. There are none if every flow was typed."""
    kinds = [kind for kind in project.flows if kind.trips]
    if not any(kind.source for kind in kinds):
        return []
    sharing = defaultdict[str, list[str]](list)
    for kind in kinds:
        sharing[" ".join(describe_source(kind))].append(kind.name)
    return [
        text if len(sharing) == 1 else f"Flows of {listed(names, 12)}: {text}"
        for text, names in sharing.items()
    ]


def origins_in_brief(project: Project) -> list[str]:
    """Files, dates and scaling only. Kinds that came from the same files share their sentences."""
    sharing = defaultdict[tuple[object, ...], list[FlowSource]](list)
    for source in (kind.source for kind in project.flows if kind.trips and kind.source):
        is_counted = source.journeys is not None
        sharing[source.files, source.first_day, source.last_day, source.scaled_by, is_counted].append(source)
    sentences = []
    for first, *others in sharing.values():
        journeys = first.journeys and first.journeys + sum(other.journeys or 0 for other in others)
        sentences.append(_origin(first.replace(journeys=journeys)))
        if first.scaled_by != 1:
            sentences.append(f"The counts were multiplied by {number(first.scaled_by, 3)} to give a year's.")
    if unsourced := [kind.name for kind in project.flows if kind.trips and not kind.source]:
        sentences.append(f"No file or dates are recorded for {listed(unsourced) if sharing else 'them'}.")
    return sentences


def describe_source(kind: FlowKind) -> list[str]:
    if (source := kind.source) is None:
        return ["No source is recorded for these trips."]
    sentences = [_origin(source), *source.notes]
    if source.entrance:
        sentences.append(f"Every journey starts and ends at {source.entrance}.")
    if source.rows_left_out:
        reasons = "; ".join(f"{reason}: {rows:,}" for reason, rows in source.rows_left_out.items())
        rows = count(sum(source.rows_left_out.values()), "row was", "rows were")
        sentences.append(f"{rows} left out ({reasons}).")
    if source.places_left_out:
        sentences.append(f"Stops at {listed(source.places_left_out)} are not counted.")
    if source.scaled_by != 1:
        sentences.append(f"The counts were multiplied by {number(source.scaled_by, 3)} to give a year's.")
    if source.per:
        sentences.append(f"The figures are {source.per}, and are not a year's.")
    if source.days:
        sentences.append(f"The figures cover {count(source.days, 'day')}, and are not a year's.")
    if source.busiest_hour_share:
        sentences.append(
            f"The busiest hour of the day has {percent(source.busiest_hour_share)} of the trips."
        )
    if source.checksum not in (None, checksum_of(kind.trips)):
        sentences.append("The trips have been changed since they were imported.")
    return sentences


def _origin(source: FlowSource) -> str:
    files = listed(source.files, 4) or "a file"
    if source.journeys is None:
        return f"The trips were read from {files}."
    dates = f", dated {date_range(source.first_day, source.last_day)}" if source.first_day else ""
    return f"The trips were counted from {count(source.journeys, 'journey')} in {files}{dates}."


def date_range(first: date | None, last: date | None) -> str:
    return " to ".join(f"{day.day} {day:%B %Y}" for day in dict.fromkeys((first, last)) if day)


def as_a_year(kind: FlowKind) -> FlowKind:
    """The same flows, scaled from the days that they cover."""
    if kind.source is None or kind.source.days is None:
        return kind
    source, factor = kind.source, DAYS_A_YEAR / kind.source.days
    trips = {start: {end: each * factor for end, each in row.items()} for start, row in kind.trips.items()}
    checksum = checksum_of(trips) if source.checksum == checksum_of(kind.trips) else source.checksum
    scaled = source.replace(days=None, scaled_by=source.scaled_by * factor, checksum=checksum)
    return kind.replace(trips=trips, source=scaled)
