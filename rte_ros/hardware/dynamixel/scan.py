"""Finding servos when their baud rate, protocol or IDs are not known, or why none answers."""

import itertools
import time
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from rte_ros.hardware.dynamixel.bus import REPLY_PATIENCE, Bus
from rte_ros.hardware.dynamixel.port import Port, PortError
from rte_ros.hardware.dynamixel.preflight import id_doubt
from rte_ros.hardware.dynamixel.servo import Servo
from rte_ros.hardware.dynamixel.tables import BAUD_RATES, IDENTITY, LAST_ID

FACTORY_ID = 1
EVERY_ID = range(LAST_ID + 1)
_SLOWEST_TRIED = 57_600
"""Slower rates cannot carry the goals, and trying one would hold the driver for too long."""


class Sighting(NamedTuple):
    """A servo that answered, with the baud rate and protocol at which it did."""

    baud_rate: int
    protocol: int
    servo: Servo


def ping_all(bus: Bus, ids: Collection[int]) -> set[int]:
    """The IDs that answer. The pings follow each other without waiting for replies."""
    heard: set[int] = set()

    def listen(until: float) -> None:
        while time.monotonic() < until and not heard.issuperset(ids):
            heard.update(reply.servo_id for reply in bus.replies(until))

    for servo_id in ids:
        bus.ping(servo_id)
        listen(bus.free_at)
    listen(bus.free_at + REPLY_PATIENCE)
    return heard.intersection(ids)


def describe(bus: Bus, servo_id: int) -> Servo:
    """Read the model, settings and state of a servo that has answered a ping."""
    servo = Servo(servo_id)
    while not servo.described and (reply := bus.read(servo_id, servo.wanted)):
        servo.take(reply, time.monotonic())
    return servo


def takes_baud_rate(port: Port, baud_rate: int) -> bool:
    """Switch to that rate if the adapter can."""
    earlier = port.baudrate
    try:
        port.set_baud_rate(baud_rate)
    except PortError:
        port.set_baud_rate(earlier)
        return False
    return True


def scan(
    port: Port,
    expected: Collection[int],
    *,
    baud_rates: Sequence[int] = BAUD_RATES,
    protocols: Sequence[int] = (1, 2),
    thorough: bool = False,
) -> Iterator[Sighting]:
    """Every servo that answers. Nothing is written to any.

    Unless `thorough`, all 253 IDs are tried only where an expected one or ID 1 answers.
    """
    for baud_rate in baud_rates:
        if not takes_baud_rate(port, baud_rate):
            continue
        for protocol in protocols:
            bus = Bus(port, protocol)
            ids = ping_all(bus, sorted({FACTORY_ID, *expected}))
            if ids or thorough:
                ids |= ping_all(bus, EVERY_ID)
                # One lost reply must not send the user looking for a broken cable.
                ids |= {key for key in expected if key not in ids and bus.read(key, IDENTITY)}
            for servo_id in sorted(ids):
                yield Sighting(baud_rate, protocol, describe(bus, servo_id))


def search(port: Port, ids: Sequence[int], protocol: int | None) -> Iterator[int | str]:
    """Yields why nothing answers, once a round, and at last the protocol on which most servos do.

    Each round also pings at one other baud rate, so that a wrong one can be named. Now and then
    it pings every ID, so that another robot's can be.
    """
    baud_rate = port.baudrate
    others = [rate for rate in BAUD_RATES if rate != baud_rate and rate >= _SLOWEST_TRIED]
    trouble = (
        f"no servo answers on {port.path} at {baud_rate} baud; check their power, the cable and"
        " the baud rate, or stop the driver and run `rte servos scan`"
    )
    for other_rate in itertools.cycle(others):
        answers = count_answers(port, ids)
        best = protocol or max(answers, key=answers.__getitem__)
        if answers[best]:
            yield best
            return
        if any(answers.values()):
            yield f"the servos speak protocol {3 - best}, not {best}; set protocol to {3 - best}"
            continue
        yield trouble
        if takes_baud_rate(port, other_rate):
            if any(count_answers(port, ids).values()):
                trouble = (
                    f"the servos on {port.path} answer at {other_rate} baud, not {baud_rate};"
                    f" set baud_rate to {other_rate}, or change the servos' baud rate"
                )
            port.set_baud_rate(baud_rate)
        if other_rate == others[2]:
            for each in (1, 2):
                yield trouble
                heard = ping_all(Bus(port, each), EVERY_ID)
                if heard.isdisjoint(ids) and (doubt := id_doubt(ids, heard)):
                    trouble = doubt


def count_answers(
    port: Port, ids: Sequence[int], protocols: Sequence[int] = (1, 2)
) -> dict[int, int]:
    """How many of these IDs answer a ping, by protocol."""
    return {protocol: len(ping_all(Bus(port, protocol), ids)) for protocol in protocols}
