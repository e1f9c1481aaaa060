"""Uploads that await a planner's decision. They live in memory only, and not for long."""

import secrets
import threading
from abc import ABC, abstractmethod
from collections import OrderedDict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from app.files.limits import MEGABYTE
from app.files.open.sources import Source, Upload, open_uploads
from app.files.preview import Preview, preview
from app.files.request import Request
from app.files.vocabulary import Kind
from app.model.errors import InputError
from app.model.project import Project

MINUTES_KEPT = 30
GONE = f"That upload is no longer held. One is kept until it is imported, or for {MINUTES_KEPT} minutes."

_MOST, _MOST_EACH, _MOST_BYTES = 40, 4, 500 * MEGABYTE
_PREVIEWS_REMEMBERED = 2
_MOST_ANSWERS = 5000


class UploadGoneError(InputError):
    pass


@dataclass(frozen=True)
class Owner:
    """Only the same person, in the same project, may see an upload again. No project means a new one."""

    account_id: str | None
    project_id: str | None


@dataclass(eq=False)
class Staged(ABC):
    """Tables or a drawing. They share the limits on how much is held."""

    owner: Owner
    token: str = field(default_factory=lambda: secrets.token_hex(16), kw_only=True)
    expiry: threading.Timer | None = field(default=None, kw_only=True)

    @property
    @abstractmethod
    def size(self) -> int: ...

    @abstractmethod
    def rest(self) -> None:
        """Let go of what can be worked out again."""


Held = TypeVar("Held", bound=Staged)


@dataclass(eq=False)
class StagedUpload(Staged):
    sources: Sequence[Source]
    hint: Kind | None
    answers: Mapping[str, str] = field(default_factory=dict)
    latest: tuple[Request, Preview] | None = None

    @property
    def size(self) -> int:
        sheets = (sheet for source in self.sources for sheet in source.sheets)
        return sum(len(each.upload.data) for each in self.sources) + sum(each.held_bytes for each in sheets)

    @property
    def files(self) -> list[str]:
        return [source.upload.name for source in self.sources]

    @property
    def merges(self) -> bool:
        return self.answers.get("mode") == "merge"

    def rest(self) -> None:
        self.latest = None

    def answer(self, answers: Mapping[str, str]) -> None:
        self.answers = dict(list({**self.answers, **answers}.items())[-_MOST_ANSWERS:])

    def preview(self, base: Project) -> Preview:
        request, latest = Request(base, self.merges, answers=self.answers, hint=self.hint), self.latest
        if latest is None or latest[0] != request:
            latest = self.latest = request, preview(self.sources, request)
        return latest[1]


class StagedUploads:
    """Each has a timer. A cache would expire them only at its next use, and keep visit logs until then."""

    def __init__(self) -> None:
        self._held: OrderedDict[str, Staged] = OrderedDict()
        self._lock = threading.RLock()

    def add(self, owner: Owner, uploads: Sequence[Upload], hint: Kind | None) -> StagedUpload:
        return self.hold(StagedUpload(owner, open_uploads(uploads), hint))

    def hold(self, staged: Held) -> Held:
        owner = staged.owner
        with self._lock:
            theirs = [each for each in self._held.values() if each.owner.account_id == owner.account_id]
            for each in theirs[: -_MOST_EACH + 1]:
                self.drop(each.token)
            while self._held and (
                len(self._held) >= _MOST
                or sum(each.size for each in self._held.values()) + staged.size > _MOST_BYTES
            ):
                self.drop(next(iter(self._held)))
            self._held[staged.token] = staged
            self.find_as(type(staged), owner, staged.token)
            return staged

    def get(self, owner: Owner, token: str) -> StagedUpload:
        if (staged := self.find(owner, token)) is None:
            raise UploadGoneError("", GONE, "Choose the files again.")
        return staged

    def find(self, owner: Owner, token: str) -> StagedUpload | None:
        return self.find_as(StagedUpload, owner, token)

    def find_as(self, kind: type[Held], owner: Owner, token: str) -> Held | None:
        """Each use starts its time afresh."""
        with self._lock:
            staged = self._held.get(token)
            if not isinstance(staged, kind) or staged.owner != owner:
                return None
            self._held.move_to_end(token)
            for older in list(self._held.values())[:-_PREVIEWS_REMEMBERED]:
                older.rest()
            if staged.expiry:
                staged.expiry.cancel()
            staged.expiry = threading.Timer(MINUTES_KEPT * 60, self.drop, [token])
            staged.expiry.daemon = True
            staged.expiry.start()
            return staged

    def drop(self, token: str) -> None:
        with self._lock:
            if (staged := self._held.pop(token, None)) and staged.expiry:
                staged.expiry.cancel()


staged_uploads = StagedUploads()
