"""The atlas: what every gait of a repertoire did on each of many faulty robots."""

import io
import math
import zipfile
import zlib
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rte_ros.errors import InputError
from rte_ros.files.reading import MEGABYTE, blamed_on, opened
from rte_ros.files.versions import check_version
from rte_ros.files.writing import write_atomically
from rte_ros.gaits.stride import STEERINGS, mirrored_steerings
from rte_ros.gaits.symmetry import mirrored
from rte_ros.model.damage import Fault, parse_damage
from rte_ros.repertoire.table import Repertoire

FORMAT_VERSION = 2
"""An atlas of episodes is still written as version 1. Version 2 is of strides."""
MOST_BYTES = 200 * MEGABYTE
"""Of the file, and of its arrays once unpacked."""
MOST_ROBOTS = 2000
FEATURES = ("x", "y", "yaw", "roll", "pitch", "roll sway", "pitch sway", "tipped")
TIPPED = FEATURES.index("tipped")
_STRIDE_SHAPE = (len(STEERINGS), 9)
_MIRROR_SIGNS = np.array([1, -1, -1, -1, 1, 1, 1, 1, 1], dtype=np.float32)


@dataclass(frozen=True, eq=False, kw_only=True)
class Atlas:
    """What each gait of a repertoire does on each of many damaged, simulated robots."""

    fingerprint: str
    """Of its repertoire."""
    damages: tuple[tuple[Fault, ...], ...]
    """Of each robot."""
    features: NDArray[np.float32]
    """Shape (robots, gaits, FEATURES). An episode that tipped ends there.

    Of strides, it is (robots, gaits, steerings, features), as in `learning.stride.features`.
    """
    body: str | None = None
    """The fingerprint of the body that it was made on, if its file says."""

    def belongs_to(self, repertoire: Repertoire) -> bool:
        """Whether it was made from these very gaits, on their body."""
        if self.body not in (None, repertoire.body_fingerprint):
            return False
        return (self.fingerprint, self.features.shape[1], self.features.ndim == 3) == (
            repertoire.fingerprint,
            len(repertoire),
            repertoire.periods is None,
        )

    def without(self, kinds: Collection[str]) -> "Atlas":
        """The atlas less every robot that has a fault of one of these kinds."""
        kept = [all(fault.kind not in kinds for fault in damage) for damage in self.damages]
        damages = tuple(damage for damage, keep in zip(self.damages, kept, strict=True) if keep)
        return replace(self, damages=damages, features=self.features[kept])

    def with_mirror_images(self, repertoire: Repertoire) -> "Atlas":
        """Twice the robots for nothing, if the repertoire holds the mirror image of each gait."""
        if repertoire.robot.body is None:
            return self
        # Different numbers can spell one gait; reflecting gives each gait one spelling.
        images = mirrored(mirrored(mirrored(repertoire.parameters)))
        rows = {gait.tobytes(): row for row, gait in enumerate(mirrored(images))}
        twins = [rows.get(gait.tobytes(), -1) for gait in images]
        if repertoire.periods is not None:
            # Two strides may differ in nothing but their periods, so each lies beside its image.
            pairs = np.array_equal(
                mirrored(repertoire.parameters[::2]), repertoire.parameters[1::2]
            )
            twins = [row ^ 1 if pairs else -1 for row in range(len(repertoire))]
        if -1 in twins:
            return self
        damages = tuple(tuple(fault.mirrored() for fault in damage) for damage in self.damages)
        twinned = self.features[:, twins] * _MIRROR_SIGNS[: self.features.shape[-1]]
        if repertoire.periods is not None:
            twinned = mirrored_steerings(twinned, axis=2)
        features = np.concatenate([self.features, twinned])
        return replace(self, damages=self.damages + damages, features=features)


def atlas_path(repertoire_file: Path) -> Path:
    """Where a repertoire's atlas lies: beside it."""
    return repertoire_file.with_suffix(".npz")


def save_atlas(atlas: Atlas, path: Path) -> None:
    """Replace the file atomically. The features are stored in 16 bits."""
    buffer = io.BytesIO()
    np.savez_compressed(
        buffer,
        format_version=atlas.features.ndim - 2,
        body=atlas.body or "",
        fingerprint=atlas.fingerprint,
        damages=[",".join(map(str, damage)) for damage in atlas.damages],
        features=atlas.features.astype(np.float16),
    )
    write_atomically(path, buffer.getvalue())


def load_atlas(path: Path) -> Atlas:
    """Read and check an atlas. A damaged or oversized one is an `InputError`."""
    with blamed_on(path), opened(path, MOST_BYTES) as file:
        try:
            with zipfile.ZipFile(file) as archive:
                check_version(_array(archive, "format_version").item(), FORMAT_VERSION, "atlas")
                fingerprint = str(_array(archive, "fingerprint"))
                body = str(_array(archive, "body")) if "body.npy" in archive.namelist() else ""
                specs = _array(archive, "damages").astype(str).ravel()
                features = _array(archive, "features").astype(np.float32)
        except InputError:
            raise
        except (
            zipfile.BadZipFile,
            zlib.error,
            KeyError,
            ValueError,
            EOFError,
            RuntimeError,
        ) as error:
            raise InputError(f"not an atlas, or a damaged one: {error}") from None
        if not 1 <= len(specs) <= MOST_ROBOTS:
            raise InputError(f"has {len(specs)} robots; an atlas has 1 to {MOST_ROBOTS}")
        if features.shape[:1] != specs.shape or features.shape[2:] not in (
            (len(FEATURES),),
            _STRIDE_SHAPE,
        ):
            raise InputError(f"its features have the shape {features.shape}")
        if not np.isfinite(features).all():
            raise InputError("a feature is not finite")
        try:
            damages = tuple(parse_damage(spec) for spec in specs)
        except InputError as error:
            raise InputError(error.cause, place=f"damage {error.place}") from None
    return Atlas(fingerprint=fingerprint, damages=damages, features=features, body=body or None)


def _array(archive: zipfile.ZipFile, name: str) -> NDArray[np.generic]:
    """Refuses pickles, and a header that claims more than the limit, before reading any data."""
    with archive.open(f"{name}.npy") as member:
        if np.lib.format.read_magic(member) != (1, 0):
            raise InputError(f"{name} is in an array format that no atlas uses")
        shape, _, dtype = np.lib.format.read_array_header_1_0(member)
        if math.prod(shape) * max(dtype.itemsize, 1) > MOST_BYTES:
            raise InputError(f"{name} is larger than the limit of {MOST_BYTES // MEGABYTE} MB")
        member.seek(0)
        return np.asarray(np.lib.format.read_array(member, allow_pickle=False))
