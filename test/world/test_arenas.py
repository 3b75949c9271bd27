import math
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.path import Path as Outline

from rte_ros.errors import InputError
from rte_ros.geometry import Circle, Pose
from rte_ros.world.arenas import ARENAS, arena_named
from rte_ros.world.drawing import draw_map
from rte_ros.world.grid import OccupancyMap
from rte_ros.world.maps import load_map
from rte_ros.world.targets import random_targets

SAMPLES = Path(__file__).parents[1] / "samples"
PLACE = st.integers(-500, 2500).map(lambda millimetres: millimetres / 1000)
POINTS = np.random.default_rng(0).uniform(0, 2, (3000, 2))


def drawn_at(grid, points):
    columns, rows = (points / grid.resolution).astype(int).T
    return grid.occupied[rows, columns]


def test_the_version_1_sample_opens_whole():
    grid = load_map(SAMPLES / "arena_v1.yaml")
    assert (grid.width, grid.height, grid.resolution, grid.origin) == (80, 60, 0.05, (-1, -1, 0))
    assert grid.circles == ((0, 0, 0.25), (2, 1, 0.3))
    assert grid.polygons == (((1, -0.5), (1.5, -0.5), (1.5, 0), (1, 0)),)
    assert grid.occupied[8:22, 38:52].sum() == 100
    assert [grid.state_at(x, 0) for x in (0.2, 0.35, 3.1)] == ["occupied", "free", "outside"]


@given(PLACE, PLACE, st.floats(0.001, 1))
def test_a_circle_is_covered_and_spills_less_than_a_cell(x, y, radius):
    drawn = drawn_at(draw_map((0, 0, 2, 2), 0.1, [Circle(x, y, radius)]), POINTS)
    distances = np.hypot(*(POINTS - (x, y)).T)
    assert drawn[distances < radius].all() and not drawn[distances > radius + 0.142].any()


@given(st.lists(st.tuples(PLACE, PLACE), min_size=3, max_size=4, unique=True))
def test_a_polygon_is_covered_and_spills_less_than_a_cell(corners):
    drawn = drawn_at(draw_map((0, 0, 2, 2), 0.1, polygons=[corners]), POINTS)
    inside = Outline(corners).contains_points(POINTS)
    rim = np.concatenate([np.linspace(a, b, 60) for a, b in pairwise([*corners, corners[0]])])
    spilt = POINTS[drawn & ~inside]
    assert drawn[inside].all()
    assert (np.linalg.norm(spilt[:, None] - rim, axis=2).min(axis=1) < 0.15).all()


def test_a_wall_thinner_than_a_cell_has_no_gap():
    wall = [(0, 0.52), (2, 0.52), (2, 0.521), (0, 0.521)]
    assert draw_map((0, 0, 2, 2), 0.1, polygons=[wall]).occupied[5].all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("circle: [[1, 1, 1]]", "line 2: unknown key 'circle'"),
        ("circles:\n- [1, 1]", "line 3: a circle must be"),
        ("circles:\n- [1, 1, -1]", "line 3: .*radius"),
        ("circles:\n- {x: 1, y: 1, r: 1}", "line 3: .*keys x, y, radius"),
        ("polygons:\n- [[0, 0], [1, 1], [2, 2]]", "line 3: .*three corners"),
        ("polygons:\n- - [0, 0]\n  - [1, .inf]", "line 4: .*finite"),
        ("resolution: 0.00001", "limit"),
        ("format_version: 2", "line 2: .*newer"),
    ],
)
def test_a_bad_arena_is_refused_with_its_line(tmp_path, text, message):
    (tmp_path / "arena.yaml").write_text(f"bounds: [0, 0, 4, 4]\n{text}\n")
    with pytest.raises(InputError, match=f"arena.yaml.*{message}"):
        load_map(tmp_path / "arena.yaml")


def test_an_unknown_arena_lists_the_choices():
    with pytest.raises(InputError, match="hexapod, wheeled"):
        arena_named("moon")


@pytest.mark.parametrize("name", ARENAS)
def test_targets_keep_their_distance_and_clearance_inside_the_border(name):
    arena = arena_named(name)
    targets = np.array(random_targets(arena, 150, seed=1))
    legs = np.hypot(*np.diff([arena.start[:2], *targets], axis=0).T)
    assert np.abs(legs - arena.target_distance).max() <= arena.target_spread + 1e-9
    circles = np.array(arena.map.circles)
    gaps = np.linalg.norm(targets[:, None] - circles[:, :2], axis=2) - circles[:, 2]
    assert gaps.min() >= arena.target_clearance - 1e-9
    assert (targets > 0).all() and (targets < circles[:, :2].max(axis=0)).all()
    assert len(np.unique(targets, axis=0)) > 120


def test_a_seed_fixes_the_chain():
    arena = arena_named("hexapod")
    assert (
        random_targets(arena, 9, 3)[:4]
        == random_targets(arena, 4, 3)
        != random_targets(arena, 4, 4)
    )


@pytest.mark.parametrize("resolution", [0.01, 0.1, 0.5])
def test_targets_on_a_turned_map_stay_on_the_robots_side_of_a_narrow_door(resolution):
    metre = round(1 / resolution)
    cells = np.zeros((5 * metre, 10 * metre), dtype=np.int8)
    cells[metre // 2 :, 5 * metre] = 100
    grid = OccupancyMap(cells=cells, resolution=resolution, origin=Pose(3, -2, 1))
    arena = replace(arena_named("hexapod"), map=grid, start=Pose(*grid.to_world(metre, metre), 0))
    assert all(0 < grid.to_grid(*target)[0] < 5 * metre for target in random_targets(arena, 20, 0))


def test_a_small_room_gives_shorter_legs_and_says_so(caplog):
    arena = replace(arena_named("hexapod"), map=draw_map((0, 0, 2, 2), 0.05), start=Pose(1, 1, 0))
    assert all(math.dist(*leg) > 1.5 for leg in pairwise(random_targets(arena, 6, 0)))
    assert "no room for 6" in caplog.text


@pytest.mark.parametrize(
    ("side", "x", "cause"),
    [(2, 5, "outside the map"), (0.6, 0.3, "no room"), (0.8, 0.4, "no room")],
)
def test_a_hopeless_start_is_refused(side, x, cause):
    arena = replace(
        arena_named("hexapod"), map=draw_map((0, 0, side, side), 0.05), start=Pose(x, x, 0)
    )
    with pytest.raises(InputError, match=cause):
        random_targets(arena, 3, 0)
