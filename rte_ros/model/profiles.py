"""What the navigator needs to know about a robot."""

from dataclasses import dataclass
from functools import cache

from rte_ros.errors import InputError
from rte_ros.files.reading import FilePath
from rte_ros.model.body import LEG_COUNT, Body
from rte_ros.model.body_file import default_body
from rte_ros.model.folder import ROBOTS as ROBOTS
from rte_ros.model.folder import body_in, robot_folder
from rte_ros.model.limits import MARGIN_RADII

EPISODE_SECONDS = 3.0
GAIT_PARAMETERS = 6 * LEG_COUNT
DEFAULT_ROBOT = ROBOTS[0]


@dataclass(frozen=True, kw_only=True)
class RobotProfile:
    """A robot's size and actions. Lengths are in its own unit: metres for a hexapod."""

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
    grid_cells: int = 60
    """Along each side of MAP-Elites' archive."""
    body: Body | None = None
    """Of a hexapod. Other robots have none."""


WHEELED = RobotProfile(
    name="wheeled",
    parameter_count=2,
    parameter_range=(-1.0, 1.0),
    radius=20.0,
    margin=2.0,
    reach=100.0,
    goal_tolerance=20.0,
    kernel_length=1.0,
    grid_cells=29,  # It gives about the paper's 331 actions.
)


@cache
def hexapod_profile(body: Body | None = None) -> RobotProfile:
    """The paper's settings, with the footprint of `body`: by default the shipped one."""
    body = body or default_body()
    return RobotProfile(
        name=DEFAULT_ROBOT,
        parameter_count=GAIT_PARAMETERS,
        parameter_range=(0.0, 1.0),
        radius=body.radius,
        margin=round(body.radius * MARGIN_RADII, 6),
        reach=2.0,
        goal_tolerance=0.25,
        kernel_length=0.03,
        body=body,
    )


def profile_named(robot: FilePath) -> RobotProfile:
    """One of `ROBOTS`, or the hexapod in a robot's folder."""
    folder = robot_folder(robot)
    return hexapod_profile(body_in(folder)) if folder else shipped_profile(str(robot))


def body_named(robot: FilePath) -> Body:
    """The shipped hexapod's body, or that in a robot's folder."""
    if (body := profile_named(robot).body) is None:
        raise InputError(f"this needs a hexapod, not the {robot} robot")
    return body


def shipped_profile(name: str) -> RobotProfile:
    """One of `ROBOTS`."""
    if name not in ROBOTS:
        raise InputError(f"unknown robot {name!r}; choose from {', '.join(ROBOTS)}")
    return WHEELED if name == WHEELED.name else hexapod_profile()
