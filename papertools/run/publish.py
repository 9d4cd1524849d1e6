"""Putting a run's files in place: all of them or none, and never over someone else's."""

import hashlib
import itertools
import json
import os
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

from filelock import FileLock, Timeout

from paperlib.errors import DataError

FORMAT = 1  # of the record


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def record_of(notebook: str) -> str:
    """Where a notebook's record goes among the results. It also names the lock on them."""
    return f"tables/{notebook}/run.json"


@contextmanager
def reserved(out: Path, *record_names: str) -> Iterator[None]:
    """Keep other runs from writing the same results meanwhile. The locks die with the process."""
    with ExitStack() as held:
        for name in record_names:
            key = checksum(os.fsencode(f"{Path.home()} {os.path.normcase((out / name).resolve())}"))
            lock = FileLock(
                Path(tempfile.gettempdir(), f"paperlib-{key[:24]}.lock"), is_singleton=True
            )
            try:
                held.enter_context(lock.acquire(timeout=0))
            except Timeout:
                raise DataError(
                    f"Another run is writing the same results to '{out}'. Wait for it to finish, "
                    "or choose another folder."
                ) from None
        yield


def publish(
    out: Path,
    files: Mapping[str, bytes],
    record_name: str,
    record: Mapping[str, Any],
    *,
    overwrite: bool = False,
) -> list[str]:
    """Write `files` and a record of them under `out`, and remove the last run's stale files.

    A file in the way that the last run did not write, or that was edited since, is renamed and
    kept, unless `overwrite`. Returns a sentence for each such file.
    """
    files = {**files, record_name: record_bytes(files, record)}
    try:
        out.mkdir(parents=True, exist_ok=True)
        with (
            reserved(out, record_name),
            tempfile.TemporaryDirectory(dir=out, prefix=".writing-") as scratch,
        ):
            earlier = _earlier_files(out, record_name)
            moves, notes = _plan(out, Path(scratch), files, earlier, overwrite)
            _move_all(moves)
    except OSError as problem:
        raise DataError(
            f"The results could not be written to '{out}' ({problem.strerror}), and earlier ones "
            "are unchanged. Close any that are open in another program, or choose another folder."
        ) from None
    return notes


def record_bytes(files: Mapping[str, bytes], record: Mapping[str, Any]) -> bytes:
    """The record as it is saved, with its format and a checksum of each file."""
    listing = {name: checksum(content) for name, content in sorted(files.items())}
    text = json.dumps({"format": FORMAT, **record, "files": listing}, indent=1, default=str)
    return f"{text}\n".encode()


def _earlier_files(out: Path, record_name: str) -> dict[str, str]:
    """What the last run wrote, by checksum. The record itself counts if it can be read."""
    try:
        content = (out / record_name).read_bytes()
        record = json.loads(content)
        listing = dict(record["files"])
        version = int(record["format"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    if version > FORMAT:
        raise DataError(f"'{out}' holds results from a newer paperlib. Choose another folder.")
    inside = {
        name: digest
        for name, digest in listing.items()
        if not Path(name).anchor and ".." not in PurePosixPath(name.replace("\\", "/")).parts
    }
    return inside | {record_name: checksum(content)}


def _plan(
    out: Path, scratch: Path, files: Mapping[str, bytes], earlier: dict[str, str], overwrite: bool
) -> tuple[list[tuple[Path, Path]], list[str]]:
    moves = []
    notes = []
    for i, name in enumerate({**earlier, **files}):
        target = out / name
        present = checksum(target.read_bytes()) if target.is_file() else None
        if name in files and present == checksum(files[name]):
            continue
        if present and (present == earlier.get(name) or overwrite):
            moves.append((target, scratch / f"old-{i}"))
        elif os.path.lexists(target):
            spare = (target.with_stem(f"{target.stem}.kept-{n}") for n in itertools.count(1))
            kept = next(path for path in spare if not path.exists())
            moves.append((target, kept))
            notes.append(f"{target} was not as paperlib left it, so it is kept as {kept.name}.")
        if name in files:
            (scratch / f"new-{i}").write_bytes(files[name])
            target.parent.mkdir(parents=True, exist_ok=True)
            moves.append((scratch / f"new-{i}", target))
    return moves, notes


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    done = []
    with _uninterrupted():
        try:
            for source, target in moves:
                os.replace(source, target)
                done.append((source, target))
        except BaseException:
            for source, target in reversed(done):
                os.replace(target, source)
            raise


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and termination for the moment that the renames take."""
    held: list[int] = []
    kinds = [signal.SIGINT, signal.SIGTERM]
    if threading.current_thread() is not threading.main_thread():
        kinds = []  # only the main thread may handle signals
    before = {kind: signal.signal(kind, lambda number, _: held.append(number)) for kind in kinds}
    try:
        yield
    finally:
        for kind, handler in before.items():
            signal.signal(kind, handler)
        for number in held[:1]:
            signal.raise_signal(number)
