import pytest

from rte_ros.errors import InputError
from rte_ros.nodes.common.arguments import parameter_files
from rte_ros.nodes.common.parameter_files import (
    CALIBRATION,
    check_parameter_file,
    misspelt_calibration,
)
from rte_ros.nodes.launcher.launch_checks import checked_files, near_misses

KNOWN = ["port", "baud_rate", "protocol", "overload_retries", "use_sim_time", *CALIBRATION]


def check(tmp_path, sections, node="/one/rte_driver"):
    lines = [f"{key}: {{ros__parameters: {{{body}}}}}\n" for key, body in sections.items()]
    (tmp_path / "p.yaml").write_text("".join(lines))
    check_parameter_file(str(tmp_path / "p.yaml"), node, KNOWN)


@pytest.mark.parametrize(
    "sections",
    [
        {"hexapod_driver": "zeros: [1]"},
        {"hexapod_driver": "port: a"},
        {"/**/rte_drivr": "port: a"},
        {"my_robot": "calibration_file: a"},
        {"rte_driver": "port: a"},
        {"/two/rte_driver": "zeros: [1]"},
        {"/two/**": "zeros: [1]"},
        {"/*": "zeros: [1]"},
        {"/**/rte_planner": "zeros: [1]"},
        {"/**": "protocol: 2", "rte_driver": "zeros: [1]"},
        {"/**/rte_driver": "protocol: 2", "legs": "zeros: [1]"},
    ],
    ids=str,
)
def test_a_section_that_misses_the_node_is_refused_with_the_key_meant(tmp_path, sections):
    with pytest.raises(InputError, match=r"p\.yaml, key .*write /\*\*/rte_driver") as refusal:
        check(tmp_path, sections)
    assert list(sections)[-1] in str(refusal.value)


@pytest.mark.parametrize(
    "sections",
    [
        *({key: "zeros: [1]"} for key in ("/**", "/**/rte_driver", "one/rte_driver", "/*/*")),
        {"lidar_driver": "port: a, baud_rate: 9600"},
        {"camera": "calibration_file: a, width: 3, use_sim_time: true"},
        {"/**/rte_planner": "goal_tolerance: 1", "/**/rte_rig": "port: a, zeros: [1]"},
        {"/one/rte_driver": "port: a", "/two/rte_driver": "port: b, zeros: [1]"},
    ],
    ids=str,
)
def test_a_shared_file_is_fine(tmp_path, sections):
    check(tmp_path, sections)


@pytest.mark.parametrize(
    "text",
    ["zeros: [1]", "/**: {zeros: [1]}", "a: {ros_parameters: {b: 1}}", "ros__parameters: {b: 1}"],
)
def test_a_file_of_another_shape_is_refused(tmp_path, text):
    (tmp_path / "p.yaml").write_text(text)
    with pytest.raises(InputError, match=r"p\.yaml.*ros__parameters"):
        parameter_files(["node", "--ros-args", "--params-file", str(tmp_path / "p.yaml")])


@pytest.mark.parametrize("word", ["--params-file", "-p", "calibration_file:=cal.yaml"])
def test_a_setting_outside_ros_args_is_refused(word):
    with pytest.raises(InputError, match="--ros-args"):
        parameter_files(["node", word, "x"])


def test_slips_for_a_calibration_parameter_are_told_from_other_names():
    for name in ("zeroes", "Zeros", "servo_id", "direction", "calibration", "calib", "legs.zeros"):
        assert misspelt_calibration(name, "x"), name
    assert misspelt_calibration("offsets", [0.0] * 18)
    for name in ("goal_tolerance", "repertoire_file", "map_file", "memory_file", "duration"):
        assert not misspelt_calibration(name, "x"), name


def test_a_launch_expands_the_home_folder_and_spares_an_including_files_names(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "p.yaml").write_text("/**: {ros__parameters: {seed: 1}}")
    files = checked_files({"planner_params": "~/p.yaml", "map": ""})
    assert files == {"planner_params": str(tmp_path / "p.yaml")}
    names = ["calibraton", "use_rviz", "lidar_params"]
    assert near_misses(names, ["calibration", "driver_params"]) == ["calibraton"]
