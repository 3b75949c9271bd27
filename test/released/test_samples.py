"""Every file in test/samples opens with all the values that the release read in it."""

import csv
import dataclasses
import shutil
from contextlib import closing
from enum import Enum
from hashlib import sha256

import numpy as np
import pytest
from released.record import SAMPLES, assert_kept

import rte_ros
from rte_ros.cli.main import main

# No public name gives all that these formats hold.
from rte_ros.experiments.scenario_file import load_experiment
from rte_ros.experiments.store import Store
from rte_ros.hardware.dynamixel.calibration import load_calibration
from rte_ros.repertoire.atlas import load_atlas
from rte_ros.world.arenas import load_arena


def plain(value):
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if dataclasses.is_dataclass(value):
        return {each.name: plain(getattr(value, each.name)) for each in dataclasses.fields(value)}
    return [plain(each) for each in value] if isinstance(value, list | tuple) else value


def attributes(thing, names):
    return {name: plain(getattr(thing, name)) for name in names.split()}


def repertoire(path):
    gaits = rte_ros.load_repertoire(path)
    values = attributes(gaits, "parameters outcomes fingerprint")
    return values | {"robot": gaits.robot.name, "made_by": dict(gaits.made_by)}


def grid(path):
    found = rte_ros.load_map(path)
    values = attributes(found, "width height resolution origin circles polygons")
    return values | {"cells_sha256": sha256(found.cells.tobytes()).hexdigest()}


def arena(path):
    found = load_arena(path)
    values = {name: value for name, value in vars(found).items() if name not in ("map", "robot")}
    return grid(path) | attributes(found, " ".join(values)) | {"robot": found.robot.name}


def atlas(path):
    found = load_atlas(path)
    damages = [",".join(map(str, faults)) for faults in found.damages]
    return attributes(found, "fingerprint features") | {"damages": damages}


def memory(path):
    gaits = SAMPLES / "repertoire_v1.yaml"
    with closing(rte_ros.make_pilot(repertoire=gaits, memory_file=path)) as pilot:
        return {"episodes": pilot.episodes, "observations": plain(pilot.memory.observations)}


def scenarios(path):
    """A mission's key covers all its settings, and is the name under which it is stored."""
    experiment = load_experiment(path)
    found = attributes(experiment, "title note")
    for scenario in experiment.scenarios:
        found[scenario.name] = {"note": scenario.note}
        for each in scenario.variants:
            keys = [mission.key for mission in each.missions]
            found[scenario.name][each.label] = {"paper": each.paper, "missions": keys}
    return found


def stored_missions(folder):
    missions = load_experiment(folder / "scenarios.yaml").missions()
    return [plain(Store(folder).load(mission)) for mission in missions]


READERS = {
    "arena_v1.yaml": grid,
    "arena_with_mission_v1.yaml": arena,
    "atlas_v1.npz": atlas,
    "calibration_v1.yaml": lambda path: plain(load_calibration(path)),
    "experiment_v1": stored_missions,
    "memory_v1.log": memory,
    "nav2_map.yaml": grid,
    "repertoire_v1.csv": repertoire,
    "repertoire_v1.yaml": repertoire,
    "scenarios_v1.yaml": scenarios,
    "waypoints_v1.csv": lambda path: plain(rte_ros.load_waypoints(path)),
    "waypoints_v1.yaml": lambda path: plain(rte_ros.load_waypoints(path)),
    "wheeled_repertoire_v1.yaml": repertoire,
}


@pytest.fixture
def samples(tmp_path):
    """A copy, since opening a file may migrate it."""
    return shutil.copytree(SAMPLES, tmp_path / "samples")


def rte(*words):
    assert main(list(map(str, words))) == 0


@pytest.mark.parametrize("name", READERS)
def test_a_sample_opens_whole(samples, name):
    assert_kept(f"samples/{name.replace('.', '_')}", READERS[name](samples / name))


def test_a_stored_experiment_gives_the_same_tables(samples):
    folder = samples / "experiment_v1"
    rte("experiment", folder / "scenarios.yaml", "--out", folder, "--report-only")
    found = {"includes": sorted(path.name for path in folder.iterdir())}
    for name in ("summary.csv", "missions.csv", "targets.csv"):
        lines = (folder / name).read_text().replace(f"{folder}/", "").splitlines()
        found[name] = list(csv.DictReader(lines))
    assert_kept("experiment_tables", found)


def test_checkpoints_are_taken_up(samples, client):
    built, surveyed = samples / "built.yaml", samples / "repertoire_v1.npz"
    shutil.copy(samples / "build_checkpoint_v1.npz", f"{built}.checkpoint.npz")
    shutil.copy(samples / "atlas_checkpoint_v1.npz", f"{surveyed}.checkpoint.npz")
    there = ("--scheduler", client.scheduler.address)
    rte("repertoire", "build", "--robot", "wheeled", "--evaluations", 24, "-o", built, *there)
    rte("repertoire", "atlas", samples / "repertoire_v1.yaml", "--robots", 2, *there)
    assert client.cluster.scheduler.n_tasks == 0, "finished work was done again"
    assert_kept("samples/wheeled_repertoire_v1_yaml", repertoire(built))
    assert_kept("samples/atlas_checkpoint_v1_npz", atlas(surveyed))
