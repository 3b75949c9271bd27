"""Frames by name. No TF is used, so all that the planner hears must be in the map's frame."""

from rte_ros.files.reading import shown

WORLD_FRAMES = ("", "map", "world")
"""Names that are taken for one frame."""


def frame_mismatch(what: str, frame: str, map_frame: str) -> str | None:
    """A warning if `what`, such as "poses", name another frame than the map does."""
    if frame in ("", map_frame) or {frame, map_frame} <= set(WORLD_FRAMES):
        return None
    return (
        f"the {what} are in the frame {shown(frame)} and the map is in {shown(map_frame)}. They "
        f"are taken as one frame; unless they coincide, publish the {what} in {shown(map_frame)}"
    )
