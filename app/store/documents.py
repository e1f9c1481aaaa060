"""A project as stored bytes, with a cache so that each version is parsed once."""

import hashlib
import threading
import zlib
from dataclasses import dataclass

from cachetools import LRUCache

from app.model.base import AS_STORED
from app.model.project import Project
from app.store.tables import RevisionRow

_CACHE_BYTES = 48_000_000


@dataclass(frozen=True)
class Document:
    project: Project
    digest: str
    data: bytes


class Documents:
    def __init__(self) -> None:
        # Two versions always fit, however large: an edit compares one with the next.
        self._cache: LRUCache[str, tuple[Project, int]] = LRUCache(
            _CACHE_BYTES, lambda entry: min(entry[1], _CACHE_BYTES // 2)
        )
        self._lock = threading.Lock()

    def encode(self, project: Project) -> Document:
        text = project.model_dump_json().encode()
        digest = hashlib.sha256(text).hexdigest()
        return Document(self._remember(digest, project, len(text)), digest, zlib.compress(text, level=1))

    def read(self, revision: RevisionRow) -> Project:
        with self._lock:
            if entry := self._cache.get(revision.digest):
                return entry[0]
        text = json_of(revision.document)
        return self._remember(
            revision.digest, Project.model_validate_json(text, context=AS_STORED), len(text)
        )

    def _remember(self, digest: str, project: Project, size: int) -> Project:
        """Equal versions share one object, and so share all that was derived from it."""
        with self._lock:
            return self._cache.setdefault(digest, (project, size))[0]


def json_of(document: bytes) -> bytes:
    return zlib.decompress(document)
