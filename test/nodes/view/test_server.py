"""Who is let in, and that no page holds up another. The server is the test's own, on loopback."""

import asyncio
import itertools
import re
from concurrent.futures import Future
from contextlib import closing
from http.client import HTTPConnection
from importlib.resources import files
from urllib.parse import urlsplit

import aiohttp
import pytest

from rte_ros.benchmarks.view import long_viewing, stuck_page
from rte_ros.errors import InputError
from rte_ros.nodes.view.server import PageServer

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture
def server():
    def obey(command):
        commands.append(command)
        (done := Future()).set_result("done")
        return done

    commands, counts = [], itertools.count()
    with closing(PageServer(lambda _: {"same": 1, "new": [next(counts)] * 20_000}, obey)) as server:
        server.commands, server.url = commands, urlsplit(server.address)
        yield server


def ask(server, path, query, headers=(), body=None):
    with closing(HTTPConnection(server.url.netloc, timeout=60)) as link:
        link.request("POST" if body else "GET", f"{path}?{query}", body, dict(headers))
        return link.getresponse().status


def statuses(server, query, **headers):
    return [
        ask(server, "/", query, headers),
        ask(server, "/frames", query, headers | UPGRADE),
        ask(server, "/command", query, headers, '{"do": "stop"}'),
    ]


def test_only_the_printed_address_from_its_own_page_gets_in(server):
    token, port = server.url.query, server.url.port
    assert server.url.hostname == "127.0.0.1"
    for query in ("", "token=", "token=%C3%A9%FF", token[:-1], f"{token}x"):
        assert statuses(server, query) == [403] * 3
    for origin in ("null", "", "http://other.invalid", f"http://127.0.0.1:{port + 1}"):
        assert statuses(server, token, Origin=origin) == [403] * 3
    for name in ("rebound.invalid", "127.0.0.1.rebound.invalid", "localhost.invalid"):
        host = f"{name}:{port}"
        assert statuses(server, token, Host=host, Origin=f"http://{host}") == [403] * 3
    assert not server.commands
    for host in (server.url.netloc, "localhost:9000"):  # The second is an SSH tunnel's.
        assert statuses(server, token, Host=host, Origin=f"http://{host}") == [200, 101, 200]
    assert server.commands == [{"do": "stop"}] * 2


def test_bad_requests_and_a_taken_port_are_refused(server):
    bodies = ["{", "[]", "[" * 4000, " " * 5000]
    answers = [ask(server, "/command", server.url.query, body=body) for body in bodies]
    assert answers == [400, 400, 400, 413]
    assert ask(server, "/../server.py", server.url.query) == 404
    with pytest.raises(InputError, match=f"{server.url.port}: cannot listen"):
        PageServer(dict, port=server.url.port)


def test_a_stuck_page_holds_up_nothing_and_only_news_is_sent(server):
    async def watch():
        address = server.address.replace("/?", "/frames?")
        async with aiohttp.ClientSession() as session, session.ws_connect(address) as page:
            return [await page.send_str("0") or await page.receive_json() for _ in range(300)]

    with stuck_page(server.address):
        frames = asyncio.run(watch())
        assert ask(server, "/command", server.url.query, body='{"do": "stop"}') == 200
    assert (set(frames[0]), set(frames[1])) == ({"same", "new"}, {"new"})
    # Once its socket is full, no frame is made for the stuck page.
    assert frames[-1]["new"][0] - frames[-21]["new"][0] == 20


def test_the_benchmarks_long_viewing_runs():
    assert 0 <= long_viewing(20)["memory_growth_mb"] < 100


def test_the_page_names_no_other_site_and_writes_no_markup():
    for file in (files("rte_ros.nodes.view") / "page").iterdir():
        assert not re.search(r"https?:|innerHTML|insertAdjacentHTML|eval\(", file.read_text()), file
