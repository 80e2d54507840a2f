"""The driver's traversals and their source, with the schema's steps and services."""

from __future__ import annotations

import copy
from typing import Any

from gremlin_python.driver.remote_connection import RemoteConnection, RemoteStrategy
from gremlin_python.process import graph_traversal as stock
from gremlin_python.process.traversal import Bytecode, Direction, TraversalStrategies
from gremlin_python.structure.graph import Graph

from ._schema import Change, GraphSchema, read_change, read_file


class TrellisTraversal(stock.GraphTraversal):
    """A traversal that has the schema steps too."""

    def _step(self, name: str, *args: object) -> TrellisTraversal:
        self.bytecode.add_step(name, *args)
        return self

    def clone(self) -> TrellisTraversal:
        return TrellisTraversal(self.graph, self.traversal_strategies, copy.deepcopy(self.bytecode))

    def add_v_type(self, name: str) -> TrellisTraversal:
        """Declares a vertex type."""
        return self._step("addVType", name)

    def add_e_type(self, name: str) -> TrellisTraversal:
        """Declares an edge type. from_() and to() give it roles."""
        return self._step("addEType", name)

    def property_type(self, name: str) -> TrellisTraversal:
        """Yields a type's key, which it declares if need be."""
        return self._step("propertyType", name)

    def meta_property_type(self, name: str) -> TrellisTraversal:
        """Yields a key of a property type, which it declares if need be."""
        return self._step("metaPropertyType", name)

    def constraint(self, key: str, value: object) -> TrellisTraversal:
        """Sets a constraint, or with None removes it."""
        return self._step("constraint", key, value)

    def vertex_type(self, *names: str) -> TrellisTraversal:
        """Yields the vertex types with these names, or all."""
        return self._step("vertexType", *names)

    def edge_type(self, *names: str) -> TrellisTraversal:
        """Yields the edge types with these names, or all."""
        return self._step("edgeType", *names)

    def edge_role(self, vertex_type: object, direction: Direction | None = None) -> TrellisTraversal:
        """Yields an edge type's roles at a vertex type, which is given as itself, by name or by a traversal."""
        return self._step("edgeRole", vertex_type, *([] if direction is None else [direction]))

    def add_index(self, name: str, *keys: str) -> TrellisTraversal:
        """Builds an index on a type."""
        return self._step("addIndex", name, *keys)

    def type_(self) -> TrellisTraversal:
        """Moves from a vertex, edge or property to its type."""
        return self._step("type")

    def instances(self) -> TrellisTraversal:
        """Moves from a type or role to its vertices, edges or properties."""
        return self._step("instances")


class __(stock.__):
    """Starts anonymous traversals, with any step of TrellisTraversal."""

    graph_traversal = TrellisTraversal

    @classmethod
    def start(cls) -> TrellisTraversal:
        return TrellisTraversal(None, None, Bytecode())

    @classmethod
    def from_(cls, vertex_type: object) -> TrellisTraversal:
        return cls.start()._step("from", vertex_type)

    @classmethod
    def add_v_type(cls, name: str) -> TrellisTraversal:
        return cls.start().add_v_type(name)

    @classmethod
    def add_e_type(cls, name: str) -> TrellisTraversal:
        return cls.start().add_e_type(name)

    @classmethod
    def property_type(cls, name: str) -> TrellisTraversal:
        return cls.start().property_type(name)

    @classmethod
    def meta_property_type(cls, name: str) -> TrellisTraversal:
        return cls.start().meta_property_type(name)

    @classmethod
    def constraint(cls, key: str, value: object) -> TrellisTraversal:
        return cls.start().constraint(key, value)

    @classmethod
    def vertex_type(cls, *names: str) -> TrellisTraversal:
        return cls.start().vertex_type(*names)

    @classmethod
    def edge_type(cls, *names: str) -> TrellisTraversal:
        return cls.start().edge_type(*names)

    @classmethod
    def edge_role(cls, vertex_type: object, direction: Direction | None = None) -> TrellisTraversal:
        return cls.start().edge_role(vertex_type, direction)

    @classmethod
    def add_index(cls, name: str, *keys: str) -> TrellisTraversal:
        return cls.start().add_index(name, *keys)

    @classmethod
    def type_(cls) -> TrellisTraversal:
        return cls.start().type_()

    @classmethod
    def instances(cls) -> TrellisTraversal:
        return cls.start().instances()


class TrellisTraversalSource(stock.GraphTraversalSource):
    """The steps start on a schema's source, such as "schema". The other methods work on a graph's source too."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)  # type: ignore[no-untyped-call]
        self.graph_traversal = TrellisTraversal

    def _start(self) -> TrellisTraversal:
        return TrellisTraversal(self.graph, self.traversal_strategies, Bytecode(self.bytecode))

    def tx(self) -> stock.Transaction:
        """Returns a transaction whose begin() gives a TrellisTraversalSource."""
        return _Transaction(self, super().tx()._remote_connection)  # type: ignore[no-untyped-call]

    def add_v_type(self, name: str) -> TrellisTraversal:
        """Declares a vertex type."""
        return self._start().add_v_type(name)

    def add_e_type(self, name: str) -> TrellisTraversal:
        """Declares an edge type. from_() and to() give it roles."""
        return self._start().add_e_type(name)

    def property_type(self, name: str) -> TrellisTraversal:
        """Yields a graph-wide key, which it declares if need be."""
        return self._start().property_type(name)

    def vertex_type(self, *names: str) -> TrellisTraversal:
        """Yields the vertex types with these names, or all."""
        return self._start().vertex_type(*names)

    def edge_type(self, *names: str) -> TrellisTraversal:
        """Yields the edge types with these names, or all."""
        return self._start().edge_type(*names)

    def add_index(self, name: str, *keys: str) -> TrellisTraversal:
        """Builds an index on all labels."""
        return self._start().add_index(name, *keys)

    def read_schema(self) -> GraphSchema:
        """Returns the schema as it is now."""
        return read_file(self.store_schema())

    def store_schema(self) -> str:
        """Returns the text of the schema file."""
        return str(self.call("schema.store").next())

    def load_schema(self, file: str) -> list[Change]:
        """Merges the text of a schema file into the schema."""
        return self._changes("schema.load", schema=file)

    def plan_schema(self, file: str, *, drop: bool = False, merge: bool = False) -> list[Change]:
        """Lists the changes that apply_schema would make, with the stored data that stands in their way."""
        return self._changes("schema.plan", schema=file, drop=drop, merge=merge)

    def apply_schema(self, file: str, *, drop: bool = False, merge: bool = False) -> list[Change]:
        """Makes the schema equal to the text of a schema file, all or nothing.

        What the file leaves out is removed with drop, and kept with merge. With neither, such a file is refused.
        """
        return self._changes("schema.apply", schema=file, drop=drop, merge=merge)

    def _changes(self, service: str, **parameters: object) -> list[Change]:
        return [read_change(result) for result in self.call(service, parameters).to_list()]


class _Transaction(stock.Transaction):
    def begin(self) -> TrellisTraversalSource:
        g = super().begin()  # type: ignore[no-untyped-call]
        return TrellisTraversalSource(g.graph, g.traversal_strategies, g.bytecode)


def traversal(connection: RemoteConnection) -> TrellisTraversalSource:
    """Returns the source of a connection, which stays the caller's to close."""
    strategies = TraversalStrategies()
    strategies.add_strategies([RemoteStrategy(connection)])
    return TrellisTraversalSource(Graph(), strategies)
