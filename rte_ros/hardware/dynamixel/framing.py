"""Where packets begin and end in a stream of bytes."""

BROADCAST = 0xFE
HEADERS = {1: b"\xff\xff", 2: b"\xff\xff\xfd\x00"}
PREFIX_SIZE = {1: 4, 2: 7}
"""Header, ID and length."""
_LEAST_BODY = {1: 2, 2: 3}


def first_frame(stream: bytearray, protocol: int, longest: int) -> bytes | None:
    """The first whole frame, unchecked, or None until it has all come.

    Noise before it is deleted from `stream`. The frame is not: if its check fails, the caller
    deletes only one byte, because a frame that was cut short has swallowed the start of the next.
    """
    header, prefix = HEADERS[protocol], PREFIX_SIZE[protocol]
    while (start := stream.find(header)) >= 0:
        del stream[:start]
        if len(stream) < prefix:
            return None
        body = int.from_bytes(stream[len(header) + 1 : prefix], "little")
        if stream[len(header)] <= BROADCAST and _LEAST_BODY[protocol] <= body <= longest - prefix:
            return bytes(stream[: prefix + body]) if len(stream) >= prefix + body else None
        del stream[0]
    del stream[: 1 - len(header)]
    return None
