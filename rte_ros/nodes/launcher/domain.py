"""A ROS domain of one's own, on loopback, so that a demo or a test can never move a real robot."""

import os
import random
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from rte_ros.errors import RteError

DOMAINS = range(20, 102)
"""Above 101, DDS's ports would fall among Linux's ephemeral ones."""


def _first_port(domain: int) -> int:
    """Of the 250 that DDS sets aside for a domain."""
    return 7400 + 250 * domain


def _claim(claim: socket.socket, port: int) -> bool:
    try:
        claim.bind(("127.0.0.1", port))
    except OSError:
        return False
    return True


def _has_nodes(domain: int) -> bool:
    # Each process in a domain holds a discovery port: the 10th, the 12th and so on.
    for port in range(_first_port(domain) + 10, _first_port(domain) + 50, 2):
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            if not _claim(probe, port):
                return True
    return False


@contextmanager
def private_domain() -> Iterator[int]:
    """Choose a domain that nothing on this machine uses, and put it into the environment."""
    for domain in random.SystemRandom().sample(DOMAINS, len(DOMAINS)):
        # DDS never uses a domain's 6th port, so holding it is a lock that dies with the process.
        with socket.socket(type=socket.SOCK_DGRAM) as lock:
            if _claim(lock, _first_port(domain) + 5) and not _has_nodes(domain):
                with _environment(domain):
                    yield domain
                return
    raise RteError(f"every ROS domain from {DOMAINS[0]} to {DOMAINS[-1]} is in use")


@contextmanager
def _environment(domain: int) -> Iterator[None]:
    wanted = {
        "ROS_DOMAIN_ID": str(domain),
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
        "ROS_STATIC_PEERS": "",
        "ROS_DISCOVERY_SERVER": "",
    }
    before = {name: os.environ[name] for name in wanted if name in os.environ}
    os.environ.update(wanted)
    try:
        yield
    finally:
        for name in wanted:
            del os.environ[name]
        os.environ.update(before)
