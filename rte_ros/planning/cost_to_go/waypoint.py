"""The way to one waypoint from everywhere: one field in place of an A* run for each tree node."""

import math

import numpy as np

from rte_ros.geometry import Floats, Point, Pose, compose, relative
from rte_ros.model.profiles import RobotProfile
from rte_ros.planning.cost_to_go.field import CostField, cost_at
from rte_ros.planning.cost_to_go.marching import follow, lead_out, march
from rte_ros.world.clearance import World
from rte_ros.world.grid import OccupancyMap

STEPS_PER_RADIUS = 6
MOST_NODES = 4_200_000
"""Past this the lattice gets coarser, though never coarser than the map's cells."""


class CostToGo:
    """The cost-to-go of the disc of `tolerance` around `goal`, for a round robot.

    The robot fits where the clearance is at least its radius and margin. The cost is the length of
    the way, counted up to double within one more radius of a wall. From a place where the robot
    does not fit, the way leads to the nearest one where it does.

    With `whole_episodes` nothing stops the robot on arrival, so only an episode's end can reach it.
    """

    def __init__(
        self,
        world: World,
        goal: Point,
        profile: RobotProfile,
        tolerance: float,
        *,
        whole_episodes: bool = False,
    ) -> None:
        self.world, self.goal, self.profile, self.tolerance = world, goal, profile, tolerance
        step, keep = _lattice_step(world.map, profile), profile.radius + profile.margin
        clearance, origin = world.distance_field(step), world.map.origin
        self.field = CostField(
            clearance=clearance,
            cost=np.full_like(clearance, np.inf),
            origin_x=float(origin.x),
            origin_y=float(origin.y),
            cos=math.cos(origin.yaw),
            sin=math.sin(origin.yaw),
            step=step,
            per_step=1 / step,
            goal_x=float(goal[0]),
            goal_y=float(goal[1]),
            tolerance=float(tolerance),
            radius=float(profile.radius),
            keep=float(keep),
            fit=math.hypot(keep, step / 2),
            slack=profile.radius / 60,
            stride=profile.radius / 4,
            whole_episodes=whole_episodes,
        )
        self._goal_refusal = self._place_refusal(goal, "the waypoint") or self._fill()

    def refusal(self, start: Point) -> str | None:
        """Why the goal cannot be reached from `start`, or None if it can."""
        refusal = self._goal_refusal or self._place_refusal(start, "the robot")
        if refusal is None and math.isinf(self.cost_to_go(start[0], start[1])):
            return f"the waypoint {_named(self.goal)} is cut off: no way to it is wide enough"
        return refusal

    def cost_to_go(self, x: float, y: float) -> float:
        """0 within the tolerance; infinite in obstacles and where the goal is cut off."""
        return float(cost_at(self.field, float(x), float(y)))

    def path(self, start: Point) -> list[Point]:
        """The way from `start` to the goal, or nothing if there is none."""
        x, y = float(start[0]), float(start[1])
        if self.refusal((x, y)):
            return []
        points = np.empty((int(4 * self.cost_to_go(x, y) / self.field.step) + 16, 2))
        count = follow(self.field, x, y, points)
        return [*((x, y) for x, y in points[:count:4].tolist()), self.goal]

    def _place_refusal(self, point: Point, who: str) -> str | None:
        where = self.world.obstruction(point)
        return where and f"{who} {_named(point)} is {where}"

    def _fill(self) -> str | None:
        field = self.field
        self._seed()
        cost, clearance = field.cost.reshape(-1), field.clearance.reshape(-1)
        queued = np.isfinite(cost)
        seeds = np.flatnonzero(queued)
        if not len(seeds):
            return (
                f"the waypoint {_named(self.goal)} is too close to an obstacle: "
                f"the robot fits nowhere within {self.tolerance:g} of it"
            )
        # Only the start of these lists is ever touched, so the rest takes no memory.
        front, fresh = np.empty(cost.size, dtype=np.int32), np.empty(cost.size, dtype=np.int32)
        front[: len(seeds)] = seeds
        shared = (cost, clearance, field.cost.shape[1], field.step, field.fit)
        march(*shared, field.radius, front, len(seeds), fresh, queued)
        lead_out(*shared, field.radius, front, fresh.view(np.float32), queued)
        return None

    def _seed(self) -> None:
        """Cost the nodes where the robot fits, in the goal disc or beside such a part of it."""
        field = self.field
        origin = self.world.map.origin
        across, up, _ = relative(origin, Pose(field.goal_x, field.goal_y, 0.0))
        reach = field.tolerance + 2 * field.step
        rows, columns = (
            slice(
                max(0, int((middle - reach) / field.step)), int((middle + reach) / field.step) + 2
            )
            for middle in (up, across)
        )
        cost = field.cost[rows, columns]
        nodes: Floats = np.indices(cost.shape, dtype=np.float64)
        ups: Floats = (nodes[0] + rows.start) * field.step - up
        acrosses: Floats = (nodes[1] + columns.start) * field.step - across
        distance = np.hypot(acrosses, ups)
        fits = field.clearance[rows, columns] >= field.fit
        cost[fits & (distance <= field.tolerance)] = 0.0
        for row, column in np.argwhere(fits & (distance > field.tolerance) & (distance <= reach)):
            share = field.tolerance / distance[row, column]
            rim = Pose(share * acrosses[row, column], share * ups[row, column], 0.0)
            x, y, _ = compose(Pose(field.goal_x, field.goal_y, origin.yaw), rim)
            if self.world.clearance(x, y, field.fit) >= field.keep:
                cost[row, column] = distance[row, column] - field.tolerance


def small_cost_to_go(profile: RobotProfile) -> CostToGo:
    """Across a small map at the origin. Making it loads every kernel that a `CostToGo` needs."""
    size = profile.radius + profile.margin
    grid = OccupancyMap(
        cells=np.zeros((8, 8), dtype=np.int8),
        resolution=size,
        origin=Pose(-2 * size, -2 * size, 0.0),
        polygons=(((5 * size, -size), (6 * size, -size), (6 * size, 0.0)),),
    )
    cost_to_go = CostToGo(World(grid), (4 * size, 4 * size), profile, size / 2)
    cost_to_go.path((0.0, 0.0))
    return cost_to_go


def _lattice_step(grid: OccupancyMap, profile: RobotProfile) -> float:
    affordable = grid.resolution * min(1.0, math.sqrt(grid.cells.size / MOST_NODES))
    return float(max(profile.radius / STEPS_PER_RADIUS, affordable))


def _named(point: Point) -> str:
    return f"at ({point[0]:.2f}, {point[1]:.2f})"
