"""The members of a project's zip file, written and read in steps that can be cancelled."""

import json
from collections.abc import Iterator
from typing import Any
from zipfile import ZipFile

import numpy as np
from numpy.typing import NDArray

from agloss.core.work import Work

_STEP = 2**22
_LARGEST_MEMBER = 2**30
LARGEST_MANIFEST = 2**24


class Writer:
    def __init__(self, archive: ZipFile, work: Work) -> None:
        self._archive, self._work = archive, work

    def put(self, name: str, content: bytes | memoryview) -> str:
        with self._archive.open(name, "w", force_zip64=len(content) > _LARGEST_MEMBER) as member:
            for start in range(0, len(content), _STEP):
                self._work.check()
                member.write(content[start : start + _STEP])
        return name

    def put_json(self, name: str, content: Any) -> str:
        return self.put(name, json.dumps(content, indent=1).encode())

    def put_array(self, name: str, array: NDArray[Any], kind: str) -> str:
        return self.put(name, np.ascontiguousarray(array, dtype=kind).view(np.uint8).data)


class Reader:
    """Raises `ValueError` for a member whose size is not what it must be, before unpacking it."""

    def __init__(self, archive: ZipFile, work: Work) -> None:
        self._archive, self._work = archive, work

    def get(self, name: str, most: int = _LARGEST_MEMBER) -> bytes:
        if self._archive.getinfo(name).file_size > most:
            raise ValueError(f"{name} is too large")
        return b"".join(self._steps(name))

    def get_json(self, name: str, most: int = _LARGEST_MEMBER) -> Any:
        return json.loads(self.get(name, most))

    def get_array(self, name: str, kind: str, length: int) -> NDArray[Any]:
        size = length * np.dtype(kind).itemsize
        if self._archive.getinfo(name).file_size != size:
            raise ValueError(f"{name} has the wrong size")
        content, filled = np.empty(size, np.uint8), 0
        for step in self._steps(name):
            content[filled : filled + len(step)] = np.frombuffer(step, np.uint8)
            filled += len(step)
        if filled != size:
            raise ValueError(f"{name} ends early")
        return content.view(kind)

    def _steps(self, name: str) -> Iterator[bytes]:
        with self._archive.open(name) as member:
            while step := member.read(_STEP):
                self._work.check()
                yield step


def checked(value: Any, *kinds: type) -> Any:
    if type(value) not in kinds:
        raise TypeError(f"{kinds[0].__name__} expected")
    return value
