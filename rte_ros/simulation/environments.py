"""Gymnasium environments of the paper's task. Importing this module registers them."""

import math
from typing import Any, cast

import gymnasium
import numpy as np
from gymnasium.spaces import Box, Space
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from rte_ros.errors import InputError, RteError
from rte_ros.files.reading import FilePath
from rte_ros.gaits.player import GaitState, Stop
from rte_ros.geometry import Point, Pose, relative, wrap_angle
from rte_ros.model.damage import parse_damage
from rte_ros.model.profiles import DEFAULT_ROBOT, ROBOTS, profile_named
from rte_ros.simulation.factory import make_robot
from rte_ros.simulation.robot import SimulatedRobot
from rte_ros.world.arenas import arena_for
from rte_ros.world.targets import random_targets

Vector = NDArray[np.float32]

GOAL_REWARD = 100.0
CRASH_REWARD = -1000.0
MOST_EPISODES = 100
FRAME_PIXELS = 480


class WaypointEnv(gymnasium.Env[Vector, Vector]):
    """Reach one random target. One step is one of the robot's episodes, from standing to standing.

    `robot` is ``hexapod``, ``wheeled`` or a robot's folder, which needs no gaits.

    Action: the 36 gait parameters in [0, 1], or the left and right wheel speeds in [-1, 1].
    Values outside are clipped.

    Observation: x, y, cos(yaw) and sin(yaw) in the arena, then how far the target lies ahead of
    the robot and to its left. It says nothing of the damage.

    Reward, as in the paper: +100 for reaching the target, -1000 for a contact or a fall.

    Endings: `terminated` when the robot comes within the arena's tolerance of the target, which
    also cuts that step short, or when it tilts past 90 degrees. `gymnasium.make` adds `truncated`
    after 100 steps. A contact ends nothing, and no guard prevents contacts or falls.

    Info: `outcome` (the step's x, y and unwrapped yaw in the body frame at its start), `reached`,
    `contact` and `fallen`.

    `reset` puts a new robot at the arena's start, so a fault with ``@N`` counts steps from there.

    With ``render_mode="rgb_array"``, `render` shows the arena, the target and the robot from above.
    """

    metadata = {"render_modes": ["rgb_array"], "render_fps": 3}  # noqa: RUF012

    def __init__(
        self,
        robot: FilePath = DEFAULT_ROBOT,
        *,
        damage: str = "",
        terrain: str = "flat",
        arena: str | None = None,
        render_mode: str | None = None,
    ) -> None:
        if render_mode not in (None, "rgb_array"):
            raise InputError(f"render_mode is {render_mode!r}; choose None or 'rgb_array'")
        self.render_mode = render_mode
        self._profile = profile_named(robot)
        self._damage = parse_damage(damage or "", self._profile.name)
        self._terrain = terrain
        self._arena = arena_for(robot, arena)
        self._robot: SimulatedRobot | None = None
        self._target: Point = (0.0, 0.0)

        grid = self._arena.map
        across = grid.resolution * math.hypot(*grid.cells.shape)
        far = across + math.hypot(grid.origin.x, grid.origin.y)
        self._bounds = bounds = np.array([far, far, 1, 1, across, across], dtype=np.float32)
        self.observation_space = cast(Space[Vector], Box(-bounds, bounds))
        low, high = self._profile.parameter_range
        self.action_space = cast(Space[Vector], Box(low, high, (self._profile.parameter_count,)))

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Vector, dict[str, Any]]:
        """A new robot at the start, and a new target."""
        super().reset(seed=seed)
        self.close()
        draw = int(self.np_random.integers(2**31))
        (self._target,) = random_targets(self._arena, 1, draw)
        self._robot = make_robot(
            self._profile,
            damage=self._damage,
            terrain=self._terrain,
            grid=self._arena.map,
            start=self._arena.start,
            seed=draw,
        )
        return self._observe(self._robot), {}

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        """Walks one episode."""
        robot = self._robot
        if robot is None:
            raise RteError("call reset before step")
        if not np.isfinite(action).all():
            raise InputError("the action holds a value that is not finite")
        start, turned, reached, fallen = robot.pose.planar, 0.0, False, False
        robot.walk(np.clip(action, *self._profile.parameter_range))
        while robot.state is not GaitState.IDLE:
            yaw = robot.pose.yaw
            robot.step()
            turned += wrap_angle(robot.pose.yaw - yaw)
            fallen = fallen or robot.pose.tilt > math.pi / 2
            if math.dist(robot.pose[:2], self._target) <= self._arena.goal_tolerance:
                reached = True
                robot.stop(Stop.STAND)
        reached = reached and not fallen
        outcome = relative(start, robot.pose.planar)._replace(yaw=turned)
        info = {"outcome": outcome, "reached": reached, "contact": robot.touched, "fallen": fallen}
        reward = GOAL_REWARD * reached + CRASH_REWARD * (robot.touched or fallen)
        return self._observe(robot), reward, reached or fallen, False, info

    def render(self) -> Any:
        """RGB bytes of shape (480, 480, 3), with y up, or None without a `render_mode`."""
        if self.render_mode is None:
            return None
        if self._robot is None:
            raise RteError("call reset before render")
        grid, (x, y, yaw) = self._arena.map, self._robot.pose.planar
        scale, radius = FRAME_PIXELS / max(grid.cells.shape), self._profile.radius
        floor = Image.fromarray(np.where(grid.occupied, np.uint8(95), np.uint8(250)))
        frame = Image.new("RGB", (FRAME_PIXELS, FRAME_PIXELS), "gray")
        frame.paste(floor.resize((round(scale * grid.width), round(scale * grid.height))))
        pen = ImageDraw.Draw(frame)
        nose = x + radius * math.cos(yaw), y + radius * math.sin(yaw)
        target, body, ahead = (
            scale * np.array(grid.to_grid(*point)) for point in (self._target, (x, y), nose)
        )
        discs = (target, self._arena.goal_tolerance, "#009e73"), (body, radius, "#0072b2")
        for centre, size, colour in discs:
            pixels = scale * size / grid.resolution
            pen.ellipse([*(centre - pixels), *(centre + pixels)], fill=colour)
        pen.line([*body, *ahead], fill="white", width=3)
        return np.asarray(frame)[::-1].copy()

    def close(self) -> None:
        """Frees the simulator. `reset` makes a new one."""
        if self._robot is not None:
            self._robot.close()
            self._robot = None

    def _observe(self, robot: SimulatedRobot) -> Vector:
        x, y, yaw = pose = robot.pose.planar
        ahead, left, _ = relative(pose, Pose(*self._target, 0.0))
        seen = np.array([x, y, math.cos(yaw), math.sin(yaw), ahead, left], dtype=np.float32)
        return np.clip(seen, -self._bounds, self._bounds)


for _name in ROBOTS:
    gymnasium.register(
        f"rte_ros/{_name.title()}-v0",
        entry_point=f"{__name__}:WaypointEnv",
        kwargs={"robot": _name},
        max_episode_steps=MOST_EPISODES,
    )
