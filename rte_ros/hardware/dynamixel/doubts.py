"""Reasons not to power a servo, or a whole robot. Each names its cure; none touches the bus."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from rte_ros.hardware.dynamixel.tables import HOMING_OFFSET_RANGE, POSITION_MODE
from rte_ros.model.body import JOINT_KINDS

SERVOS_PER_LEG = len(JOINT_KINDS)


def setting_doubts(values: Mapping[str, int]) -> Iterator[str]:
    """The settings, by item name, under which a goal would not put the shaft where it says."""
    if (mode := values.get("operating_mode", POSITION_MODE)) != POSITION_MODE:
        yield f"not in position mode; set its Operating Mode to {POSITION_MODE}, not {mode}"
    if values.get("min_position", 0) >= values.get("max_position", 1):
        cause = "its position limits leave no travel"
        if "max_torque" in values:
            cause = "in wheel or multi-turn mode"
        yield f"{cause}; set its angle limits to the ends of its travel"
    if abs(offset := values.get("homing_offset", 0)) > HOMING_OFFSET_RANGE:
        yield (
            f"its Homing Offset of {offset} is beyond the ±{HOMING_OFFSET_RANGE} that position"
            " mode takes; set it to 0, then calibrate"
        )
    if values.get("torque_mode"):
        yield "its Torque Control Mode is on, so it ignores positions; switch it off and on again"
    for name, title in (
        ("max_torque", "Max Torque"),
        ("pwm_limit", "PWM Limit"),
        ("p_gain", "position P Gain"),
    ):
        if values.get(name) == 0:
            yield f"its {title} is 0, so it cannot hold a position; raise it"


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


def secondary_id_doubts(expected: Collection[int], secondary: Mapping[int, int]) -> Iterator[str]:
    """The servos that would obey another joint's goals. `secondary` is by each servo's own ID."""
    for servo_id, other in sorted(secondary.items()):
        if other != servo_id and other in expected:
            yield (
                f"servo {servo_id} has Secondary ID {other}, so it would obey that joint's goals;"
                " set its Secondary ID to 255"
            )


def _listed(ids: Iterable[int]) -> str:
    return ", ".join(map(str, sorted(ids))) or "none"
