"""The story, told by gremlinpython. Usage: story.py URL VERSION FORMAT."""

import importlib.metadata
import logging
import sys
import uuid
from collections.abc import Callable
from contextlib import ExitStack
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any

from gremlin_python import statics
from gremlin_python.driver import serializer
from gremlin_python.driver.client import Client
from gremlin_python.driver.driver_remote_connection import DriverRemoteConnection
from gremlin_python.driver.protocol import GremlinServerError
from gremlin_python.process.anonymous_traversal import traversal
from gremlin_python.process.graph_traversal import __
from gremlin_python.process.strategies import ReadOnlyStrategy
from gremlin_python.process.traversal import Bindings, P, TextP

URL, VERSION, FORMAT = sys.argv[1:]
SERIALIZER = {
    "graphbinary": serializer.GraphBinarySerializersV1,
    "graphson3": serializer.GraphSONSerializersV3d0,
    "graphson2": serializer.GraphSONSerializersV2d0,
}[FORMAT]
connections = ExitStack()
sys.tracebacklimit = 5


def options(password: str = "open: sesame") -> dict[str, Any]:
    # With one socket, a result that broke it would fail all that follows.
    return {"username": "ada", "password": password, "message_serializer": SERIALIZER(), "pool_size": 1}


def source(url: str = URL, **changes: str) -> Any:
    remote = DriverRemoteConnection(url, "g", **options(**changes))
    connections.callback(remote.close)
    return traversal().with_remote(remote) if VERSION < "3.8" else traversal().with_(remote)


def scripts(**more: str) -> Callable[..., Any]:
    client = Client(URL, "g", **options(), **more)
    connections.callback(client.close)
    return lambda *request: client.submit(*request).all().result()


def same(got: object, want: object) -> None:
    assert got == want, f"got {got!r}, want {want!r}"


def refused(action: Callable[[], object], status: int, code: str | None, text: str) -> None:
    try:
        action()
    except GremlinServerError as error:
        same((error.status_code, error.status_attributes.get("code")), (status, code))
        assert text in str(error), str(error)
    else:
        raise AssertionError(f"nothing was refused with {text}")


def write(g: Any) -> None:
    ada = g.add_v("person").property("name", "ada").next()
    g.add_v("person").property("name", "bob").add_e("knows").from_(ada).property("since", 1990).iterate()
    same(g.V(ada).out().values("name").to_list(), ["bob"])
    same(g.V().has("name", P.within(["ada", "eve"]).and_(TextP.containing("d"))).count().next(), 1)
    if VERSION >= "3.7":
        same([p.value for p in g.V(ada).next().properties], ["ada"])
        assert not g.with_("materializeProperties", "tokens").V(ada).next().properties


def values(g: Any) -> None:
    moment = datetime(2024, 2, 29, 1, 2, 3, 4000)
    cases: list[object] = [
        *["", "é😀", True, -3, statics.long(2**60), 0.1, float("inf"), uuid.uuid4(), statics.SingleChar("x")],
        *[statics.SingleByte(7), statics.bigint(0), statics.bigint(-(2**80)), statics.short(-2)],
        *[timedelta(seconds=90), statics.timestamp(1700000000.5), ["a", 1, [2]], {"k": {"n": 1}}],
    ]
    if FORMAT == "graphbinary":
        cases.append(b"\x00\xff")
    if FORMAT != "graphson2":
        cases += [{1, "a"}, {1: "one"}]
    cases.append(moment.replace(tzinfo=timezone(timedelta(hours=1))) if VERSION >= "3.8" else moment)
    for value in cases:
        vertex = g.add_v("value").property("x", value).next()
        same(g.V(vertex).values("x").next(), value)
    decimal = g.add_v("value").property("x", statics.BigDecimal(2, 125)).values("x").next()
    same((decimal.scale, decimal.unscaled_value), (2, 125))
    same(g.inject(None).to_list(), [None])


def paths(g: Any) -> None:
    path = g.V().has("name", "ada").as_("a").out_e().in_v().values("name").path().next()
    same((path["a"].label, path[1].label, path[1].inV, path[3]), ("person", "knows", path[2], "bob"))


def many(g: Any) -> None:
    g.inject(list(range(5000))).unfold().as_("n").add_v("number").property("n", __.select("n")).iterate()
    same(g.V().has_label("number").values("n").order().to_list(), list(range(5000)))
    same(g.V().has_label("number").label().barrier().to_list(), ["number"] * 5000)


def bindings(g: Any, submit: Callable[..., Any]) -> None:
    same(submit("g.V().has('name', who).out().values('name')", {"who": "ada"}), ["bob"])
    same(g.V().has("name", Bindings.of("who", "bob")).count().next(), 1)


def session() -> None:
    submit = scripts(session=str(uuid.uuid4()))
    submit("x = 20")
    same(submit("x + 22"), [42])


def transactions(g: Any) -> None:
    for label, kept in [("kept", 1), ("dropped", 0)]:
        tx = g.tx()
        inside = tx.begin()
        inside.add_v(label).iterate()
        same((inside.V().has_label(label).count().next(), g.V().has_label(label).count().next()), (1, 0))
        (tx.commit if kept else tx.rollback)()
        same(g.V().has_label(label).count().next(), kept)


def errors(g: Any, submit: Callable[..., Any]) -> None:
    refused(lambda: submit("g.V().nope()"), 597, "unsupported", "nope")
    refused(lambda: g.add_v("dropped").fail("on purpose").iterate(), 595, "fail", "on purpose")
    refused(lambda: g.with_strategies(ReadOnlyStrategy()).add_v().iterate(), 500, "verification", "read only")
    endless = g.with_("evaluationTimeout", 20).inject(1).repeat(__.math("_ + 1")).until(__.is_(0))
    refused(endless.iterate, 598, "limit.time", "20 ms")
    same(g.inject(1).next(), 1)


def awkward(submit: Callable[..., Any]) -> None:
    for script in Path("awkward.txt").read_text(encoding="utf-8").splitlines():
        print(script, flush=True)
        same(len(submit(script)), 1)
    same(submit("[-1b, '€' as char, -255N]"), [-1, "€", -255])
    same(submit("[datetime('2020-01-02T03:04:05Z')]")[0].replace(tzinfo=None), datetime(2020, 1, 2, 3, 4, 5))


def http() -> None:
    url = URL.replace("ws:", "http:").removesuffix("gremlin")  # aiohttp wants a final slash
    g = source(url)
    same(g.V().has_label("person").label().barrier().to_list(), ["person", "person"])
    refused(lambda: g.inject(1).fail("on purpose").iterate(), 500, None, "on purpose")
    refused(lambda: source(url, password="wrong").V().next(), 401, None, "password")


def schema(g: Any) -> None:
    size = g.call("schema.addVType", {"name": "city"}).call("schema.propertyType", {"name": "size"})
    size.call("schema.constraint", {"key": "type", "value": "Integer"}).iterate()
    same(g.call("schema.vertexType", {"name": "city"}).out("hasProperty").values("type").to_list(), ["Integer"])
    refused(lambda: g.add_v("city").property("size", "big").iterate(), 500, "schema.type", "city.size")
    g.add_v("city").property("size", 3).iterate()


def main() -> None:
    same(importlib.metadata.version("gremlinpython"), VERSION)
    logging.disable()
    refused(lambda: source(password="wrong").V().next(), 401, "unauthenticated", "password")
    g, submit = source(), scripts()
    write(g)
    values(g)
    paths(g)
    many(g)
    bindings(g, submit)
    session()
    transactions(g)
    errors(g, submit)
    awkward(submit)
    http()
    schema(g)


with connections:
    main()
