"""A camera that follows a copy of the simulated hexapod."""

from collections.abc import Sequence

import numpy as np
import pybullet
from numpy.typing import NDArray

from rte_ros.geometry import Circle, Quaternion
from rte_ros.model.physics import Condition
from rte_ros.model.urdf import load_hexapod
from rte_ros.simulation.solids import Solids
from rte_ros.simulation.terrain import Floor
from rte_ros.world.grid import OccupancyMap

_FLOOR_COLOUR = (0.93, 0.93, 0.9, 1.0)
_OBSTACLE_COLOUR = (0.5, 0.55, 0.62, 1.0)
_BODY_COLOUR = (0.1, 0.4, 0.75, 1.0)
_LEG_COLOUR = (0.95, 0.55, 0.1, 1.0)


class Camera:
    def __init__(self, terrain: str, seed: int) -> None:
        self._client = int(pybullet.connect(pybullet.DIRECT))
        self._floor = Floor(self._client, terrain, seed, skin=0.0)
        self._paint(self._floor.body, -1, _FLOOR_COLOUR)
        self._solids = Solids(self._client, reach=4.0)
        self._condition: Condition | None = None
        self._body = -1

    def stage(
        self, condition: Condition, grid: OccupancyMap | None, circles: Sequence[Circle]
    ) -> None:
        self._solids.replace(grid, circles)
        if condition is self._condition:
            return
        if self._condition is not None:
            pybullet.removeBody(self._body, physicsClientId=self._client)
        self._condition, self._body = condition, load_hexapod(self._client, condition)
        self._paint(self._body, -1, _BODY_COLOUR)
        for link in range(len(condition.joints)):
            self._paint(self._body, link, _LEG_COLOUR)

    def image(
        self,
        position: Sequence[float],
        orientation: Quaternion,
        angles: dict[int, float],
        width: int,
        height: int,
    ) -> NDArray[np.uint8]:
        client, (x, y, _) = self._client, position
        pybullet.resetBasePositionAndOrientation(self._body, position, orientation, client)
        for link, angle in enumerate(angles.values()):
            pybullet.resetJointState(self._body, link, angle, 0.0, client)
        self._floor.lay_around(x, y)
        self._solids.raise_around(x, y)
        for obstacle in self._solids.bodies:
            self._paint(obstacle, -1, _OBSTACLE_COLOUR)
        _, _, pixels, *_ = pybullet.getCameraImage(
            width,
            height,
            pybullet.computeViewMatrixFromYawPitchRoll((x, y, 0.1), 1.5, 25, -48, 0, 2),
            pybullet.computeProjectionMatrixFOV(45, width / height, 0.1, 20),
            lightDirection=(1, -2, 4),
            flags=pybullet.ER_NO_SEGMENTATION_MASK,
            physicsClientId=client,
        )
        return np.asarray(pixels, dtype=np.uint8).reshape(height, width, 4)[..., :3]

    def close(self) -> None:
        pybullet.disconnect(physicsClientId=self._client)

    def _paint(self, body: int, link: int, colour: tuple[float, ...]) -> None:
        pybullet.changeVisualShape(body, link, rgbaColor=colour, physicsClientId=self._client)
