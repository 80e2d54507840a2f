"""The data classes, and how they are read from what the server sends."""

import json
from dataclasses import dataclass
from typing import Any

from gremlin_python.process.traversal import Direction


@dataclass(frozen=True)
class _Definition:
    name: str
    constraints: dict[str, Any]
    properties: dict[str, "PropertyType"]
    indexes: dict[str, dict[str, Any]]


@dataclass(frozen=True)
class PropertyType(_Definition):
    """A key. Its data type is the constraint "type", and its properties are meta-properties."""


@dataclass(frozen=True)
class VertexType(_Definition):
    """A vertex label."""


@dataclass(frozen=True)
class EdgeRole:
    """A vertex type at one end of an edge type: OUT for from_(), and IN for to()."""

    edge_type: str
    vertex_type: str
    direction: Direction
    constraints: dict[str, Any]


@dataclass(frozen=True)
class EdgeType(_Definition):
    """An edge label. Its roles are those of from_() and then those of to(), each in the order of their names."""

    roles: list[EdgeRole]


@dataclass(frozen=True)
class GraphSchema:
    """A schema at one moment. Values are as the schema file has them.

    The settings are those that differ from their default. The properties and indexes are the graph-wide ones.
    """

    settings: dict[str, Any]
    vertex_types: dict[str, VertexType]
    edge_types: dict[str, EdgeType]
    properties: dict[str, PropertyType]
    indexes: dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Change:
    """One line of a plan. The action is add, change, rename or remove. Only a plan counts what is blocking."""

    text: str
    action: str
    subject: str
    change: str
    converted: int
    blocking: int
    examples: list[str]
    needs_drop: bool


def read_change(result: dict[str, Any]) -> Change:
    text, action, subject, change = (result[key] for key in ("text", "action", "subject", "change"))
    converted, blocking = int(result["converted"]), int(result["blocking"])
    return Change(text, action, subject, change, converted, blocking, result["examples"], result["needsDrop"])


def read_file(text: str) -> GraphSchema:
    file = json.loads(text)
    return GraphSchema(
        {key: value for key, value in _constraints(file).items() if key not in ("format", "vertexTypes", "edgeTypes")},
        {name: VertexType(name, *_parts(d)) for name, d in _section(file, "vertexTypes")},
        {name: EdgeType(name, *_parts(d), _roles(name, d)) for name, d in _section(file, "edgeTypes")},
        *_parts(file)[1:],
    )


_STRUCTURE = {"properties", "indexes", "from", "to", "constraints"}


def _section(owner: dict[str, Any], word: str) -> list[tuple[str, dict[str, Any]]]:
    """Spells out the file's short forms: roles that are just names, and a key that is just its type."""
    members = owner.get(word, {})
    if isinstance(members, list):
        return [(name, {}) for name in members]
    return [(name, {"type": d} if isinstance(d, str) else d) for name, d in members.items()]


def _constraints(definition: dict[str, Any]) -> dict[str, Any]:
    own = {key: value for key, value in definition.items() if key not in _STRUCTURE}
    return {**own, **definition.get("constraints", {})}


def _parts(definition: dict[str, Any]) -> tuple[dict[str, Any], dict[str, PropertyType], dict[str, dict[str, Any]]]:
    return (
        _constraints(definition),
        {name: PropertyType(name, *_parts(d)) for name, d in _section(definition, "properties")},
        {name: _constraints(d) for name, d in _section(definition, "indexes")},
    )


def _roles(edge_type: str, definition: dict[str, Any]) -> list[EdgeRole]:
    return [
        EdgeRole(edge_type, name, direction, _constraints(d))
        for end, direction in (("from", Direction.OUT), ("to", Direction.IN))
        for name, d in _section(definition, end)
    ]
