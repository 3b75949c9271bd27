"""What each link occupies: the corners of its shapes, in the root's frame at the zero pose."""

import io
import itertools
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import trimesh
from scipy.spatial import ConvexHull, QhullError

from rte_ros.files.reading import read_bytes
from rte_ros.geometry import Floats
from rte_ros.importer.description import Description, listed, placed
from rte_ros.importer.limits import MAX_MESH_BYTES

_CUBE = np.array(list(itertools.product((-0.5, 0.5), repeat=3)))
_BALL = np.asarray(trimesh.creation.icosphere(2).vertices)
_DRUM = np.asarray(trimesh.creation.cylinder(1, 1, sections=16).vertices)
_MESH_TYPES = ("stl", "dae", "obj", "ply", "glb", "off")


@dataclass(frozen=True)
class Shape:
    """A convex solid."""

    points: Floats
    """Shape (n, 3)."""
    radius: float = 0.0
    """Of a sphere; 0 for any other shape."""


def link_shapes(
    description: Description, locate: Callable[[str], Path | None], warnings: list[str]
) -> dict[str, list[Shape]]:
    """Each link's collision shapes, or failing those its visual ones. `locate` finds a mesh."""
    reader, shapes = _Reader(description.span, locate), {}
    for name, link in description.links.items():
        frame = description.frames[name]
        shapes[name] = reader.read(link.collisions, frame) or reader.read(link.visuals, frame)
    warnings += [f"{trouble}: {listed(names)}." for trouble, names in reader.troubles.items()]
    return shapes


class _Reader:
    """Reads each mesh once, and notes what it repairs or leaves out."""

    def __init__(self, span: float, locate: Callable[[str], Path | None]) -> None:
        self._span, self._locate, self._bytes_left = span, locate, MAX_MESH_BYTES
        self._meshes: dict[str, Floats | None] = {}
        self.troubles: dict[str, list[str]] = {}

    def read(self, tags: list[Any], frame: Floats) -> list[Shape]:
        """The usable shapes among a link's `collision` or `visual` tags."""
        shapes = []
        for tag in tags:
            points, radius = self._points(tag.geometry), 0.0
            if points is None:
                continue
            if tag.geometry.sphere:
                radius = abs(tag.geometry.sphere.radius)
            pose = placed(frame, tag.origin)
            points = points @ pose[:3, :3].T + pose[:3, 3]
            if np.abs(points - frame[:3, 3]).max() > 3 * self._span:
                name = tag.geometry.mesh.filename if tag.geometry.mesh else "a box or the like"
                self._note("Shapes that reach far outside the robot are left out", name)
            else:
                shapes.append(Shape(points, radius))
        return shapes

    def _points(self, geometry: Any) -> Floats | None:
        if geometry.box:
            return np.asarray(_CUBE * geometry.box.size)
        if geometry.sphere:
            return np.asarray(_BALL * geometry.sphere.radius)
        if drum := geometry.cylinder:
            return np.asarray(_DRUM * (drum.radius, drum.radius, drum.length))
        address, scale = geometry.mesh.filename or "", geometry.mesh.scale
        if address not in self._meshes:
            self._meshes[address] = self._load(address)
        if (corners := self._meshes[address]) is None:
            return None
        points: Floats = corners * (1.0 if scale is None else scale)
        size = np.ptp(points, axis=0).max() / (self._span or 1.0)
        if 20 < size < 3000:
            self._note("Meshes far too large for the robot are read as millimetres", address)
            return points / 1000
        if size < 0.002:
            self._note("Meshes far too small for the robot are read 1000 times larger", address)
            return points * 1000
        return points

    def _load(self, address: str) -> Floats | None:
        path = self._locate(address)
        if path is None:
            self._note("Meshes that were not found are left out (see --package)", address)
            return None
        if (size := path.stat().st_size) > self._bytes_left:
            self._note(f"Meshes past the limit of {MAX_MESH_BYTES:,} bytes are left out", address)
            return None
        self._bytes_left -= size
        kind = path.suffix[1:].lower()
        # Each of trimesh's readers fails in its own way.
        with suppress(Exception):
            if kind in _MESH_TYPES:
                stream = io.BytesIO(read_bytes(path, MAX_MESH_BYTES))
                mesh: Any = trimesh.load(stream, kind, force="mesh", process=False)
                points = np.asarray(mesh.vertices, dtype=float)
                if len(points) and np.isfinite(points).all():
                    with suppress(QhullError):
                        points = points[ConvexHull(points).vertices]
                    return points
        self._note("Meshes that could not be read are left out", address)
        return None

    def _note(self, trouble: str, address: str) -> None:
        self.troubles.setdefault(trouble, []).append(address.rpartition("/")[2])
