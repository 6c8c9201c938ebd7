"""Reading and writing users' files without losing any."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from .notices import Refusal
from .progress import Progress
from .text import Label, tr


def _cause(error: OSError) -> Label:
    causes: dict[int | None, Label] = {
        errno.ENOENT: tr("there is no such file or folder"),
        errno.EACCES: tr("access is denied, or another program holds it"),
        errno.EISDIR: tr("it is a folder"),
        errno.EROFS: tr("the folder is read-only"),
        errno.ENOSPC: tr("the disk is full"),
    }
    return causes.get(error.errno, error.strerror or str(error))


def unreadable(path: Path | str, error: OSError, key: str = "") -> Refusal:
    return Refusal(tr("“{path}” cannot be read ({cause}): check the path.", path=str(path), cause=_cause(error)), key)


def copy_stream(source: IO[bytes], target: IO[bytes], size: int, progress: Progress) -> None:
    done = 0
    while block := source.read(1 << 20):
        target.write(block)
        done += len(block)
        progress(done / max(size, 1))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a path to write. It takes the place of `path` only once it is whole and on the disk."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex[:12]}.part")
    try:
        draft.touch(exist_ok=False)
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        if target.exists():
            if not os.access(target, os.W_OK):
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
            with suppress(OSError):  # some network drives have no modes
                shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        message = tr(
            "“{path}” could not be written ({cause}) and any earlier file is unchanged: choose another place.",
            path=str(path),
            cause=_cause(error),
        )
        raise Refusal(message) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)
