"""Adds Trellis's schema to gremlinpython: its steps as methods, its file, and data classes.

The server checks every step and every file. This package only names them.
"""

from ._schema import Change, EdgeRole, EdgeType, GraphSchema, PropertyType, VertexType
from ._traversal import TrellisTraversal, TrellisTraversalSource, __, traversal

__all__ = [
    "Change",
    "EdgeRole",
    "EdgeType",
    "GraphSchema",
    "PropertyType",
    "TrellisTraversal",
    "TrellisTraversalSource",
    "VertexType",
    "__",
    "traversal",
]
