"""Opens uploads by their content, whatever they are called."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from app.drawings.kinds import DrawingKind
from app.files import limits
from app.files.cells.sheet import Sheet, shown
from app.files.open.cobie import with_cobie_read
from app.files.open.delimited import text_sheet
from app.files.open.details import Detail, holds_details, read_details
from app.files.open.document import read_document
from app.files.open.encoding import (
    CODE_PAGES,
    STRAY_BYTES,
    checked_encoding,
    foreign_fields,
    likely_code_page,
    unicode_encoding,
)
from app.files.open.events import event_sheets
from app.files.open.not_tables import drawing_in, drawing_refusal, refuse_binary
from app.files.open.project_sheets import is_exported
from app.files.open.qaplib import is_qaplib, read_qaplib
from app.files.open.workbook import is_workbook, workbook_sheets
from app.files.report import Report
from app.files.vocabulary import Kind
from app.model.errors import InputError
from app.model.names import Names
from app.model.project import Project
from app.model.validation import check_json_marks, json_marks
from app.model.wording import quoted


@dataclass(frozen=True)
class Upload:
    """`table` is clinics, rooms, flows, distances, rules, kinds or visits. None is any table, or several."""

    name: str
    data: bytes = field(repr=False)
    table: str | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class Source:
    """An opened upload: sheets, or a whole project, or a fault. Text in a legacy code page is none yet."""

    upload: Upload
    sheets: Sequence[Sheet] = ()
    project: Project | None = None
    pictures: Mapping[str, bytes] = field(default_factory=dict)
    fault: InputError | None = None
    exact: bool = False
    details: Sequence[Detail] = ()
    drawing: DrawingKind | None = None

    @property
    def wanted(self) -> Kind | None:
        return Kind(self.upload.table) if self.upload.table else None

    @property
    def awaits_code_page(self) -> bool:
        return not (self.sheets or self.project or self.fault)


def open_uploads(uploads: Sequence[Upload]) -> list[Source]:
    """The slow part of reading, which no answer changes."""
    if not uploads:
        raise InputError("Files", "No file was given.", "Choose a workbook, or the flows and the distances.")
    if len(uploads) > limits.MAX_FILES:
        raise InputError("Files", f"There are more than {limits.MAX_FILES} files.", "Import fewer at a time.")
    workbooks: dict[bytes, list[Sheet]] = {}
    if sum(map(len, {upload.data for upload in uploads})) > limits.MAX_UPLOAD_BYTES:
        cause = f"An upload may be at most {limits.MAX_UPLOAD_BYTES // limits.MEGABYTE} MB."
        largest = max(uploads, key=lambda upload: len(upload.data))
        raise InputError(
            largest.name, cause, "Remove the columns that are not needed, or export a shorter period."
        )
    return [_open(upload, workbooks) for upload in uploads]


def _open(upload: Upload, workbooks: dict[bytes, list[Sheet]]) -> Source:
    if drawing := drawing_in(upload.name, upload.data):
        return Source(upload, fault=drawing_refusal(upload.name, drawing), drawing=drawing)
    try:
        if logs := event_sheets(upload.name, upload.data):
            return Source(upload, _picked(upload, logs))
        if not is_workbook(upload.data):
            if encoding := unicode_encoding(upload.data):
                return _open_text(upload, encoding)
            refuse_binary(upload.name, upload.data)
            return Source(upload)
        if upload.data not in workbooks:
            workbooks[upload.data] = workbook_sheets(upload.name, upload.data)
        sheets = workbooks[upload.data]
        if not is_exported(sheets):
            return Source(upload, _picked(upload, with_cobie_read(sheets)))
        tables = _picked(upload, [sheet for sheet in sheets if not holds_details(sheet)])
        return Source(upload, tables, exact=True, details=list(read_details(filter(holds_details, sheets))))
    except InputError as error:
        return Source(upload, fault=error)


def _picked(upload: Upload, sheets: list[Sheet]) -> list[Sheet]:
    if not sheets:
        raise InputError(upload.name, "It has no worksheets.", "Check that it is the right file.")
    if upload.sheet is None:
        return sheets
    names = [sheet.name or "" for sheet in sheets]
    name = upload.sheet if upload.sheet in names else Names("sheet", names).get(upload.sheet)
    if name is None:
        raise InputError(
            upload.name, f'It has no sheet "{upload.sheet}".', f"Its sheets are {quoted(names, 20)}."
        )
    return [replace(sheets[names.index(name)], hidden=False)]


def _open_text(upload: Upload, encoding: str) -> Source:
    if upload.sheet is not None:
        raise InputError(
            upload.name, "It is not a workbook, so it has no sheets.", "Leave the sheet's name out."
        )
    start = upload.data[:2000].decode(encoding, "ignore")
    if start.lstrip().startswith("{") or upload.name.lower().endswith(".json"):
        check_json_marks(upload.name, json_marks(upload.data))
        project, pictures = read_document(upload.name, upload.data.decode(encoding, STRAY_BYTES))
        return Source(upload, project=project, pictures=pictures)
    if upload.table is None and is_qaplib(upload.name, start):
        return Source(upload, project=read_qaplib(upload.name, upload.data.decode(encoding, STRAY_BYTES)))
    return Source(upload, with_cobie_read([text_sheet(upload.name, upload.data, encoding)]))


def with_code_page(
    sources: Sequence[Source], encoding: str | None, known: Iterable[str], report: Report
) -> list[Source]:
    """Open the legacy text files. They are judged together, so that their names come out alike."""
    waiting = [source.upload for source in sources if source.awaits_code_page]
    if not waiting:
        return list(sources)
    fields = [field for upload in waiting for field in foreign_fields(upload.data)]
    heads = (cell for source in sources for sheet in source.sheets for row in sheet.head for cell in row)
    texts = [*known, *(cell for cell in heads if isinstance(cell, str))]
    guess = checked_encoding(encoding) if encoding else likely_code_page(fields, texts)
    options = {
        code_page: f"{CODE_PAGES.get(code_page, code_page)}: {shown(fields[0].decode(code_page, 'replace'))}"
        for code_page in dict.fromkeys([*CODE_PAGES, guess])
    }
    code_page = report.choose("encoding", "The text is", options, guess) or guess
    if not encoding and not report.answer("encoding"):
        files = quoted(dict.fromkeys(upload.name for upload in waiting))
        report.warn(
            f"The text of {files} is not Unicode, and was read as {code_page} ({options[code_page]}). "
            "If that is wrong, set the encoding."
        )
    return [_opened_as(source.upload, code_page) if source.awaits_code_page else source for source in sources]


def _opened_as(upload: Upload, code_page: str) -> Source:
    try:
        return _open_text(upload, code_page)
    except InputError as error:
        return Source(upload, fault=error)
