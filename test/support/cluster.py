import pytest
from distributed import Client


@pytest.fixture(scope="module")
def client():
    """A real Dask scheduler and worker in this process, which start at once."""
    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None}
    loopback = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with Client(
        processes=False, protocol="tcp", host="127.0.0.1", scheduler_kwargs=loopback, **options
    ) as local:
        yield local
