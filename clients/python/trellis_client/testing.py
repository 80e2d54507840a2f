"""A pytest plugin, which is active once the package is installed.

A test that takes the fixture trellis_server gets an empty server of its own, in memory on a free port of loopback.
"""

import os
import re
import shutil
import subprocess
import threading
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import pytest
from gremlin_python.driver.driver_remote_connection import DriverRemoteConnection

from ._traversal import TrellisTraversalSource, traversal

__all__ = ["Server", "trellis_server"]

_PATIENCE = 120  # seconds for the server to start, with its scripts


@dataclass(frozen=True)
class Server:
    """A running server, with sources for the graph g and for its schema."""

    url: str
    g: TrellisTraversalSource
    schema: TrellisTraversalSource


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "trellis(*flags): more flags of `trellis serve` for the fixture trellis_server")


@pytest.fixture
def trellis_server(request: pytest.FixtureRequest, tmp_path_factory: pytest.TempPathFactory) -> Iterator[Server]:
    """A throwaway Trellis server, which ends with the test."""
    # The nearest mark comes last, so that its flags win.
    marks = reversed(list(request.node.iter_markers("trellis")))
    flags = [str(flag) for mark in marks for flag in mark.args]
    with ExitStack() as cleanup:
        url = _serve(flags, tmp_path_factory.mktemp("trellis") / "server.log", cleanup)

        def connect(source: str) -> TrellisTraversalSource:
            connection = DriverRemoteConnection(url, source)
            cleanup.callback(connection.close)
            return traversal(connection)

        yield Server(url, connect("g"), connect("schema"))


def _serve(flags: list[str], log: Path, cleanup: ExitStack) -> str:
    name = os.environ.get("TRELLIS_TEST_BINARY") or "trellis"
    binary = shutil.which(name)
    if binary is None:
        pytest.fail(f"cannot run {name}: put trellis on PATH, or its path in TRELLIS_TEST_BINARY", pytrace=False)
    # Every flag has a variable, and those set for a real server must not reach this one.
    environment = {key: value for key, value in os.environ.items() if not key.startswith("TRELLIS_")}
    command = [binary, "serve", "--memory", "--listen", "127.0.0.1:0", *flags]
    with log.open("wb") as stderr:
        server = subprocess.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=stderr, encoding="utf-8"
        )
    cleanup.enter_context(server)
    cleanup.callback(server.kill)
    deadline = threading.Timer(_PATIENCE, server.kill)
    deadline.start()
    try:
        for line in server.stdout or ():
            if found := re.match(r"listening on (\S+)", line):
                return found[1]
    finally:
        deadline.cancel()
    pytest.fail(f"the server did not start:\n{log.read_text(encoding='utf-8', errors='replace')}", pytrace=False)
