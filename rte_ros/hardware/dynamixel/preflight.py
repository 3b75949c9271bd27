"""The check of the whole robot, before torque comes on and whenever a servo joins."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from rte_ros.hardware.dynamixel.joint import Joint
from rte_ros.hardware.dynamixel.servo import Servo
from rte_ros.model.body import JOINT_KINDS

SERVOS_PER_LEG = len(JOINT_KINDS)


def bus_doubts(
    ids: Sequence[int], servos: Iterable[Servo], answering: Collection[int] | None
) -> list[str]:
    """Why a write to one of the joints' `ids` might reach another joint than is meant."""
    doubt = None if answering is None else id_doubt(ids, answering)
    return [*filter(None, [doubt])] + [
        f"servo {servo.id} has Secondary ID {other}, so it would obey that joint's goals;"
        " set its Secondary ID to 255"
        for servo in sorted(servos, key=lambda servo: servo.id)
        if (other := servo.values.get("secondary_id")) != servo.id and other in ids
    ]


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


def id_doubt(expected: Sequence[int], answering: Collection[int]) -> str | None:
    """Why these look like another robot's IDs. `expected` goes leg by leg.

    Damage takes whole legs or a few servos, and a camera adds one or two. Another numbering
    swaps many IDs for others, or leaves a gap in leg after leg.
    """
    missing, unexpected = set(expected) - set(answering), set(answering) - set(expected)
    legs = [expected[i : i + SERVOS_PER_LEG] for i in range(0, len(expected), SERVOS_PER_LEG)]
    gaps = [len(missing.intersection(leg)) for leg in legs]
    incomplete = sum(0 < gap < SERVOS_PER_LEG for gap in gaps)
    swapped = min(len(missing), len(unexpected)) >= SERVOS_PER_LEG
    scattered = incomplete >= 3 if unexpected else incomplete >= 4 and all(gaps)
    if not (swapped or scattered):
        return None
    return (
        f"the IDs look like another robot's (missing: {_listed(missing)}; unexpected:"
        f" {_listed(unexpected)}); give this robot's to `rte servos calibrate --ids`, or, if"
        " those that answer are the right joints, set check_ids to false (for calibrate, --any-ids)"
    )


def _listed(ids: Iterable[int]) -> str:
    return ", ".join(map(str, sorted(ids))) or "none"
