"""The finished points of a sweep, on disk as they come, so that a killed sweep can resume."""

import json
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import IO

from scxl.common.version import __version__
from scxl.studies.study_run import StudyRow

MARK = b"scxl sweep journal "


class Journal:
    """A first line that names the inputs, then one line of JSON per point. A sweep does not need
    it, so a file that cannot be used is a warning."""

    def __init__(self, path: Path | None, inputs: object, warn: Callable[[str], None]) -> None:
        self.path, self.warn = path, warn
        self.rows: dict[int, StudyRow] = {}
        """What an earlier run on the same inputs finished, by position."""
        self.file: IO[bytes] | None = None
        if path is not None:
            digest = sha256(ascii((__version__, inputs)).encode()).hexdigest()
            try:
                self._open(path, MARK + digest.encode() + b"\n")
            except OSError as error:
                self._give_up(error.strerror)

    def add(self, position: int, row: StudyRow) -> None:
        if self.file:
            try:
                self.file.write(json.dumps([position, row]).encode() + b"\n")
                self.file.flush()
            except OSError as error:
                self._give_up(error.strerror)

    def close(self) -> None:
        if self.file:
            with suppress(OSError):
                self.file.close()
            self.file = None

    def _open(self, path: Path, heading: bytes) -> None:
        self.file = path.open("a+b")
        self.file.seek(0)
        first = self.file.readline(len(heading))
        if not MARK.startswith(first[: len(MARK)]):
            self._give_up("it is another kind of file")
            return
        self.file.truncate(len(heading) + self._read(self.file) if first == heading else 0)
        if first != heading:
            self.file.write(heading)
            self.file.flush()

    def _read(self, file: IO[bytes]) -> int:
        """Returns the length of the whole lines; a kill may have cut the last one short."""
        length = 0
        with suppress(ValueError, TypeError):
            for line in file:
                if not line.endswith(b"\n"):
                    break
                position, row = json.loads(line)
                self.rows[int(position)] = dict(row)
                length += len(line)
        return length

    def _give_up(self, reason: str | None) -> None:
        self.close()
        self.warn(
            f"Finished points cannot be noted in '{self.path}' ({reason}), so this sweep cannot "
            "resume if it is interrupted. Save the results somewhere else."
        )
