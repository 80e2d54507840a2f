"""Declares a schema, reads it, and migrates it. Run it on an empty graph: python example.py URL"""

import sys
from contextlib import closing

from gremlin_python.driver.driver_remote_connection import DriverRemoteConnection
from gremlin_python.driver.protocol import GremlinServerError
from gremlin_python.process.traversal import Direction
from trellis_client import __, traversal

url = sys.argv[1]
with closing(DriverRemoteConnection(url, "g")) as data, closing(DriverRemoteConnection(url, "schema")) as types:
    g, s = traversal(data), traversal(types)
    s.add_v_type("plant").property_type("name").constraint("type", "String").constraint("unique", True).iterate()
    s.add_e_type("helps").from_("plant").to("plant").iterate()
    s.edge_type("helps").edge_role("plant", Direction.OUT).constraint("maxCount", 3).iterate()
    g.add_v("plant").property("name", "bean").iterate()

    print("type:", g.V().has("name", "bean").type_().values("name").next())
    print("in use:", s.vertex_type().where(__.instances()).values("name").next())
    print("unique:", g.read_schema().vertex_types["plant"].properties["name"].constraints["unique"])

    file = g.store_schema().replace('"maxCount": 3', '"maxCount": 5')
    for change in g.plan_schema(file):
        print("plan:", change.subject, change.change)
    print("applied:", len(g.apply_schema(file)))

    try:
        g.add_v("plant").property("name", "bean").iterate()
    except GremlinServerError as error:
        print("refused:", error.status_attributes["code"])
