"""The one check of a stored format's version."""

from rte_ros.errors import InputError
from rte_ros.files.numbers import number
from rte_ros.files.reading import shown


def check_version(value: object, newest: int, kind: str, key: str = "format_version") -> None:
    """Refuses all but 1 to `newest`, in quotes or not. `key` is what the file calls its version."""
    version = number(value, key)
    if version < 1 or not version.is_integer():
        raise InputError(f"{key} is {shown(value)}, not a whole number from 1 up")
    if version > newest:
        raise InputError(
            f"this {kind} file has format version {version:g}, newer than version {newest} "
            "that this rte_ros reads; upgrade rte_ros"
        )
