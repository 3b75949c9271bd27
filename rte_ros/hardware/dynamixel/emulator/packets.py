"""A servo's side of both protocols. It shares no code with the SDK, so each checks the other."""

from enum import IntEnum
from typing import NamedTuple

from rte_ros.hardware.dynamixel.framing import HEADERS, PREFIX_SIZE

_STATUS = 0x55
_UNSTUFFED, _STUFFED = b"\xff\xff\xfd", b"\xff\xff\xfd\xfd"


class Instruction(IntEnum):
    """The manual's instruction codes, which both protocols share."""

    PING = 0x01
    READ = 0x02
    WRITE = 0x03
    REBOOT = 0x08
    SYNC_READ = 0x82
    SYNC_WRITE = 0x83
    BULK_READ = 0x92


class Request(NamedTuple):
    """An instruction packet, checked and unstuffed."""

    servo_id: int
    instruction: int
    parameters: bytes


def _crc_of_byte(byte: int) -> int:
    crc = byte << 8
    for _ in range(8):
        crc = (crc << 1 ^ 0x8005 if crc & 0x8000 else crc << 1) & 0xFFFF
    return crc


_CRC_TABLE = tuple(_crc_of_byte(byte) for byte in range(256))


def _check_bytes(protocol: int, packet: bytes) -> bytes:
    if protocol == 1:
        return bytes([~sum(packet[2:]) & 0xFF])
    crc = 0
    for byte in packet:
        crc = (crc << 8 & 0xFFFF) ^ _CRC_TABLE[crc >> 8 ^ byte]
    return crc.to_bytes(2, "little")


def decode_request(protocol: int, frame: bytes) -> Request | None:
    """None if the check fails. A protocol's number is also the size of its check."""
    packet, check = frame[:-protocol], frame[-protocol:]
    if _check_bytes(protocol, packet) != check:
        return None
    body = packet[PREFIX_SIZE[protocol] :]
    if protocol == 2:
        body = body.replace(_STUFFED, _UNSTUFFED)
    return Request(packet[len(HEADERS[protocol])], body[0], body[1:])


def encode_status(protocol: int, servo_id: int, error: int, data: bytes = b"") -> bytes:
    """A whole status packet, with its stuffing and its checksum or CRC."""
    body = bytes([error]) + data
    if protocol == 2:
        body = (bytes([_STATUS]) + body).replace(_UNSTUFFED, _STUFFED)
    length = (len(body) + protocol).to_bytes(protocol, "little")
    packet = HEADERS[protocol] + bytes([servo_id]) + length + body
    return packet + _check_bytes(protocol, packet)
