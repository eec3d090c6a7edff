"""A file's SHA-256, by which an auditor can tell which data a report came from."""

import hashlib
import os
from concurrent.futures import Future
from pathlib import Path

from agloss.core.work import Work

# It holds None if the file changed, or went, while it was being read.
Fingerprint = Future[str | None]
# A file's size and time of change.
Stamp = tuple[int, int]


def known_fingerprint(digest: str | None) -> Fingerprint:
    fingerprint: Fingerprint = Future()
    fingerprint.set_result(digest)
    return fingerprint


def take_fingerprint(path: Path, as_read: os.stat_result, work: Work) -> Fingerprint:
    """In the background, so that an analysis of a large file need not wait for it."""
    if work.executor:
        return work.executor.submit(file_digest, path, as_read)
    return known_fingerprint(file_digest(path, as_read))


def file_digest(path: Path, as_read: os.stat_result | None = None) -> str | None:
    try:
        with path.open("rb") as file:
            digest = hashlib.sha256()
            # Blocks this large seldom need Python's lock.
            while block := file.read(2**23):
                digest.update(block)
            now = os.fstat(file.fileno())
    except OSError:
        return None
    is_same = as_read is None or (now.st_size, now.st_mtime_ns) == (as_read.st_size, as_read.st_mtime_ns)
    return digest.hexdigest() if is_same else None


def file_stamp(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
