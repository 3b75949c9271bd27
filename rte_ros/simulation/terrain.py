"""The floor: one patch that repeats without end, and is laid again under the robot as it walks."""

import numpy as np
import pybullet

from rte_ros.errors import InputError
from rte_ros.model.physics import BUMP_HEIGHT, BUMP_SPACING

TERRAINS = ("flat", "rough")
_SKIN = 0.03
"""A height field has no thickness of its own, and a quick foot would step through it."""
_BUMPS_PER_REPEAT = 40
_REPEAT = BUMP_SPACING * _BUMPS_PER_REPEAT


class Floor:
    """Flat at z = 0, or a seeded height field between z = -3 cm and 0."""

    def __init__(self, client: int, terrain: str, seed: int, skin: float = _SKIN) -> None:
        if terrain not in TERRAINS:
            raise InputError(f"unknown terrain {terrain!r}; choose from {', '.join(TERRAINS)}")
        if terrain == "flat":
            self._height = -0.5
            shape = pybullet.createCollisionShape(
                pybullet.GEOM_BOX, halfExtents=(_REPEAT, _REPEAT, 0.5), physicsClientId=client
            )
        else:
            self._height = -BUMP_HEIGHT / 2 - skin
            bumps = np.random.default_rng(seed).random((_BUMPS_PER_REPEAT, _BUMPS_PER_REPEAT))
            heights = np.pad(bumps, (0, _BUMPS_PER_REPEAT + 1), mode="wrap")
            shape = pybullet.createCollisionShape(
                pybullet.GEOM_HEIGHTFIELD,
                meshScale=(BUMP_SPACING, BUMP_SPACING, BUMP_HEIGHT),
                heightfieldData=heights.ravel().tolist(),
                numHeightfieldRows=len(heights),
                numHeightfieldColumns=len(heights),
                physicsClientId=client,
            )
        self._client = client
        self._centre: tuple[float, float] | None = None
        self.body = pybullet.createMultiBody(
            0, shape, useMaximalCoordinates=True, physicsClientId=client
        )
        if terrain == "rough":
            pybullet.changeDynamics(self.body, -1, collisionMargin=skin, physicsClientId=client)

    def set_friction(self, friction: float) -> None:
        pybullet.changeDynamics(
            self.body, -1, lateralFriction=friction, physicsClientId=self._client
        )

    def lay_around(self, x: float, y: float) -> None:
        centre = (round(x / _REPEAT) * _REPEAT, round(y / _REPEAT) * _REPEAT)
        if centre != self._centre:
            self._centre = centre
            pybullet.resetBasePositionAndOrientation(
                self.body, (*centre, self._height), (0, 0, 0, 1), physicsClientId=self._client
            )
