"""A simulated robot of either kind."""

from collections.abc import Sequence

from rte_ros.errors import InputError
from rte_ros.geometry import Pose
from rte_ros.model.damage import Fault
from rte_ros.model.physics import NOMINAL, Physics
from rte_ros.model.profiles import WHEELED, RobotProfile
from rte_ros.simulation.hexapod import ORIGIN, Hexapod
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
    if profile.name != WHEELED.name:
        return Hexapod(
            damage=damage, terrain=terrain, grid=grid, start=start, seed=seed, physics=physics
        )
    if terrain != "flat":
        raise InputError(f"the wheeled robot runs on flat terrain only, not {terrain!r}")
    return Wheeled(damage=damage, grid=grid, start=start)
