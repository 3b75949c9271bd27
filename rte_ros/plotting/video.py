"""A small GIF of a simulated mission, however long it lasts."""

from collections.abc import Callable
from io import BytesIO
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from rte_ros.errors import RteError
from rte_ros.files.writing import write_atomically
from rte_ros.plotting.saving import check_picture_path

Camera = Callable[[int, int], NDArray[np.uint8]]
"""Width and height in, an RGB or RGBA image out."""

FRAME_SECONDS = 0.08
COLOURS = 64


class Video:
    """Plays in real time while the mission fits into `most_frames`, and as a time-lapse after.

    Each time that it is full it drops every other frame and films half as often.
    """

    def __init__(
        self,
        path: str | Path,
        *,
        period: float,
        size: tuple[int, int] = (360, 270),
        most_frames: int = 240,
        caption: str = "",
    ) -> None:
        self.path = check_picture_path(path, (".gif",))
        self._size, self._caption = size, caption
        self._most_frames = most_frames
        self._steps_per_frame = max(1, round(FRAME_SECONDS / period))
        self._frame_seconds = self._steps_per_frame * period
        self._steps = 0
        self._frames: list[Image.Image] = []

    def offer(self, camera: Camera) -> None:
        """Call this at every step. The camera is used only when a frame is due."""
        step, self._steps = self._steps, self._steps + 1
        if step % self._steps_per_frame == 0 and len(self._frames) >= self._most_frames:
            del self._frames[1::2]
            self._steps_per_frame *= 2
        if step % self._steps_per_frame == 0:
            frame = Image.fromarray(np.array(camera(*self._size)[..., :3]))
            if self._caption:
                ImageDraw.Draw(frame).text((6, 4), self._caption, fill="black")
            self._frames.append(frame)

    def save(self) -> None:
        """Writes the GIF."""
        if not self._frames:
            raise RteError(f"{self.path}: the robot did not move, so there is nothing to film")
        palette = self._palette()
        first, *rest = (
            frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in self._frames
        )
        buffer = BytesIO()
        duration = round(1000 * self._frame_seconds)
        first.save(buffer, "GIF", save_all=True, append_images=rest, duration=duration, loop=0)
        write_atomically(self.path, buffer.getvalue())

    def _palette(self) -> Image.Image:
        """One for the whole film, so that colours do not flicker."""
        samples = self._frames[:: max(1, len(self._frames) // 8)]
        sheet = Image.fromarray(np.concatenate([np.asarray(frame) for frame in samples]))
        return sheet.quantize(COLOURS, method=Image.Quantize.FASTOCTREE)
