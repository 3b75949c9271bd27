"""The shipped hexapod, as the tests know it."""

from rte_ros.model.body_file import default_body
from rte_ros.model.profiles import hexapod_profile

BODY = default_body()
HEXAPOD = hexapod_profile()
