"""What importing would do: the project that results, how each table was read, and what is still open."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from app.files.assemble.details import add_details, note_periods, unlink_lost_spaces, wanted_details
from app.files.assemble.distances import add_corridors, add_distances
from app.files.assemble.draft import Draft
from app.files.assemble.floors import add_floor_tables
from app.files.assemble.flows import add_flows, add_ratings
from app.files.assemble.kinds import warn_of_unmatched_kinds
from app.files.assemble.layout import add_current_rooms
from app.files.assemble.places import add_clinics, add_rooms
from app.files.assemble.rules import add_rules, add_scenarios, add_settings
from app.files.detect.candidates import SKIP, serving
from app.files.detect.decide import detect_tables
from app.files.detect.table import TITLE, Table
from app.files.detect.unrelated import unrelated_tables
from app.files.open.details import Detail
from app.files.open.document import picture_digests
from app.files.open.sources import Source, with_code_page
from app.files.parse.contents import Contents, read_tables
from app.files.report import Report
from app.files.request import Request
from app.files.vocabulary import Kind
from app.model.errors import InputError
from app.model.names import clean_name
from app.model.parts import MAX_NAME_LENGTH
from app.model.project import Project


@dataclass(frozen=True)
class Preview:
    """`project` may be there in spite of problems, to show how far the import has come."""

    project: Project | None
    tables: list[Table]
    overall: Report
    pictures: Mapping[str, bytes]
    is_whole: bool

    @property
    def reports(self) -> list[Report]:
        return [*(table.report for table in self.tables), self.overall]

    @property
    def problems(self) -> list[InputError]:
        return [problem for report in self.reports for problem in report.problems]

    @property
    def warnings(self) -> tuple[str, ...]:
        """All that a caller without the preview page should be told."""
        return tuple(
            f"{report.place}: {text}" if report.place else text
            for report in self.reports
            for text in [*report.warnings, *(line for line in report.omissions if TITLE not in line)]
        )

    def accepted(self) -> Project:
        for problem in self.problems:
            raise self._with_columns_used(problem)
        assert self.project is not None
        return self.project

    def is_about(self, table: Table, problem: InputError) -> bool:
        return problem in table.report.problems or f"{problem.place},".startswith(f"{table.sheet.place()},")

    def _with_columns_used(self, problem: InputError) -> InputError:
        """A wrong column is the cause of many faults, and a caller without the preview cannot see it."""
        own = [table for table in self.tables if problem in table.report.problems]
        near = [table for table in self.tables if self.is_about(table, problem)]
        sentences = [table.report.columns_used for table in own or near if table.report.columns_used]
        if len(sentences) != 1 or sentences[0] in str(problem):
            return problem
        return InputError(problem.place, problem.cause, f"{problem.cure} {sentences[0]}".strip())

    def as_new_project(self, files: Sequence[str]) -> Project:
        """Named after its file, unless it has a name or came in several."""
        project, stem = self.accepted(), clean_name(files[0].rpartition(".")[0])[:MAX_NAME_LENGTH]
        is_unnamed = project.name == Project().name and not self.is_whole
        return (
            project.replace(name=stem if stem and len(files) == 1 else "Imported project")
            if is_unnamed
            else project
        )


def preview(sources: Sequence[Source], request: Request) -> Preview:
    """An unrelated sheet never stops an import: if one may have, the files are read again without it."""
    first = _read(sources, request)
    unrelated = unrelated_tables(first.tables, request.base) if first.problems else []
    blamed = [table for table in unrelated if any(first.is_about(table, each) for each in first.problems)]
    for tables in (blamed, unrelated) if blamed != unrelated else (blamed,):
        if tables and (second := _without(tables, first, sources, request)):
            return second
    return first


def _without(
    tables: list[Table], first: Preview, sources: Sequence[Source], request: Request
) -> Preview | None:
    """None if that would mend nothing. The last table of a kind that is needed always stays."""
    remaining = {table.kind for table in first.tables if table not in tables}
    needed = {Kind.FLOWS, Kind.DISTANCES, request.hint, *(table.only for table in tables)}
    last = {each for kind in needed if kind and not remaining & serving(kind) for each in serving(kind)}
    tables = [table for table in tables if table.kind not in last]
    if request.hint is None or request.hint in last:  # An open question may be about the missing table.
        tables = [table for table in tables if table.kind or not last]
    if not tables:
        return None
    skipped = {f"{table.report.key}.kind": SKIP for table in tables}
    second = _read(sources, replace(request, answers={**request.answers, **skipped}))
    if second.problems and not any(
        first.is_about(table, each) for table in tables for each in first.problems
    ):
        return None
    for table in second.tables:
        if f"{table.report.key}.kind" in skipped:
            table.left_out = "it could not be read with the other tables, and shares no names with them"
            table.report.warnings[:] = [f"Left out: {table.left_out}."]
            table.report.choices["kind"] = replace(table.report.choices["kind"], guess=SKIP, answer=None)
    return second


def _read(sources: Sequence[Source], request: Request) -> Preview:
    report, tables = Report("all", "", request.answers), list[Table]()
    project, pictures, is_whole = None, dict[str, bytes](), False
    with report.catching():
        known = [clinic.name for clinic in request.base.clinics] + [room.name for room in request.base.rooms]
        sources = with_code_page(sources, request.options.encoding, known, report)
        report.problems.extend(source.fault for source in sources if source.fault)
        base, pictures, is_whole = _starting_point(sources, request)
        tables = detect_tables(sources, replace(request, base=base))
        contents = read_tables(tables, base)
        if not any(each.problems for each in [report, *(table.report for table in tables)]):
            _refuse_nothing(sources, tables)
            details = list(wanted_details(sources, tables))
            project = _assemble(Draft(base, request.merge, report), contents, details)
            project = _with_pictures_only(project, {*pictures, *picture_digests(request.base)}, report)
    return Preview(project, tables, report, pictures, is_whole)


def _starting_point(sources: Sequence[Source], request: Request) -> tuple[Project, dict[str, bytes], bool]:
    """A whole project takes the place of the old one, and any other tables go on top of it."""
    whole = [source for source in sources if source.project]
    for source in whole:
        if source.upload.table or source is not whole[0]:
            cause = "It is a whole project" + (
                f", not a table of {source.upload.table}."
                if source.upload.table
                else ", and so is another file."
            )
            raise InputError(source.upload.name, cause, "Import it by itself.")
    if whole and whole[0].project:
        return whole[0].project, dict(whole[0].pictures), True
    exported = any(source.exact and not source.upload.table and not source.upload.sheet for source in sources)
    return Project() if exported and not request.merge else request.base, {}, False


def _refuse_nothing(sources: Sequence[Source], tables: list[Table]) -> None:
    if not any(source.project for source in sources) and all(table.left_out for table in tables):
        place = sources[0].upload.name if len(sources) == 1 else "Files"
        cure = (
            'Head its columns as the template does, such as "from", "to" and "trips", or say what it holds.'
        )
        raise InputError(
            place, "No table of clinics, rooms, flows, distances, rules or visits was found.", cure
        )


def _assemble(draft: Draft, contents: Contents, details: Sequence[Detail]) -> Project:
    lists = contents.lists
    add_settings(draft, lists[Kind.SETTINGS])
    add_floor_tables(draft, lists[Kind.FLOORS])
    add_rooms(draft, lists[Kind.ROOMS], brings_shapes=any(each.path[0] == "shapes" for each in details))
    add_clinics(draft, lists[Kind.CLINICS])
    add_corridors(draft, lists[Kind.CORRIDORS])
    add_distances(draft, contents.distances)
    note_periods(contents.flows, details)
    add_flows(draft, contents)
    warn_of_unmatched_kinds(draft, lists[Kind.KINDS])
    add_ratings(draft, contents.ratings)
    add_current_rooms(draft, lists[Kind.CLINICS], lists[Kind.ROOMS])
    add_rules(draft, lists[Kind.RULES])
    add_scenarios(draft, lists[Kind.SCENARIOS])
    add_details(draft, details)
    unlink_lost_spaces(draft)
    draft.clinic_names.report_added()
    draft.room_names.report_added()
    return draft.project()


def _with_pictures_only(project: Project, digests: Collection[str], report: Report) -> Project:
    if picture_digests(project) <= set(digests):
        return project
    report.warn("The floor pictures are not in this file, and were left out. The JSON export carries them.")
    floors = [
        floor.replace(picture=None) if floor.picture and floor.picture.digest not in digests else floor
        for floor in project.floors
    ]
    return project.replace(floors=floors)
