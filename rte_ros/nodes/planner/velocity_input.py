"""The operator's velocity: `cmd_vel`, stamped or not."""

import logging
from collections.abc import Callable

from geometry_msgs.msg import Twist, TwistStamped

from rte_ros.errors import InputError
from rte_ros.navigation.stride.loop import VELOCITY_SECONDS
from rte_ros.nodes.common import qos
from rte_ros.nodes.common.base import RteNode

FASTEST = 50.0
"""In m/s or rad/s. A larger value is a mistake of units, or no number at all."""

_log = logging.getLogger(__name__)


class VelocityInput:
    """`follow` gets the speed ahead and the turn, in m/s and rad/s, if `able` says that it can."""

    def __init__(
        self, node: RteNode, *, able: Callable[[], bool], follow: Callable[[float, float], None]
    ) -> None:
        self._able, self._follow = able, follow
        self._said: set[str] = set()
        stamped = node.setting("enable_stamped_cmd_vel", False, "Whether it is a TwistStamped")
        node.subscribe(
            TwistStamped if stamped else Twist,
            "cmd_vel",
            lambda message: self._hear(message.twist if stamped else message),
            qos.SENSOR,
            max_age=VELOCITY_SECONDS,
        )

    def _hear(self, twist: Twist) -> None:
        ahead, left, turn = twist.linear.x, twist.linear.y, twist.angular.z
        if not self._able():
            self._say_once("cmd_vel is ignored: it needs method:=stride")
            return
        if not all(abs(value) <= FASTEST for value in (ahead, left, turn)):
            raise InputError(f"({ahead:g}, {left:g}, {turn:g}) is no velocity in m/s and rad/s")
        if left:
            self._say_once("cmd_vel's linear.y is ignored: these gaits do not walk sideways")
        self._follow(ahead, turn)

    def _say_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            _log.warning(text)
