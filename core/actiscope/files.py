"""Writing a file so that it is either whole or not there."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from actiscope.errors import StorageError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a temporary path beside `path`, which takes its place only if the block succeeds."""
    temporary = path.parent / f".actiscope-{secrets.token_hex(6)}.tmp"
    try:
        if path.is_dir():
            raise StorageError(f"{path} could not be written: it is a folder.")
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        raise StorageError(f"{path} could not be written: {explain_failure(error)}.") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_file(path: Path, content: bytes) -> None:
    if path.exists() and not path.is_file() and not path.is_dir():
        path.write_bytes(content)  # A pipe or device, such as /dev/stdout, must not be replaced.
        return
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def explain_failure(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full"
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return "the file or its folder is read-only, or another program has the file open"
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "its folder does not exist or can no longer be reached"
    return error.strerror or str(error)


def same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return False


def recording_stem(name: str) -> str:
    """A file's name without its extensions: "S01" for "S01.csv.gz"."""
    return Path(name[:-3] if name.lower().endswith(".gz") else name).stem
