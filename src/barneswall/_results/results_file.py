"""Reading, appending to and combining results files."""

import fcntl
import os
import stat
import time
import weakref
from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import replace
from io import FileIO

from barneswall._files import PathLike
from barneswall._results import records
from barneswall._results.pooling import pool_seeds
from barneswall._results.records import Contents, Record, ResultsFileError
from barneswall._results.result import COUNT_NAMES, Result

_SAVE_SECONDS = 1.0  # What a kill may cost. Each save waits for the disk.

_open_files: weakref.WeakSet[FileIO] = weakref.WeakSet()


class ResultsFile:
    """A results file open for appending, locked against other writers until it is closed.

    An editor or a sync tool knows nothing of the lock. If one replaces, cuts or removes the file, the file
    that is then at the path gets this campaign's results, whole.
    """

    def __init__(self, path: PathLike) -> None:
        self._name, self._path = os.fspath(path), os.path.abspath(path)
        self._ours: dict[str, Result] = {}
        self._open(path)
        self._saved_at = time.monotonic()

    def save(self, result: Result, only_if_due: bool = False) -> None:
        """Appends a row for the trials by which the running total `result` exceeds what is saved."""
        if only_if_due and time.monotonic() < self._saved_at + _SAVE_SECONDS:
            return
        self._ours[result.definition] = result
        self._follow_the_path()
        self._catch_up(result)

    def append(self, rows: Iterable[Record]) -> None:
        """Appends all of the rows, or none."""
        self._write(b"".join(map(self._layout.row, rows)))

    def close(self) -> None:
        try:
            if not self._file.closed:
                self._follow_the_path()
        finally:
            self._let_go()

    def _open(self, path: PathLike) -> None:
        self._file = FileIO(path, "a+")
        _open_files.add(self._file)
        try:
            if not stat.S_ISREG(os.fstat(self._file.fileno()).st_mode):
                raise ResultsFileError(f"{self._name} is not a regular file, so results cannot be kept in it")
            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise ResultsFileError(
                    f"{self._name} is being written by another campaign: wait, or use another file and combine them"
                ) from None
            self._file.seek(0)
            contents = _read(self._file, self._name)
            self._layout = contents.layout
            totals = map(records.total, records.chains(contents.records, self._name))
            self.saved = {result.definition: result for result in totals}
            self._file.truncate(contents.length)
            if contents.length == 0:
                self._write(self._layout.header())
            elif contents.unterminated:
                self._write(self._layout.newline.encode(self._layout.encoding))
            self._as_left = _state(self._file.fileno())
        except BaseException:
            self._let_go()
            raise

    def _let_go(self) -> None:
        if not self._file.closed:
            with suppress(OSError):  # Closing alone would leave the lock with any child that has the file open.
                fcntl.flock(self._file, fcntl.LOCK_UN)
            self._file.close()

    def _follow_the_path(self) -> None:
        if self._file.closed or _state(self._path) != self._as_left:
            self._let_go()
            self._open(self._path)
            for result in self._ours.values():
                self._catch_up(result)

    def _catch_up(self, result: Result) -> None:
        before = self.saved.get(result.definition)
        if result.trials <= (before.trials if before else 0):
            return
        news = {name: getattr(result, name) - getattr(before, name, 0) for name in COUNT_NAMES}
        news["seconds"] = max(0.0, news["seconds"])  # Two runs of the same trials differ in speed.
        self.append([Record(before.trials if before else 0, replace(result, **news))])
        self.saved[result.definition], self._saved_at = result, time.monotonic()

    def _write(self, data: bytes) -> None:
        length = self._file.seek(0, os.SEEK_END)
        try:
            while data:
                data = data[self._file.write(data) :]
            os.fsync(self._file.fileno())
        except BaseException as error:
            with suppress(OSError):
                self._file.truncate(length)
            if isinstance(error, OSError):
                advice = f"{error.strerror}; what was saved is intact, and running again resumes"
                raise OSError(error.errno, advice, self._name) from None
            raise
        finally:
            self._as_left = _state(self._file.fileno())


def _state(file: str | int) -> tuple[int, ...] | None:
    """What changes when anyone writes or replaces a file."""
    try:
        found = os.stat(file)
    except FileNotFoundError:
        return None
    return found.st_dev, found.st_ino, found.st_size, found.st_mtime_ns


def _close_in_child() -> None:
    """A forked child would hold the lock for as long as it lived, even after the campaign was killed."""
    for file in list(_open_files):
        file.close()


os.register_at_fork(after_in_child=_close_in_child)


def read_results(*paths: PathLike, pool: bool = True) -> list[Result]:
    """The results in some files, with no trial counted twice. `pool` adds up runs that differ only in seed."""
    results = [records.total(chain) for chain in _chains_in(paths)]
    return pool_seeds(results) if pool else results


def combine(paths: Iterable[PathLike], output: PathLike) -> list[Result]:
    """Appends to `output` whatever the files `paths` add to it, and returns its results with seeds pooled."""
    if isinstance(paths, str | os.PathLike):
        raise TypeError("paths must be a list of files, not one file")
    chains = _chains_in(paths)
    with closing(ResultsFile(output)) as file:
        rows = []
        for chain in chains:
            result = records.total(chain)
            if result.definition not in file.saved:
                rows += chain
            elif result.trials > file.saved[result.definition].trials:
                file.save(result)  # Both count from trial 0, so their difference is the trials between.
        file.append(rows)
    return read_results(output)


def _chains_in(paths: Iterable[PathLike]) -> list[list[Record]]:
    found, names = [], []
    for path in paths:
        names.append(os.fspath(path))
        with FileIO(path) as file:
            found += _read(file, names[-1]).records
    return records.chains(found, ", ".join(names))


def _read(file: FileIO, name: str) -> Contents:
    head = file.read(65536)
    records.check_start(head, name)
    return records.parse(head + file.readall(), name)
