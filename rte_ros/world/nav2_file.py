"""Nav2's map YAML and its image, read as nav2_map_server 1.3.7 and later reads them."""

import logging
import os
import re
import warnings
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from rte_ros.errors import InputError
from rte_ros.files.numbers import number, numbers
from rte_ros.files.reading import MEGABYTE, blamed_on, expanded, opened, shown
from rte_ros.files.yaml_text import Document
from rte_ros.geometry import Pose
from rte_ros.world import grid
from rte_ros.world.grid import FREE, OCCUPIED, UNKNOWN, OccupancyMap

MAX_IMAGE_BYTES = 300 * MEGABYTE
MODES = ("trinary", "scale", "raw")
SAVED_UNKNOWN = 205
"""The grey that Nav2's map saver gives to unknown cells."""

_REQUIRED = ("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
_FORMATS = ("PPM", "PNG", "BMP", "JPEG", "GIF", "TIFF")
_NAN = re.compile(r"[-+]?(\.?nan(\(ind\))?|1\.#(IND|QNAN)0*)", re.IGNORECASE)
_CODE_PAGES = ("cp1250", "cp1251", "cp1253", "cp1254", "cp932", "cp936", "cp949", "cp950")

log = logging.getLogger(__name__)


def nav2_map(document: Document) -> OccupancyMap:
    """The grid from the YAML's keys and its image, with row 0 at the image's bottom."""
    keys = document.value
    document.require(keys, _REQUIRED)
    scalars = {}
    for key in ("resolution", "free_thresh", "occupied_thresh"):
        with document.at(keys, key):
            scalars[key] = number(keys[key], key)
    resolution, free, occupied = scalars.values()
    with document.at(keys, "resolution"):
        grid.check_resolution(resolution)
    with document.at(keys, "origin"):
        origin = _origin(keys["origin"], document)
        grid.check_coordinates("origin", *origin)
    with document.at(keys, "negate"):
        negate = _negate(keys["negate"])
    with document.at(keys, "mode"):
        mode = str(keys.get("mode", MODES[0]))[:20].lower()
        if mode not in MODES:
            raise InputError(f"mode is {shown(keys['mode'])}; choose from {', '.join(MODES)}")
    with document.at(keys, "image"):
        path = _image_path(keys["image"], expanded(document.source).parent)
        try:
            with opened(path, MAX_IMAGE_BYTES) as file, blamed_on(path):
                grey, see_through = _pixels(file)
        except InputError as error:
            raise InputError(f"the image {str(path)!r}: {error.cause}") from None

    values = _values_by_grey(mode, negate, free, occupied)
    cells = values[grey]
    if mode != "raw":
        if see_through is not None:
            cells[see_through] = UNKNOWN
        if not 0 <= free < occupied <= 1:
            log.warning(
                "%s: free_thresh %g and occupied_thresh %g are not in order between 0 and 1, "
                "so obstacles may read as free or unknown",
                *(document.source, free, occupied),
            )
        elif values[SAVED_UNKNOWN] == FREE and not negate:
            _warn_of_unknown_read_as_free(document, free, (grey == SAVED_UNKNOWN) & (cells == FREE))
        if grey.min() < grey.max() <= grid.FREE_UP_TO and cells.max() == FREE:
            cause = f"its image has only the greys 0 to {grey.max()}, which all read as free"
            raise InputError(
                f"{cause}; scale them to 255, or set mode: raw", source=document.source
            )
    read = OccupancyMap(cells=cells[::-1], resolution=resolution, origin=origin)
    read, warning = grid.with_full_scale(read) if mode == "raw" else (read, "")
    if warning:
        log.warning("%s: %s", document.source, warning)
    return read


def _origin(value: object, document: Document) -> Pose:
    # Some map savers work the yaw out from a quaternion that is all zeros.
    if isinstance(value, list) and len(value) == 3 and _NAN.fullmatch(str(value[2])):
        log.warning("%s: the origin's yaw is NaN and is read as 0; write 0 there", document.source)
        value = [*value[:2], 0]
    try:
        return Pose(*numbers(value, "origin", "x, y, yaw"))
    except InputError as error:
        cure = "write the pose of the image's lower left corner, as in [-5.0, -5.0, 0.0]"
        raise InputError(f"{error.cause}; {cure}") from None


def _warn_of_unknown_read_as_free(
    document: Document, free: float, affected: NDArray[np.bool_]
) -> None:
    if count := np.count_nonzero(affected):
        log.warning(
            "%s: with free_thresh %g, the %d cells of grey 205 read as free, as they do in Nav2. "
            "Map savers use that grey for unknown space; set free_thresh to 0.196 to keep off it",
            *(document.source, free, count),
        )


def _negate(value: object) -> bool:
    word = str(value)[:20].lower()
    if word in ("true", "yes", "on", "y", "false", "no", "off", "n"):
        return word in ("true", "yes", "on", "y")
    with suppress(InputError):
        if (whole := number(value, "negate")).is_integer():
            return whole != 0
    raise InputError(f"negate is {shown(value)}, not 0, 1, true or false")


def _image_path(name: object, folder: Path) -> Path:
    if isinstance(name, list | dict | None) or not str(name).strip() or "\0" in str(name):
        raise InputError(f"image must name a file, not {shown(name)}")
    name = str(name)
    # A YAML file from Windows may have backslashes, or be in a code page that it does not name.
    spellings = [name, name.replace("\\", "/")]
    for page in _CODE_PAGES:
        with suppress(UnicodeError):
            spellings.append(name.encode("cp1252").decode(page))
    # Made absolute so that a leading ~ stays part of the name, as it does in Nav2.
    folder = folder.absolute()
    for spelling in spellings:
        if os.path.lexists(folder / spelling):
            return folder / spelling
    bare = PureWindowsPath(name).name
    hint = f"; {shown(bare)} lies beside this file" if os.path.lexists(folder / bare) else ""
    raise InputError(f"the image {str(folder / name)[:300]!r} does not exist{hint}")


def _pixels(file: BinaryIO) -> tuple[NDArray[np.uint8], NDArray[np.bool_] | None]:
    """Each pixel's grey, and whether it is less than opaque, top row first."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            with Image.open(file, formats=_FORMATS) as image:
                grid.check_size(*image.size)
                return _grey_and_alpha(image)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise InputError(f"it claims more cells than the limit of {grid.MAX_CELLS:,}") from None
    except Image.UnidentifiedImageError:
        raise InputError("not a PGM, PNG, BMP, JPEG, GIF or TIFF image") from None
    # Pillow's decoders raise many kinds of error for a damaged file.
    except Exception as error:
        raise InputError(f"it is cut short or damaged ({shown(str(error))})") from None


def _grey_and_alpha(image: Image.Image) -> tuple[NDArray[np.uint8], NDArray[np.bool_] | None]:
    clear = image.info.get("transparency")
    if image.mode.startswith("I"):
        # Pillow's own conversion would clip 16 bits at 255, not scale them.
        deep = np.asarray(image)
        grey = (np.clip(deep, 0, 65535) // 257).astype(np.uint8)
        return grey, None if clear is None else deep == clear
    if image.mode == "F":
        raise InputError("its pixels are floating-point numbers; save it with 8 or 16 bits")
    if clear is None and image.mode not in ("RGBA", "LA", "PA"):
        return np.asarray(image.convert("L")), None
    coloured = image.convert("RGBA")
    return np.asarray(coloured.convert("L")), np.asarray(coloured.getchannel("A")) < 255


def _values_by_grey(mode: str, negate: bool, free: float, occupied: float) -> NDArray[np.int8]:
    greys = np.arange(256)
    if mode == "raw":
        return np.where(greys <= OCCUPIED, greys, UNKNOWN).astype(np.int8)
    # In 32 bits, as in Nav2, so that a grey that lies on a threshold falls on the same side.
    brightness = greys.astype(np.float32) / np.float32(255)
    occupancy = brightness if negate else np.float32(1) - brightness
    low, high = np.clip([free, occupied], -1e9, 1e9).astype(np.float32)
    values = np.full(256, UNKNOWN, dtype=np.int8)
    if mode == "scale" and low < high:
        between = (occupancy > low) & (occupancy < high)
        values[between] = np.floor(100 * (occupancy[between] - low) / (high - low) + 0.5)
    values[occupancy >= high] = OCCUPIED
    values[occupancy <= low] = FREE
    return values
