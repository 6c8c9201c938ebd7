"""Reading and writing users' files without losing any."""

import errno
import filecmp
import io
import os
import shutil
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from .notices import Refusal
from .progress import Progress
from .text import Label, tr

# A virus scanner or a sync client holds a new file for a moment, and Windows then refuses to rename it.
PATIENCE_SECONDS = 3.0
# A draft untouched for this long was left by a program that stopped.
_STALE_SECONDS = 600
_DRAFTS = f".{'[0-9a-f]' * 12}.part"


def _diagnosis(error: OSError) -> tuple[Label, Label | None]:
    """The cause, and the remedy if it is the same for reading and for writing."""
    if error.errno in (errno.EACCES, errno.EBUSY, errno.ETXTBSY):  # Windows does not tell a held file from a denied one
        return tr("another program holds it, or access is denied"), tr(
            "close it in Excel or wherever it is open, or check your rights to it"
        )
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return tr("the disk is full"), tr("free some space on it")
    if error.errno in (errno.EIO, errno.ESTALE, errno.ETIMEDOUT, errno.EHOSTDOWN):
        return tr("the disk or the network does not answer"), tr("check the connection and try again")
    causes: dict[int | None, Label] = {
        errno.ENOENT: tr("there is no such file or folder"),
        errno.ENOTDIR: tr("there is no such file or folder"),
        errno.EISDIR: tr("it is a folder"),
        errno.EINVAL: tr("its name is not valid, or its drive does not answer"),
        errno.EROFS: tr("it is read-only"),
    }
    return causes.get(error.errno, error.strerror or str(error)), None


def unreadable(path: Path | str, error: OSError, key: str = "") -> Refusal:
    """The refusal of a file that cannot be read, with the cause and its remedy in plain words."""
    if isinstance(error, PermissionError) and os.path.isdir(path):  # how Windows refuses to open a folder
        error = OSError(errno.EISDIR, "")
    cause, remedy = _diagnosis(error)
    message = tr(
        "“{path}” cannot be read ({cause}): {remedy}.",
        path=str(path),
        cause=cause,
        remedy=remedy or tr("check the path"),
    )
    return Refusal(message, key)


def unwritable(path: Path | str, error: OSError) -> Refusal:
    """The refusal of a file that could not be written, with the cause and its remedy in plain words."""
    cause, remedy = _diagnosis(error)
    message = tr(
        "“{path}” could not be written ({cause}) and any earlier file is unchanged: {remedy}.",
        path=str(path),
        cause=cause,
        remedy=remedy or tr("choose another place"),
    )
    return Refusal(message)


def unprinted(error: OSError) -> Refusal:
    """The refusal for results that could not be printed whole, as to a full disk."""
    cause, remedy = _diagnosis(error)
    message = tr(
        "The results could not be written whole ({cause}): {remedy}.",
        cause=cause,
        remedy=remedy or tr("choose another place"),
    )
    return Refusal(message)


def no_working_copy(path: Path, error: OSError) -> Refusal:
    """The refusal when a working copy cannot be written. It names the folder: the file's name would mean nothing."""
    cause, remedy = _diagnosis(error)
    message = tr(
        "Lundberg could not keep its working copy in “{folder}” ({cause}): {remedy}.",
        folder=str(path.parent),
        cause=cause,
        remedy=remedy or tr("check your rights to that folder"),
    )
    return Refusal(message)


class _Input(io.BufferedReader):
    def __init__(self, path: Path, refuse: Callable[[OSError], Refusal]) -> None:
        super().__init__(io.FileIO(path))
        self._refuse = refuse

    def read(self, size: int | None = -1) -> bytes:
        try:
            return super().read(size)
        except OSError as error:
            raise self._refuse(error) from None


def open_input(path: Path, key: str = "") -> IO[bytes]:
    """A file whose failures are refused where they occur, so that none is taken for damage or for a failed write."""
    try:
        return _Input(path, lambda error: unreadable(path, error, key))
    except OSError as error:
        raise unreadable(path, error, key) from None


def copy_stream(source: IO[bytes], target: IO[bytes], size: int, progress: Progress) -> None:
    """Copies a stream a block at a time, and reports progress against its expected `size` in bytes."""
    done = 0
    while block := source.read(1 << 20):
        target.write(block)
        done += len(block)
        progress(done / max(size, 1))


def copy_file(source: Path, target: IO[bytes], progress: Progress, key: str = "") -> None:
    """Copies a file into an open stream. A failure to read it is refused under the study `key`."""
    with open_input(source, key) as file:
        copy_stream(file, target, os.fstat(file.fileno()).st_size, progress)


def check_not_an_input(output: Path, inputs: Iterable[Path], key: str = "") -> None:
    """Refuse an output that is one of the inputs: under any spelling of its path, a link to it, or its exact copy."""
    for source in inputs:
        with suppress(OSError, ValueError):  # what is not there cannot be lost
            if output.samefile(source) or (output.stat().st_size and filecmp.cmp(output, source, shallow=False)):
                message = tr("“{name}” is a file that this work reads: choose another name.", name=output.name)
                raise Refusal(message, key)


@contextmanager
def replacing(
    path: Path, refuse: Callable[[Path, OSError], Refusal] = unwritable, patience: float = PATIENCE_SECONDS
) -> Iterator[Path]:
    """Yield a path to write. It takes the place of `path` only once it is whole and on the disk."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{uuid.uuid4().hex[:12]}.part"
    try:
        if target.is_dir():
            raise OSError(errno.EISDIR, "")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EROFS, "")
        draft.touch(exist_ok=False)
        _clear_stale_drafts(draft)
        yield draft
        _when_released(lambda: _put_in_place(draft, target), patience)
    except OSError as error:
        raise refuse(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _put_in_place(draft: Path, target: Path) -> None:
    with draft.open("r+b") as file:
        os.fsync(file.fileno())
    with suppress(OSError):  # there may be no earlier file, and some network drives have no modes
        shutil.copymode(target, draft)
    os.replace(draft, target)


def _when_released(act: Callable[[], None], patience: float) -> None:
    deadline, pause = time.monotonic() + patience, 0.01
    while True:
        try:
            return act()
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EBUSY) or time.monotonic() + pause > deadline:
                raise
        time.sleep(pause)
        pause = min(2 * pause, 0.25)


def _clear_stale_drafts(fresh: Path) -> None:
    with suppress(OSError):
        now = fresh.stat().st_mtime  # by the drive's own clock, which on a network may not be ours
        for other in fresh.parent.glob(_DRAFTS):
            with suppress(OSError):
                if now - other.stat().st_mtime > _STALE_SECONDS:
                    other.unlink()


def write_bytes(path: Path, content: bytes) -> None:
    """Writes a file whole or not at all: an earlier one is kept if the writing fails."""
    with replacing(path) as draft:
        draft.write_bytes(content)
