"""`--robot DIR` outside the nodes."""

import json
import shutil
from contextlib import closing
from dataclasses import replace

import pytest
from support.folders import write_robot

from rte_ros import InputError, load_repertoire, make_pilot
from rte_ros.cli.main import main
from rte_ros.experiments.scenario_file import load_experiment
from rte_ros.files.resources import shipped
from rte_ros.hardware.dynamixel.calibration import Calibration, load_calibration, save_calibration
from rte_ros.learning.memory.store import Memory
from rte_ros.methods import BEST_METHOD, chosen_method, shipped_repertoire
from rte_ros.model.profiles import body_named, profile_named
from rte_ros.simulation.environments import WaypointEnv
from rte_ros.world.arenas import arena_for, arena_named
from rte_ros.world.clearance import World
from rte_ros.world.targets import random_targets

STRIDES = shipped_repertoire("hexapod", "stride")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return write_robot(tmp_path_factory.mktemp("heavy"), built=True)


def test_a_folder_walks_with_its_own_strides_by_default(built, tmp_path, capsys):
    (tmp_path / "route.csv").write_text("x,y\n2.8,1.0\n")
    route, picture = ["--waypoints", f"{tmp_path}/route.csv"], tmp_path / "route.png"
    assert main(["run", "--robot", str(built), *route, "--plot", str(picture), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["reached"] == 1 and picture.exists()
    assert chosen_method(BEST_METHOD, built) == "stride"
    assert chosen_method(BEST_METHOD, "hexapod") == chosen_method("atlas", built) == "atlas"


def test_gaits_that_are_missing_or_another_bodys_name_the_command(built, tmp_path, capsys):
    bare, episodic = write_robot(tmp_path / "bare"), shipped_repertoire("hexapod", "atlas")
    for command, words in (
        (f"run --robot {bare}", f"not built yet; `rte robot build {bare}`"),
        (f"run --robot {built} --method rte", f"`rte repertoire build --robot {built}`"),
        (f"run --robot {built} --repertoire {STRIDES}", f"`rte robot build {built}` makes"),
        (f"run --method stride --repertoire {built}/strides.yaml", "another body"),
        (f"repertoire atlas {episodic} --robot {bare}", "another body than heavy"),
        (f"repertoire plot {episodic} --robot {bare}", "another body than heavy"),
        (f"repertoire convert {episodic} {tmp_path}/a.csv --robot {bare}", "another body"),
        (f"run --robot {tmp_path}", "`rte robot import`"),
        ("servos scan --robot wheeled", "needs a hexapod"),
    ):
        assert main(command.split()) == 2
        assert words in capsys.readouterr().err


def test_the_same_gaits_do_not_share_an_atlas_or_a_memory_across_bodies(built, tmp_path):
    shutil.copy(STRIDES, tmp_path / "strides.yaml")
    shutil.copy(built / "strides.npz", tmp_path)
    with pytest.raises(InputError, match="rte robot build"):
        make_pilot("stride", repertoire=tmp_path / "strides.yaml")
    Memory(tmp_path / "memory", load_repertoire(built / "strides.yaml")).close()
    with pytest.raises(InputError, match="another body"):
        Memory(tmp_path / "memory", load_repertoire(STRIDES))
    with closing(make_pilot("tripod", robot=built)) as pilot:
        assert pilot.profile.radius == 0.31


def test_a_calibration_outlives_a_change_of_mass_but_not_of_stance(built, tmp_path):
    body, file = body_named(built), tmp_path / "calibration.yaml"
    save_calibration(Calibration.of(body), file)
    assert load_calibration(file, replace(body, torso_mass=2.0)).servo_ids[0] == 101
    with pytest.raises(InputError, match="rte servos calibrate --robot"):
        load_calibration(file)
    assert main(["inspect", str(file)]) == 0


def test_a_folder_with_the_shipped_body_uses_the_shipped_gaits(tmp_path):
    shutil.copy(shipped("config/bodies/pexod.yaml"), tmp_path / "body.yaml")
    assert shipped_repertoire(tmp_path, "stride") == STRIDES
    assert chosen_method(BEST_METHOD, tmp_path) == "atlas"


@pytest.mark.parametrize("radius", [0.1, 0.36, 0.9])
def test_the_arena_has_a_start_and_targets_for_any_size(radius, tmp_path):
    arena = arena_for(write_robot(tmp_path, radius=radius))
    assert World(arena.map).clearance(*arena.start[:2], 5) > 2 * radius
    assert (arena.map is arena_named("hexapod").map) == (radius < 0.9)
    bar = arena.map.circles[0]
    assert {x > bar.x for x, _ in random_targets(arena, 6, seed=0)} == {True, False}


def test_the_environment_takes_a_folder_with_no_gaits(tmp_path):
    with WaypointEnv(write_robot(tmp_path, radius=0.6), damage="remove:1") as environment:
        assert environment.reset(seed=0)[0][:2] == pytest.approx([7.0, 2.0], abs=0.05)


def test_a_missions_identity_goes_by_the_body_and_not_by_its_place(built, tmp_path):
    def mission(name):
        (tmp_path / "plan.yaml").write_text(
            f"replicates: 1\nscenarios: [{{name: a, robot: {name}}}]"
        )
        (variant,) = load_experiment(tmp_path / "plan.yaml").scenarios[0].variants
        assert variant.label == "stride"
        return variant.missions[0]

    first = mission(built)
    shutil.copytree(built, tmp_path / "copy")
    assert mission("copy").key == first.key
    assert profile_named(first.settings_here().robot).radius == 0.31
    write_robot(tmp_path / "copy", radius=0.33)
    assert mission("copy").key != first.key
