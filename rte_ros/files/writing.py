"""Replaces a file so that a crash leaves either the old content or the new."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from rte_ros.errors import InputError
from rte_ros.files.reading import FilePath, expanded


def write_atomically(path: FilePath, data: bytes | str) -> None:
    """Makes missing folders, follows a link, and keeps the old file's permissions."""
    content = data.encode(errors="replace") if isinstance(data, str) else data
    target = Path(os.path.realpath(expanded(path)))
    draft = target.parent / f".{target.name[:40]}.{os.urandom(4).hex()}.tmp"
    try:
        if target.exists() and not target.is_file():
            raise InputError("cannot be written: it is a folder, a pipe or a device", source=path)
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
        sync_folder(target.parent)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", source=path) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def sync_folder(folder: Path) -> None:
    """Makes a new name in the folder outlast a power cut, where the file system can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
