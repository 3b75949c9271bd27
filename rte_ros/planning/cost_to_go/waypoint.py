"""The way to one waypoint from everywhere: one field in place of an A* run for each tree node."""

import math

import numpy as np

from rte_ros.geometry import Floats, Point, Pose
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
    """

    def __init__(self, world: World, goal: Point, profile: RobotProfile, tolerance: float) -> None:
        self.world, self.goal, self.profile, self.tolerance = world, goal, profile, tolerance
        step, keep = _lattice_step(world.map, profile), profile.radius + profile.margin
        clearance, origin = world.distance_field(step), world.map.origin
        self.course = CostField(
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
        return float(cost_at(self.course, float(x), float(y)))

    def path(self, start: Point) -> list[Point]:
        """The way from `start` to the goal, or nothing if there is none."""
        x, y = float(start[0]), float(start[1])
        if self.refusal((x, y)):
            return []
        points = np.empty((int(4 * self.cost_to_go(x, y) / self.course.step) + 16, 2))
        count = follow(self.course, x, y, points)
        return [*((x, y) for x, y in points[:count:4].tolist()), self.goal]

    def _place_refusal(self, point: Point, who: str) -> str | None:
        if not self.world.contains(point[0], point[1]):
            return f"{who} {_named(point)} is outside the map"
        if self.world.clearance(point[0], point[1], self.course.step) <= 0:
            return f"{who} {_named(point)} is in an obstacle or in unknown space"
        return None

    def _fill(self) -> str | None:
        course = self.course
        self._seed()
        cost, clearance = course.cost.reshape(-1), course.clearance.reshape(-1)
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
        shared = (cost, clearance, course.cost.shape[1], course.step, course.fit)
        march(*shared, course.radius, front, len(seeds), fresh, queued)
        lead_out(*shared, course.radius, front, fresh.view(np.float32), queued)
        return None

    def _seed(self) -> None:
        """Cost the nodes with room in the goal disc, and those beside a part of it with room."""
        course = self.course
        east, north = course.goal_x - course.origin_x, course.goal_y - course.origin_y
        across, up = course.cos * east + course.sin * north, course.cos * north - course.sin * east
        reach = course.tolerance + 2 * course.step
        rows, columns = (
            slice(
                max(0, int((middle - reach) / course.step)), int((middle + reach) / course.step) + 2
            )
            for middle in (up, across)
        )
        cost = course.cost[rows, columns]
        nodes: Floats = np.indices(cost.shape, dtype=np.float64)
        ups: Floats = (nodes[0] + rows.start) * course.step - up
        acrosses: Floats = (nodes[1] + columns.start) * course.step - across
        distance = np.hypot(acrosses, ups)
        roomy = course.clearance[rows, columns] >= course.fit
        cost[roomy & (distance <= course.tolerance)] = 0.0
        for row, column in np.argwhere(roomy & (distance > course.tolerance) & (distance <= reach)):
            share = course.tolerance / distance[row, column]
            rim_x, rim_y = share * acrosses[row, column], share * ups[row, column]
            x = course.goal_x + course.cos * rim_x - course.sin * rim_y
            y = course.goal_y + course.sin * rim_x + course.cos * rim_y
            if self.world.clearance(x, y, course.fit) >= course.keep:
                cost[row, column] = distance[row, column] - course.tolerance


def small_cost_to_go(profile: RobotProfile) -> CostToGo:
    """A guide across a small empty room at the origin. Making it loads all of a guide's kernels."""
    size = profile.radius + profile.margin
    grid = OccupancyMap(
        cells=np.zeros((8, 8), dtype=np.int8),
        resolution=size,
        origin=Pose(-2 * size, -2 * size, 0.0),
        polygons=(((5 * size, -size), (6 * size, -size), (6 * size, 0.0)),),
    )
    guide = CostToGo(World(grid), (4 * size, 4 * size), profile, size / 2)
    guide.path((0.0, 0.0))
    return guide


def _lattice_step(grid: OccupancyMap, profile: RobotProfile) -> float:
    affordable = grid.resolution * min(1.0, math.sqrt(grid.cells.size / MOST_NODES))
    return float(max(profile.radius / STEPS_PER_RADIUS, affordable))


def _named(point: Point) -> str:
    return f"at ({point[0]:.2f}, {point[1]:.2f})"
