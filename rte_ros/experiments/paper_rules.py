"""The pilot of the paper's rules, which no guard or filter holds back.

It lies here, above the nodes, so that no node can import it: it would wreck a real robot.
"""

from dataclasses import replace

import numpy as np

from rte_ros.geometry import Pose
from rte_ros.learning.outcomes import Prediction
from rte_ros.model.profiles import RobotProfile
from rte_ros.navigation.pilot import Pilot
from rte_ros.planning.cost_to_go.waypoint import CostToGo
from rte_ros.world.distances import Mask

PLANNING_RADII = 0.125 / 0.30
"""The clearance that the authors plan with, in radii of the footprint. Legs reach well past it."""


class UnguardedPilot(Pilot):
    """Plans whole episodes, among all the actions."""

    guarded = False

    def _allowed(self, prediction: Prediction, route: CostToGo, start: Pose) -> Mask:
        return np.ones(len(prediction.mean), dtype=np.bool_)


def under_paper_rules(pilot: Pilot, seed: int) -> Pilot:
    """The same learner and search, unguarded."""
    repertoire = replace(pilot.repertoire, robot=_narrowed(pilot.profile))
    return UnguardedPilot(repertoire, pilot.model, pilot.search, seed=seed)


def _narrowed(profile: RobotProfile) -> RobotProfile:
    """A hexapod's radius and margin shrink alike, until they add up to the planning radius."""
    if profile.body is None:
        return profile
    scale = PLANNING_RADII * profile.radius / (profile.radius + profile.margin)
    return replace(profile, radius=scale * profile.radius, margin=scale * profile.margin)
