"""Calls every method of the Python client, and prints a report. See checkTour."""

import json
import sys
from contextlib import closing
from pathlib import Path

from gremlin_python.driver.driver_remote_connection import DriverRemoteConnection
from gremlin_python.driver.protocol import GremlinServerError
from gremlin_python.process.traversal import Direction, T
from trellis_client import TrellisTraversalSource, __, traversal

url, folder, *methods = sys.argv[1:]


def instruction(s: TrellisTraversalSource, method: str) -> str:
    place, name, arity = method.split(":")
    start = {"source": s, "traversal": s.V(), "anonymous": __}[place]
    return " ".join(getattr(start, name)(*["x"] * int(arity)).bytecode.step_instructions[-1])


with closing(DriverRemoteConnection(url, "g")) as data, closing(DriverRemoteConnection(url, "schema")) as types:
    g, s = traversal(data), traversal(types)
    report: dict[str, object] = {"instructions": [instruction(s, method) for method in methods]}

    s.add_v_type("plant").property_type("name").constraint("type", "String").meta_property_type("since").iterate()
    s.vertex_type("plant").add_index("byName", "name").constraint("unique", True).iterate()
    s.add_e_type("helps").constraint("description", "x").from_(__.vertex_type("plant")).iterate()
    s.V().has("name", "helps").to("plant").constraint("description", None).iterate()
    s.edge_type().edge_role("plant", Direction.OUT).constraint("maxCount", 3).iterate()
    report["loaded"] = len(g.load_schema(Path(folder, "more.json").read_text()))
    report["schema"] = g.read_schema()
    report["roles"] = s.edge_type("helps").edge_role("plant").count().next()

    g.add_v("plant").property(T.id, 1).property("name", "bean").iterate()
    report["planned"] = g.plan_schema(Path(folder, "tighter.json").read_text(), merge=True)
    patient = g.with_("evaluationTimeout", 60000)
    report["related"] = patient.V().clone().map(__.has("name").type_()).instances().values("name").next()
    try:
        g.apply_schema('{"vertexTypes": 7}')
    except GremlinServerError as error:
        report["refused"] = "line 1" in str(error)

    tx = g.tx()
    inside = tx.begin()
    inside.V().drop().iterate()
    inside.apply_schema("{}", drop=True)
    report["inside"] = len(inside.read_schema().vertex_types)
    tx.rollback()
    report["after"] = len(g.read_schema().vertex_types)
    print(json.dumps(report, default=lambda value: value.name if isinstance(value, Direction) else vars(value)))
