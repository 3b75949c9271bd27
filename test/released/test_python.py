"""The names of docs/python.md, what they return, and the Gymnasium environments."""

import dataclasses
import inspect
import shutil
from contextlib import closing
from enum import Enum
from types import SimpleNamespace

import gymnasium
import numpy as np
from released.record import SAMPLES, assert_kept

import rte_ros
import rte_ros.simulation.environments


def signature(function):
    words = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        word = str(each.replace(annotation=each.empty))
        words.append(f"{each.name}=<object>" if "=<" in word or " at 0x" in word else word)
    return {"signature": [word for word in words if word != "self"]}


def kind(value):
    """Only built-in types and arrays are named: our own classes may be renamed."""
    kinds = (bool, int, float, str, tuple, list, dict, np.ndarray)
    return next((each.__name__ for each in kinds if isinstance(value, each)), "object")


def members(thing):
    """The public methods and attributes of a class or of an instance."""
    fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
    found = {"includes": []}
    for name in sorted({*dir(thing), *(field.name for field in fields)}):
        if name.startswith("_") or hasattr(Exception, name) or hasattr(tuple, name):
            continue
        value = getattr(thing, name, None)
        if inspect.isfunction(value) or inspect.ismethod(value):
            found[f"{name}()"] = signature(value)
        elif inspect.isclass(thing) or value is None:
            found["includes"].append(name)
        else:
            found["includes"].append(f"{name}: {kind(value)}")
    return found


def described(thing):
    if not inspect.isclass(thing):
        return signature(thing)
    if issubclass(thing, Enum):
        return {"is_str": issubclass(thing, str), "values": {e.name: e.value for e in thing}}
    bases = [base for base in (tuple, Exception, ValueError) if issubclass(thing, base)]
    found = {"bases": {"includes": [base.__name__ for base in bases]}, "members": members(thing)}
    if issubclass(thing, tuple):
        found["unpacks_to"] = list(thing._fields)
    return found if thing is rte_ros.RteError else found | signature(thing)


def test_the_exported_names_stay():
    assert_kept("python", {name: described(getattr(rte_ros, name)) for name in rte_ros.__all__})
    assert issubclass(rte_ros.InputError, rte_ros.RteError)


def test_other_names_are_not_offered():
    assert not hasattr(rte_ros, "Hexapod")


def test_what_they_return_keeps_its_members(tmp_path):
    memory = shutil.copy(SAMPLES / "memory_v1.log", tmp_path)
    repertoire = rte_ros.load_repertoire(SAMPLES / "repertoire_v1.yaml")
    grid = rte_ros.load_map(SAMPLES / "arena_v1.yaml")
    robot = SimpleNamespace(walk=lambda parameters: None, stop=lambda kind: None)
    with closing(rte_ros.make_pilot(repertoire=repertoire, memory_file=memory)) as pilot:
        navigator = rte_ros.Navigator(pilot, robot)
        navigator.set_map(grid, 0.0)
        navigator.set_route([(1.0, 1.2)], 0.0)
        for step in range(100):
            navigator.on_robot_state(rte_ros.GaitState.IDLE, step / 50)
            navigator.on_pose(rte_ros.BodyPose(0.0, 1.2, 0.0), step / 50)
            if navigator.plan:
                break
        observation = pilot.memory.observations[0]
        things = {
            "GaitPlayer()": rte_ros.GaitPlayer(),
            "InputError()": rte_ros.InputError("a cause"),
            "load_map()": grid,
            "load_repertoire()": repertoire,
            "load_repertoire().robot": repertoire.robot,
            "make_pilot()": pilot,
            "make_pilot().memory": pilot.memory,
            "make_pilot().model.predict()": pilot.model.predict(),
            "Navigator()": navigator,
            "Navigator().plan": navigator.plan,
            "Navigator().status": navigator.status,
            "EpisodeReport.observation": observation,
        }
        found = {name: members(thing) for name, thing in things.items()}
    found["EpisodeReport.observation.ending"] = described(type(observation.ending))
    assert_kept("python_objects", found)


def environment(name):
    with gymnasium.make(name) as env:
        env.reset(seed=0)
        *_, info = env.step(np.zeros(env.action_space.shape, dtype=np.float32))
        actions, seen = env.action_space, env.observation_space
        return signature(type(env.unwrapped)) | {
            "max_episode_steps": env.spec.max_episode_steps,
            "action_space": f"{actions.shape} {actions.dtype}",
            "action_range": [float(actions.low.min()), float(actions.high.max())],
            "observation_space": f"{seen.shape} {seen.dtype}",
            "info": {"includes": sorted(info)},
        }


def test_the_environments_stay():
    module = rte_ros.simulation.environments
    found = {name: environment(name) for name in ("rte_ros/Hexapod-v0", "rte_ros/Wheeled-v0")}
    found["WaypointEnv"] = signature(module.WaypointEnv)
    for name in ("GOAL_REWARD", "CRASH_REWARD", "MOST_EPISODES"):
        found[name] = getattr(module, name)
    assert_kept("environments", found)
