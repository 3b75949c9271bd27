"""Keeps linear algebra on the calling thread."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

_controller = cache(ThreadpoolController)


@contextmanager
def one_thread() -> Iterator[None]:
    """On a busy computer, BLAS's own threads make these small products several times slower."""
    with _controller().limit(limits=1, user_api="blas"):
        yield
