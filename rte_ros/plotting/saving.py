"""From a figure to bytes, and from there to a file."""

import os
import warnings
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path

from matplotlib.figure import Figure

from rte_ros.errors import InputError
from rte_ros.files.writing import write_atomically

PICTURE_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def check_picture_path(path: str | Path, suffixes: Sequence[str] = PICTURE_SUFFIXES) -> Path:
    """Refuse a path that cannot take the picture, before the work that it would show."""
    path = Path(path)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"the name must end in {' or '.join(suffixes)}", source=path)
    if path.is_dir():
        raise InputError("this is a folder", source=path)
    existing = next(folder for folder in path.absolute().parents if folder.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"{existing} is not a folder that can be written to", source=path)
    return path


def render(figure: Figure, file_format: str) -> bytes:
    """The bytes of a file in a format such as ``png``."""
    buffer = BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(buffer, format=file_format)
    return buffer.getvalue()


def save_figure(figure: Figure, path: str | Path) -> None:
    """Replaces the file atomically, in the format that its suffix names."""
    path = check_picture_path(path)
    write_atomically(path, render(figure, path.suffix[1:].lower()))
