import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

from rte_ros.errors import InputError
from rte_ros.world.arenas import arena_named

HEXAPOD, WHEELED = (
    f"rte_ros.simulation.environments:rte_ros/{name}-v0" for name in ("Hexapod", "Wheeled")
)


@pytest.mark.parametrize(("name", "damage"), [(HEXAPOD, "remove:4"), (WHEELED, "wheel:left:0.5")])
def test_the_contract_holds(name, damage):
    with gymnasium.make(name, damage=damage, render_mode=None) as env:
        check_env(env.unwrapped)
        assert env.unwrapped.render() is None


@pytest.mark.parametrize("name", [HEXAPOD, WHEELED])
def test_a_frame_shows_the_robot_where_it_is(name):
    with gymnasium.make(name, render_mode="rgb_array") as env:
        (x, y, *_), _ = env.reset(seed=1)
        frame = env.render()
    assert (frame.shape, frame.dtype) == ((480, 480, 3), np.uint8)
    grid = arena_named("hexapod" if name == HEXAPOD else "wheeled").map
    column, row = np.array(grid.to_grid(x, y)) * 480 / max(grid.cells.shape)
    body = np.argwhere((frame == (0x00, 0x72, 0xB2)).all(axis=2))
    assert body.mean(axis=0) == pytest.approx([480 - row, column], abs=3)


def test_damage_changes_the_outcome_and_not_the_observation():
    with gymnasium.make(WHEELED) as sound, gymnasium.make(WHEELED, damage="wheel:left:0.5") as hurt:
        assert np.array_equal(sound.reset(seed=1)[0], hurt.reset(seed=1)[0])
        turns = [env.step(np.ones(2, np.float32))[4]["outcome"].yaw for env in (sound, hurt)]
    assert turns == pytest.approx([0, 1.25])


def test_a_contact_costs_what_the_paper_says():
    with gymnasium.make(WHEELED) as env:
        env.reset(seed=1)
        _, reward, terminated, _, info = env.step(-np.ones(2, np.float32))
    assert (reward, terminated, info["contact"]) == (-1000, False, True)


def test_another_robots_damage_is_refused():
    with pytest.raises(InputError, match="remove"):
        gymnasium.make(WHEELED, damage="remove:4")
