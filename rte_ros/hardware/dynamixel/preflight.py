"""The check of the whole robot, before torque comes on and whenever a servo joins."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from rte_ros.hardware.dynamixel.doubts import SERVOS_PER_LEG, id_doubt, secondary_id_doubts
from rte_ros.hardware.dynamixel.joint import Joint
from rte_ros.hardware.dynamixel.servo import Servo


def bus_doubts(
    ids: Sequence[int], servos: Iterable[Servo], answering: Collection[int] | None
) -> list[str]:
    """Why a write to one of the joints' `ids` might reach another joint than is meant."""
    doubt = None if answering is None else id_doubt(ids, answering)
    secondary = {s.id: s.values["secondary_id"] for s in servos if "secondary_id" in s.values}
    return [*filter(None, [doubt]), *secondary_id_doubts(ids, secondary)]


def robot_doubts(
    joints: Sequence[Joint], strangers: Collection[Servo], answering: Collection[int] | None
) -> list[str]:
    """Every reason why no joint may move; empty if the robot may.

    `strangers` are the servos that drive no joint. With `answering` None, IDs are not doubted.
    A leg's worth of refused servos counts as damage, and more as a robot that is set up otherwise.
    """
    ids = [joint.servo.id for joint in joints]
    servos = [*(joint.servo for joint in joints), *strangers]
    doubts = bus_doubts(ids, servos, answering)
    refused = defaultdict(list)
    for joint in joints:
        if refusal := joint.refusal:
            refused[refusal].append(str(joint.servo.id))
    starting = all(joint.goal is None for joint in joints)
    if doubts or (starting and sum(map(len, refused.values())) > SERVOS_PER_LEG):
        doubts += [f"servo {', '.join(who)}: {why}" for why, who in refused.items()]
    return doubts
