"""Finds ROS packages and the files in them, with or without a ROS installation."""

import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from urllib.parse import unquote

_SEARCH_PATHS = (("AMENT_PREFIX_PATH", "share"), ("ROS_PACKAGE_PATH", ""))


def find_package(name: str, file: Path, given: Mapping[str, Path]) -> Path | None:
    """The package's folder: as given, else holding `file`, else beside that, else installed."""
    if name in given:
        return given[name]
    return next((folder for folder in _candidates(name, file) if os.path.isdir(folder)), None)  # noqa: PTH112


def find_mesh(address: str, file: Path, given: Mapping[str, Path]) -> Path | None:
    """The file that a mesh's address in the description `file` means, if there is one."""
    scheme, _, rest = address.rpartition("://")
    folders = list(file.parents)[:3]
    if scheme in ("package", "model"):
        name, _, rest = rest.partition("/")
        # A renamed or copied package usually still holds its meshes at the same place.
        package = find_package(name, file, given)
        folders = [package] if package else folders
    elif scheme not in ("", "file"):
        return None
    paths = (folder / each for folder in folders for each in (rest, unquote(rest)))
    return next((path for path in paths if os.path.isfile(path)), None)  # noqa: PTH113


def _candidates(name: str, file: Path) -> Iterator[Path]:
    names = {folder: _package_name(folder) for folder in file.parents}
    yield from (folder for folder in names if names[folder] == name)
    yield from (folder for folder in names if folder.name == name)
    for folder in (folder for folder in names if names[folder]):
        yield folder.parent / name
        yield from (each for each in folder.parent.glob("*") if _package_name(each) == name)
    for variable, below in _SEARCH_PATHS:
        for prefix in filter(None, os.environ.get(variable, "").split(os.pathsep)):
            yield Path(prefix, below, name)


def _package_name(folder: Path) -> str | None:
    manifest = folder / "package.xml"
    try:
        if not manifest.is_file():
            return None
        with manifest.open(errors="replace") as stream:
            found = re.search(r"<name>\s*([^<\s]+)\s*</name>", stream.read(100_000))
    except OSError:
        return None
    return found[1] if found else None
