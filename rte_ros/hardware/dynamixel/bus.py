"""The Dynamixel SDK, wrapped once: requests go out at once, and replies are collected later.

The SDK builds, checks and unstuffs every packet. Its combined calls (`ping`, `read*TxRx`,
`write*TxRx`, the group classes) are not used. They spin for 34 ms on a silent servo, take an echo
for a servo, lose the error byte, crash on a short reply and give 0 for a failed read.
"""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dynamixel_sdk import (
    COMM_SUCCESS,
    INST_PING,
    INST_REBOOT,
    Protocol1PacketHandler,
    Protocol2PacketHandler,
)

from rte_ros.hardware.dynamixel.framing import BROADCAST, PREFIX_SIZE, first_frame
from rte_ros.hardware.dynamixel.port import Port, PortError
from rte_ros.hardware.dynamixel.tables import LAST_ID, RETURN_DELAY_UNIT, Block, Item

LONGEST_RETURN_DELAY = 254 * RETURN_DELAY_UNIT
REPLY_PATIENCE = 0.08
"""How long after leaving the servo a reply may take: five times the usual USB latency."""
_USB_FRAME = 0.001
_LONGEST_FRAME = 160
_UNUSED_ID = LAST_ID + 1
_REPLY_OVERHEAD = {1: 6, 2: 11}


class Reply(NamedTuple):
    """A status packet: who sent it, its error byte and its parameters."""

    servo_id: int
    error: int
    data: bytes


@dataclass
class ReplyCounts:
    """How many status packets came whole, or failed in each way."""

    good: int = 0
    lost: int = 0
    corrupt: int = 0
    short: int = 0
    echoed: int = 0


class _StuffingHandler(Protocol2PacketHandler):
    """The SDK's protocol 2.0 handler, with its byte stuffing mended."""

    def addStuffing(self, packet: list[int]) -> list[int]:
        """The SDK drops this method's result, and so would send the packet unstuffed."""
        packet[:] = super().addStuffing(packet)
        return packet


class Bus:
    """One protocol on one port, for one thread. Any call may raise `PortError`."""

    def __init__(self, port: Port, protocol: int, counts: ReplyCounts | None = None) -> None:
        self.port, self.protocol = port, protocol
        self.counts = counts or ReplyCounts()
        self._sdk = Protocol1PacketHandler() if protocol == 1 else _StuffingHandler()
        self._stream = bytearray()
        self._replying_until = 0.0
        self._echo_tried = protocol != 1

    @property
    def free_at(self) -> float:
        """When the line falls quiet. The adapter may hand the replies over much later."""
        return max(self._replying_until, self.port.sending_until, time.monotonic())

    def read_seconds(self, block: Block, return_delays: Sequence[float]) -> float:
        """How long a read of these servos holds the line."""
        request = 14 + 3 * len(return_delays)
        replies = len(return_delays) * (block.size + _REPLY_OVERHEAD[self.protocol])
        return self.port.wire_seconds(request + replies) + sum(return_delays) + _USB_FRAME

    def write(self, item: Item, values: Mapping[int, int]) -> None:
        """One sync write, by servo ID. It has no reply, so it works at any status return level."""
        if values:
            data = [byte for key, value in values.items() for byte in (key, *item.encode(value))]
            self._wait_for_line()
            self._check(
                self._sdk.syncWriteTxOnly(self.port, item.address, item.size, data, len(data))
            )

    def request(self, block: Block, return_delays: Mapping[int, float]) -> None:
        """Ask these servos, in this order, for a block."""
        ids = list(return_delays)
        self._wait_for_line()
        busy_until = self.free_at + self.read_seconds(block, list(return_delays.values()))
        if len(ids) == 1:
            result = self._sdk.readTx(self.port, ids[0], *block)
        elif self.protocol == 1:
            wanted = [byte for key in ids for byte in (block.size, key, block.address)]
            result = self._sdk.bulkReadTx(self.port, wanted, len(wanted))
        else:
            result = self._sdk.syncReadTx(self.port, *block, ids, len(ids), False)
        self._check(result)
        self._replying_until = busy_until

    def ping(self, servo_id: int) -> None:
        """Its reply, if any, comes through `replies`."""
        if not self._echo_tried:
            self._echo_tried = True
            self._instruct(_UNUSED_ID, INST_PING)
        self._instruct(servo_id, INST_PING)

    def reboot(self, servo_id: int) -> None:
        """Send the Reboot instruction, which clears a hardware error and the RAM area."""
        self._instruct(servo_id, INST_REBOOT)

    def all_answered(self) -> None:
        """Every reply that was asked for is in, so the line is free sooner than was allowed for."""
        self._replying_until = 0.0

    def replies(self, until: float) -> list[Reply]:
        """Sleep until bytes come, or until that time. Returns the sound replies among them."""
        self._stream += self.port.receive(until)
        replies = []
        while frame := first_frame(self._stream, self.protocol, _LONGEST_FRAME):
            used = len(frame)
            if self._take_echo(frame):
                self.counts.echoed += 1
            elif reply := self._decode(frame):
                replies.append(reply)
            else:
                self.counts.corrupt += 1
                used = 1
            del self._stream[:used]
        return replies

    def read(self, servo_id: int, block: Block, *, tries: int = 4) -> Reply | None:
        """Wait for one block. For tools only: the control loop never waits for a reply."""
        for _ in range(tries):
            self.request(block, {servo_id: LONGEST_RETURN_DELAY})
            deadline = self.free_at + REPLY_PATIENCE
            while time.monotonic() < deadline:
                for reply in self.replies(deadline):
                    if reply.servo_id == servo_id and len(reply.data) == block.size:
                        return reply
        return None

    def _take_echo(self, frame: bytes) -> bool:
        """On protocol 1, a servo with a voltage fault answers a ping with the ping's own bytes.

        So a ping is taken for an echo only once, and only behind an adapter that has echoed
        something else, such as the ping to an unused ID that goes first.
        """
        if frame not in self.port.sent:
            return False
        may_be_reply = self.protocol == 1 and frame[4] == INST_PING and frame[2] != _UNUSED_ID
        if may_be_reply and not self.port.echoes:
            return False
        self.port.echoes = True
        self.port.sent.remove(frame)
        return True

    def _decode(self, frame: bytes) -> Reply | None:
        self.port.frame = bytearray(frame)
        if self.protocol == 1:
            packet, result = self._sdk.rxPacket(self.port)
            if result == COMM_SUCCESS and len(packet) == len(frame):
                return Reply(packet[2], packet[4], bytes(packet[5:-1]))
        else:
            packet, result = self._sdk.rxPacket(self.port, False)
            if result == COMM_SUCCESS and packet[4] != BROADCAST:
                end = PREFIX_SIZE[2] + packet[5] + 256 * packet[6] - 2
                return Reply(packet[4], packet[8], bytes(packet[9:end]))
        return None

    def _instruct(self, servo_id: int, instruction: int) -> None:
        """Through `txPacket`, since the SDK's own calls wait, and refuse a reboot on protocol 1."""
        if self.protocol == 1:
            packet = [0, 0, servo_id, 2, instruction, 0]
        else:
            packet = [0, 0, 0, 0, servo_id, 3, 0, instruction, 0, 0]
        self._wait_for_line()
        busy_until = self.free_at + self.read_seconds(Block(0, 3), [LONGEST_RETURN_DELAY])
        self._check(self._sdk.txPacket(self.port, packet))
        self._replying_until = busy_until

    def _wait_for_line(self) -> None:
        # The line is half duplex: a packet sent while a servo replies would destroy both.
        if (wait := self._replying_until - time.monotonic()) > 0:
            time.sleep(wait)

    def _check(self, result: int) -> None:
        if result != COMM_SUCCESS:
            raise PortError(f"cannot send on {self.port.path}: {self._sdk.getTxRxResult(result)}")
