import math

import numpy as np
import pytest
from matplotlib.path import Path as Outline

from rte_ros.geometry import Circle, Pose, compose
from rte_ros.world.clearance import FIELD_CEILING_STEPS, World
from rte_ros.world.grid import FREE, OCCUPIED, UNKNOWN, OccupancyMap

ORIGIN = Pose(-1.3, 0.7, 0.6)
NOTCHED = ((0.5, 0.5), (2.0, 0.6), (1.2, 1.1), (1.9, 2.0), (0.4, 1.8))


def placed(x, y):
    return compose(ORIGIN, Pose(x, y, 0.0))[:2]


def speckled_map(seed):
    kinds = np.array([FREE, OCCUPIED, UNKNOWN], dtype=np.int8)
    cells = np.random.default_rng(seed).choice(kinds, (30, 40), p=[0.98, 0.01, 0.01])
    cells[1:][cells[:-1] == UNKNOWN] = OCCUPIED  # Alone, an unknown cell would be floor.
    cells[-1][cells[-1] == UNKNOWN] = FREE
    return OccupancyMap(cells=cells, resolution=0.1, origin=ORIGIN)


def drawn_map():
    return OccupancyMap(
        cells=np.zeros((30, 40), dtype=np.int8),
        resolution=0.1,
        origin=ORIGIN,
        circles=(Circle(*placed(3.0, 1.0), 0.3),),
        polygons=(tuple(placed(*corner) for corner in NOTCHED),),
    )


def to_border(x, y):
    return max(0.0, min(x, y, 4.0 - x, 3.0 - y))


@pytest.mark.parametrize("unknown_is_free", [False, True])
def test_clearance_is_the_distance_to_the_nearest_blocked_square(unknown_is_free):
    grid = speckled_map(1)
    world = World(grid, unknown_is_free=unknown_is_free)
    rows, columns = np.nonzero(grid.cells == OCCUPIED if unknown_is_free else grid.cells != FREE)
    for x, y in np.random.default_rng(2).uniform(-0.2, (4.2, 3.2), (400, 2)):
        run = np.maximum(np.abs(x - (columns + 0.5) / 10) - 0.05, 0)
        rise = np.maximum(np.abs(y - (rows + 0.5) / 10) - 0.05, 0)
        expected = min(np.hypot(run, rise).min(), to_border(x, y))
        assert world.clearance(*placed(x, y)) == pytest.approx(expected, abs=1e-9)
        assert world.clearance(*placed(x, y), 0.2) == pytest.approx(min(expected, 0.2), abs=1e-9)


def test_clearance_is_exact_for_shapes_and_tracked_circles():
    world = World(drawn_map(), [Circle(*placed(3.0, 2.2), 0.2)])
    corners = np.array(NOTCHED)
    outline = np.linspace(corners, np.roll(corners, 1, axis=0), 4000).reshape(-1, 2)
    for x, y in np.random.default_rng(3).uniform(0, (4, 3), (300, 2)):
        polygon = np.hypot(*(outline - (x, y)).T).min()
        circles = min(math.hypot(x - 3, y - 1) - 0.3, math.hypot(x - 3, y - 2.2) - 0.2)
        inside = circles < 0 or Outline(corners).contains_point((x, y))
        expected = 0.0 if inside else min(polygon, circles, to_border(x, y))
        assert world.clearance(*placed(x, y)) == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize("step", [0.013, 0.05, 0.1, 0.23])
@pytest.mark.parametrize("grid", [speckled_map(4), drawn_map()], ids=["cells", "shapes"])
def test_the_field_equals_the_clearance_at_its_nodes(grid, step):
    world = World(grid, [Circle(*placed(3.0, 2.2), 0.2), Circle(1e12, -1e12, 1.0)])
    field = world.distance_field(step)
    limit = FIELD_CEILING_STEPS * step
    for node in np.random.default_rng(5).permutation(field.size)[:3000]:
        row, column = divmod(node, field.shape[1])
        expected = world.clearance(*placed(column * step, row * step), limit)
        assert field[row, column] == pytest.approx(expected, abs=1e-5)


def test_tracked_circles_leave_no_trace_on_the_map():
    grid = drawn_map()
    before = World(grid).distance_field(0.05).copy()
    assert (World(grid, [Circle(*placed(3.0, 2.2), 0.2)]).distance_field(0.05) < before).any()
    assert (World(grid).distance_field(0.05) == before).all()


@pytest.mark.parametrize("x", [math.nan, math.inf, -1e300])
def test_nowhere_has_no_clearance(x):
    assert World(drawn_map()).clearance(x, 1.0, 1.0) == 0.0


@pytest.mark.parametrize(("resolution", "side"), [(0.02, 8), (0.05, 1), (0.05, 3), (0.2, 1)])
def test_unknown_specks_in_open_floor_are_floor_and_nothing_else_is(resolution, side):
    cells = np.zeros((100, 100), dtype=np.int8)
    cells[20 : 20 + side, 20 : 20 + side] = UNKNOWN
    cells[50:70, 50:70] = cells[90, 5:95] = cells[20, 60] = UNKNOWN
    cells[21, 61], cells[20, 80], cells[50, 20] = OCCUPIED, OCCUPIED, 50
    world = World(OccupancyMap(cells=cells, resolution=resolution, origin=Pose(0, 0, 0)))

    def room(row, column):
        return world.clearance((column + 0.5) * resolution, (row + 0.5) * resolution)

    assert room(20, 20) > 15 * resolution
    for kept in ((50, 50), (60, 60), (69, 69), (90, 5), (90, 94), (20, 60), (20, 80), (50, 20)):
        assert room(*kept) == 0
