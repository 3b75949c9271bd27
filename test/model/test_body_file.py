import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from support.robots import BODY, HEXAPOD

from rte_ros.cli.main import main
from rte_ros.errors import InputError
from rte_ros.methods import make_pilot
from rte_ros.model.body_file import load_body
from rte_ros.model.profiles import hexapod_profile
from rte_ros.repertoire.files import load_repertoire, save_repertoire
from rte_ros.repertoire.table import Repertoire

SAMPLE = Path(__file__).parents[1] / "samples" / "body_v1.yaml"


def test_the_stored_sample_opens_whole():
    body = load_body(SAMPLE)
    assert (body.name, body.radius, body.servo) == ("long-legs", 0.36, BODY.servo)
    assert [link.length for link in body.legs[3].links] == pytest.approx([0.06, 0.13, 0.2])
    assert (body.mass, body.standing_height) == pytest.approx((2.495, 0.2125))
    assert body.joints == BODY.joints


def test_inspect_describes_a_body(capsys):
    assert main(["inspect", "--json", str(SAMPLE)]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["kind"], facts["name"], facts["mass"]) == ("body", "long-legs", 2.495)
    assert facts["fingerprint"] == load_body(SAMPLE).fingerprint


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ("format_version: 1", "format_version: 2", "upgrade rte_ros"),
        ("radius: 0.36", "radius: 360", "radius has 360, not a number from"),
        ("mass: 1.031", "mass: -1", "mass has -1"),
        ("gain: 5.0", "gain: high", "gain is 'high', not a number"),
        ("yaw: 0.3", "jaw: 0.3", "unknown key 'jaw'"),
        ("[0, 0.13, 0]", "[0, 0, 0]", "end has no length"),
        ("[0, 0.13, 0]", "[0, 0.13]", "end must be [x, y, z]"),
        ("limits: [-1.57", "limits: [1.57", "must enclose 0"),
        ("{id: 11, zero: 3.141592653589793}", "11", "servo must be a mapping"),
        ("{id: 11, zero: 3.141592653589793}", "{id: 11}", "the key 'zero' is missing"),
        ("id: 11,", "id: 11.5,", "id is 11.5, not a whole number"),
        ("id: 12,", "id: 11,", "two joints have the servo ID 11"),
        ("name: body_leg_1", "name: body_leg_0", "two joints have the name"),
        ("name: long-legs", "name:", "name is empty"),
        ("name: long-legs", "name: [long, legs]", "name must be text"),
    ],
)
def test_an_error_names_the_line_and_the_cause(tmp_path, right, wrong, cause):
    text, path = SAMPLE.read_text(), tmp_path / "body.yaml"
    path.write_text(text.replace(right, wrong, 1))
    with pytest.raises(InputError) as refusal:
        load_body(path)
    assert cause in refusal.value.cause
    line = text[: text.index(right)].count("\n") + 1
    assert (refusal.value.source, refusal.value.place) == (path, f"line {line}")


def test_a_body_whose_feet_point_up_is_refused(tmp_path):
    (tmp_path / "body.yaml").write_text(SAMPLE.read_text().replace("-0.2]", "0.2]"))
    with pytest.raises(InputError, match="cannot stand"):
        load_body(tmp_path / "body.yaml")


def test_the_fingerprint_follows_what_decides_the_walk():
    assert replace(BODY, name="other", radius=0.4).fingerprint == BODY.fingerprint
    assert replace(BODY, torso_mass=1.2).fingerprint != BODY.fingerprint


def test_a_repertoire_records_its_body_and_is_refused_for_another(tmp_path):
    gaits = {"parameters": np.full((1, 36), 0.5), "outcomes": np.array([[0.5, 0, 0]])}
    other = load_body(SAMPLE)
    for name, profile in (("ours", HEXAPOD), ("other", hexapod_profile(other))):
        save_repertoire(Repertoire(robot=profile, **gaits), tmp_path / f"{name}.yaml")
    assert load_repertoire(tmp_path / "ours.yaml").made_for == BODY.fingerprint
    assert load_repertoire(tmp_path / "other.yaml").made_for == other.fingerprint
    make_pilot("mcts", repertoire=tmp_path / "ours.yaml").close()
    with pytest.raises(InputError, match="made for another body than pexod"):
        make_pilot("mcts", repertoire=tmp_path / "other.yaml")
