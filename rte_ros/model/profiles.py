"""What the navigator needs to know about each kind of robot."""

from dataclasses import dataclass

from rte_ros.errors import InputError
from rte_ros.gaits.gait import EPISODE_SECONDS, GAIT_PARAMETERS


@dataclass(frozen=True, kw_only=True)
class RobotProfile:
    """Lengths are in the robot's own unit: metres for the hexapod."""

    name: str
    parameter_count: int
    parameter_range: tuple[float, float]
    radius: float
    """Of the circle that holds the whole robot, swinging legs included."""
    margin: float
    """The gap that the guard keeps between that circle and an obstacle."""
    reach: float
    """The descriptor of an outcome is its (x, y), scaled from plus or minus this to [0, 1]."""
    goal_tolerance: float
    kernel_length: float
    """Of the paper's Gaussian process, in descriptor units."""
    episode_seconds: float = EPISODE_SECONDS


HEXAPOD = RobotProfile(
    name="hexapod",
    parameter_count=GAIT_PARAMETERS,
    parameter_range=(0.0, 1.0),
    radius=0.30,
    margin=0.06,
    reach=2.0,
    goal_tolerance=0.25,
    kernel_length=0.03,
)
WHEELED = RobotProfile(
    name="wheeled",
    parameter_count=2,
    parameter_range=(-1.0, 1.0),
    radius=20.0,
    margin=2.0,
    reach=100.0,
    goal_tolerance=20.0,
    kernel_length=1.0,
)
PROFILES = {profile.name: profile for profile in (HEXAPOD, WHEELED)}


def profile_named(name: str) -> RobotProfile:
    if name not in PROFILES:
        raise InputError(f"unknown robot {name!r}; choose from {', '.join(PROFILES)}")
    return PROFILES[name]
