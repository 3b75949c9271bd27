import ast
from importlib import import_module

import pytest

from rte_ros.errors import InputError
from rte_ros.files.resources import shipped
from rte_ros.nodes.launcher.launch_file import LaunchFile

SIM = shipped("launch/sim.launch.yaml")


@pytest.mark.parametrize("path", sorted(SIM.parent.glob("*.yaml")), ids=lambda path: path.name)
def test_each_shipped_file_starts_a_planner_and_a_robot_in_its_namespace(path):
    file = LaunchFile(path)
    needed = {argument.name: "x" for argument in file.arguments if argument.default is None}
    commands = file.commands(needed | {"namespace": "lab/one", "view": "True", "record": "a b"})
    names = {command.executable for command in commands}
    assert {"rte_planner", "rte_view", "rte_record"} <= names
    assert len(file.commands(needed)) == len(commands) - 2
    assert names & {"rte_sim", "rte_driver", "rte_player"}
    assert all("__ns:=/lab/one" in command.arguments for command in commands)
    assert all(argument.description for argument in file.arguments)


def test_what_the_checks_for_ros_2s_launch_import_from_us_exists():
    """The file itself needs `launch`, which has no wheel."""
    tree = ast.parse((SIM.parent / "checks.py").read_text())
    imports = [each for each in ast.walk(tree) if isinstance(each, ast.ImportFrom)]
    ours = [each for each in imports if each.module.startswith("rte_ros")]
    assert ours
    for each in ours:
        assert {alias.name for alias in each.names} <= set(dir(import_module(each.module)))


def test_a_value_stays_text_and_is_not_expanded_again():
    sim, _ = LaunchFile(SIM).commands({"map": 'my: "maps" #1/$(var speed).yaml'})
    assert 'map_file:="my: \\"maps\\" #1/$(var speed).yaml"' in sim.arguments


def test_a_misspelt_argument_is_named_with_the_likely_one():
    with pytest.raises(InputError, match=r"'damge'.*damage"):
        LaunchFile(SIM).commands({"damge": "remove:4"})


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("include: {file: other.yaml}", "'include'"),
        ("executable: {cmd: ls}", "'executable'"),
        ("node: {pkg: rviz2, exec: rviz2}", "'rviz2'"),
        ("node: {pkg: rte_ros, exec: ls}", "'ls'"),
        ("node: {pkg: rte_ros, exec: rte_sim, unless: 'false'}", "'unless'"),
        ("node: {pkg: rte_ros, exec: rte_sim, if: maybe}", "not true or false"),
        ("node: {pkg: rte_ros, exec: rte_sim, name: $(eval 1)}", "substitution"),
        ("node: {pkg: rte_ros, exec: rte_sim, name: $(var $(var a))}", "substitution"),
        ("node: {pkg: rte_ros, exec: rte_sim, name: $(var a)}", "names no argument"),
        ("node: {pkg: rte_ros, exec: rte_sim, param: 3}", "list"),
        ("node: {pkg: rte_ros}", "lacks `exec`"),
        ("arg: {name: port}", "port:=VALUE"),
        ("7", "mapping"),
    ],
)
def test_what_the_runner_does_not_know_is_refused(tmp_path, entry, cause):
    path = tmp_path / "my.launch.yaml"
    path.write_text(f"launch:\n  - {entry}\n")
    with pytest.raises(InputError, match=rf"my\.launch\.yaml, .*{cause}"):
        LaunchFile(path).commands({})
