from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image
from support.robots import BODY, HEXAPOD

from rte_ros.errors import InputError
from rte_ros.geometry import Pose
from rte_ros.model.physics import SampledRobot
from rte_ros.plotting.repertoire import repertoire_figure, save_repertoire_picture
from rte_ros.plotting.route import Route, Stride, save_route
from rte_ros.plotting.saving import render
from rte_ros.plotting.style import legend_below, styled
from rte_ros.plotting.video import Video
from rte_ros.repertoire.table import Repertoire
from rte_ros.simulation.backends.camera import Camera
from rte_ros.simulation.hexapod import Hexapod
from rte_ros.world.arenas import arena_named
from rte_ros.world.grid import OccupancyMap


def route(predicted):
    stride = Stride(Pose(3.5, 1, 3), Pose(3, 1.2, 2), predicted)
    return Route(
        grid=arena_named("hexapod").map, robot=HEXAPOD, waypoints=[(1, 4)], strides=[stride]
    )


def test_the_route_shows_the_prediction_and_takes_any_title(tmp_path):
    pictures = []
    for x in (2.8, 3.2):
        save_route(route(Pose(x, 1.6, 2)), tmp_path / "route.png", title=r"$\bad{ <b>")
        pictures.append(np.asarray(Image.open(tmp_path / "route.png")))
    assert 0 < (pictures[0] != pictures[1]).mean() < 0.01


def test_a_name_that_is_no_pictures_is_refused(tmp_path):
    with pytest.raises(InputError, match="must end in"):
        save_route(route(None), tmp_path / "route.doc")


def test_the_repertoire_is_drawn_before_and_after_with_forward_up():
    outcomes = np.array([[1.0, 0.2, 0.0], [-0.5, 0.0, 1.0]])
    gaits = Repertoire(robot=HEXAPOD, parameters=np.eye(2, 36), outcomes=outcomes)
    before, after = repertoire_figure(gaits, outcomes / 2).axes
    assert before.collections[1].get_offsets().tolist() == [[0.2, 1.0], [0.0, -0.5]]
    assert after.collections[1].get_offsets().tolist() == [[0.1, 0.5], [0.0, -0.25]]


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf", "jpg"])
def test_every_picture_is_saved_in_every_format(tmp_path, suffix):
    gaits = Repertoire(robot=HEXAPOD, parameters=np.eye(2, 36), outcomes=np.eye(2, 3))
    save_repertoire_picture(gaits, tmp_path / f"a.{suffix}", gaits.outcomes / 2, [1], "Gaits")
    cells = OccupancyMap(cells=100 * np.eye(50, dtype=int), resolution=0.1, origin=Pose(0, 0, 0.2))
    save_route(replace(route(None), grid=cells), tmp_path / f"b.{suffix}")
    assert [path.stat().st_size > 5000 for path in tmp_path.iterdir()] == [True, True]


@styled
def test_a_legend_lies_below_the_axes_and_their_labels():
    figure = Figure()
    axes = figure.add_subplot(xlabel="x")
    legend_below(figure, [axes.plot(0, 0, label=name)[0] for name in "abcd"], 2)
    render(figure, "png")
    figure.draw_without_rendering()
    assert 0 < figure.legends[0].get_window_extent().y1 <= axes.get_tightbbox().y0


def test_a_long_film_becomes_a_time_lapse_of_all_of_it(tmp_path):
    video = Video(tmp_path / "walk.gif", period=0.08, size=(8, 6), most_frames=8)
    for step in range(30):
        video.offer(lambda width, height, s=step: np.full((height, width, 3), 8 * s, np.uint8))
    video.save()
    with Image.open(tmp_path / "walk.gif") as film:
        assert film.n_frames == 8
        film.seek(7)
        assert film.convert("L").getpixel((0, 0)) == pytest.approx(8 * 28, abs=8)


def test_the_camera_sees_the_robot():
    robot = Hexapod(SampledRobot(BODY))
    with closing(robot), closing(Camera(robot)) as camera:
        image = camera.image(64, 48)
    assert image.shape == (48, 64, 3)
    assert image[16:32, 24:40].std() > 10
