"""A simulated robot of either kind."""

from collections.abc import Sequence

from rte_ros.errors import InputError
from rte_ros.geometry import ORIGIN, Pose
from rte_ros.model.damage import Fault
from rte_ros.model.physics import NOMINAL, TERRAINS, Physics, SampledRobot
from rte_ros.model.profiles import RobotProfile
from rte_ros.simulation.hexapod import Hexapod
from rte_ros.simulation.robot import SimulatedRobot
from rte_ros.simulation.wheeled import Wheeled
from rte_ros.world.grid import OccupancyMap


def make_robot(
    profile: RobotProfile,
    *,
    damage: Sequence[Fault] = (),
    terrain: str = "flat",
    grid: OccupancyMap | None = None,
    start: Pose = ORIGIN,
    seed: int = 0,
    physics: Physics = NOMINAL,
) -> SimulatedRobot:
    """A hexapod if the profile has a body, and else the wheeled robot. `seed` is the terrain's."""
    if terrain not in TERRAINS:
        raise InputError(f"unknown terrain {terrain!r}; choose from {', '.join(TERRAINS)}")
    rough = None if terrain == "flat" else seed
    if profile.body is not None:
        sample = SampledRobot(profile.body, tuple(damage), physics, rough)
        return Hexapod(sample, grid=grid, start=start)
    if rough is not None:
        raise InputError(f"the wheeled robot runs on flat terrain only, not {terrain!r}")
    return Wheeled(damage=damage, grid=grid, start=start)
