"""A camera that follows a simulated hexapod, of any engine, with PyBullet's software renderer."""

import numpy as np
import pybullet
from numpy.typing import NDArray

from rte_ros.model.physics import NOMINAL, Condition
from rte_ros.simulation.backends.pybullet_engine import PyBulletBackend
from rte_ros.simulation.hexapod import Hexapod

_FLOOR_COLOUR = (0.93, 0.93, 0.9, 1.0)
_OBSTACLE_COLOUR = (0.5, 0.55, 0.62, 1.0)
_BODY_COLOUR = (0.1, 0.4, 0.75, 1.0)
_LEG_COLOUR = (0.95, 0.55, 0.1, 1.0)
_SIGHT = 4.0


class Camera:
    """It has a world of its own, so filming changes nothing."""

    def __init__(self, robot: Hexapod) -> None:
        self._robot = robot
        self._stage = PyBulletBackend(robot.sample._replace(physics=NOMINAL), skin=0.0)
        self._condition: Condition | None = None
        self._paint(self._stage.floor, -1, _FLOOR_COLOUR)

    def image(self, width: int, height: int) -> NDArray[np.uint8]:
        """RGB, shape (height, width, 3)."""
        robot, stage, (x, y, _) = self._robot, self._stage, self._robot.position
        if robot.condition is not self._condition:
            self._condition = robot.condition
            stage.build(robot.condition, robot.backend.state())
            for link in range(-1, len(robot.condition.joints)):
                self._paint(stage.robot, link, _LEG_COLOUR if link >= 0 else _BODY_COLOUR)
        stage.place(robot.backend.state())
        stage.set_scenery(x, y, robot.solids.around(x, y, _SIGHT))
        for obstacle in stage.obstacles.values():
            self._paint(obstacle, -1, _OBSTACLE_COLOUR)
        distance = 5 * robot.sample.body.radius
        _, _, pixels, *_ = pybullet.getCameraImage(
            width,
            height,
            pybullet.computeViewMatrixFromYawPitchRoll((x, y, 0.1), distance, 25, -48, 0, 2),
            pybullet.computeProjectionMatrixFOV(45, width / height, 0.1, 20),
            lightDirection=(1, -2, 4),
            flags=pybullet.ER_NO_SEGMENTATION_MASK,
            physicsClientId=stage.client,
        )
        return np.asarray(pixels, dtype=np.uint8).reshape(height, width, 4)[..., :3]

    def close(self) -> None:
        """Release its world."""
        self._stage.close()

    def _paint(self, body: int, link: int, colour: tuple[float, ...]) -> None:
        pybullet.changeVisualShape(body, link, rgbaColor=colour, physicsClientId=self._stage.client)
