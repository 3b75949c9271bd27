"""Loads a map of either kind."""

from rte_ros.errors import InputError
from rte_ros.files.reading import FilePath
from rte_ros.files.yaml_text import Document, read_document
from rte_ros.world.arena_file import arena_map
from rte_ros.world.grid import OccupancyMap

_NAV2_KEYS = {"image", "free_thresh", "occupied_thresh", "negate"}
_ARENA_KEYS = {"bounds", "circles", "polygons"}


def load_map(path: FilePath) -> OccupancyMap:
    """Nav2's map YAML with its image, or an arena YAML. Doubts are logged as warnings."""
    return map_from(read_document(path))


def is_map(document: Document) -> bool:
    """Whether it has a key of Nav2's map YAML or of an arena."""
    keys = document.value
    return isinstance(keys, dict) and not (_NAV2_KEYS | _ARENA_KEYS).isdisjoint(keys)


def map_from(document: Document) -> OccupancyMap:
    """As `load_map`, from YAML that is already parsed."""
    if not is_map(document):
        raise InputError(
            "not a map: it has neither Nav2's key 'image' nor an arena's key 'bounds'",
            source=document.source,
        )
    if _NAV2_KEYS & set(document.value):
        # Pillow is loaded only for maps that have an image.
        from rte_ros.world.nav2_file import nav2_map

        return nav2_map(document)
    return arena_map(document)
