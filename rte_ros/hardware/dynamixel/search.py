"""Waiting for the first servo to answer, and finding out why none does."""

import itertools
from collections.abc import Iterator, Sequence

from rte_ros.hardware.dynamixel.bus import Bus
from rte_ros.hardware.dynamixel.doubts import id_doubt
from rte_ros.hardware.dynamixel.port import Port
from rte_ros.hardware.dynamixel.scan import EVERY_ID, ping_all, takes_baud_rate
from rte_ros.hardware.dynamixel.tables import BAUD_RATES

_SLOWEST_TRIED = 57_600
"""Slower rates cannot carry the goals, and trying one would hold the driver for too long."""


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
