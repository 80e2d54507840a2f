"""Times the five hops and the scan in an engine that runs inside Python.

The engine's name is the argument, the task is JSON on standard input, and the
figures are JSON on standard output.
"""

import csv
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Count = Callable[[Any], int]
Figures = dict[str, Any]


def rows(path: str) -> list[list[str]]:
    with open(path, newline="") as file:
        return list(csv.reader(file))[1:]


def open_graphersal(task: Figures, figures: Figures) -> tuple[Count, Count]:
    import graphersal  # type: ignore[import-not-found]

    path = Path(task["Dir"], "large.graphml")
    with path.open("w") as out:
        out.write('<graphml><key id="labelV" for="node" attr.name="labelV" attr.type="string"/>')
        out.write('<key id="labelE" for="edge" attr.name="labelE" attr.type="string"/>')
        for key, owner, kind in [
            ("name", "node", "string"),
            ("age", "node", "int"),
            ("city", "node", "string"),
            ("since", "edge", "int"),
        ]:
            out.write(f'<key id="{key}" for="{owner}" attr.name="{key}" attr.type="{kind}"/>')
        out.write('<graph edgedefault="directed">\n')
        for number, label, name, age, city in rows(task["Nodes"]):
            out.write(f'<node id="{number}"><data key="labelV">{label}</data><data key="name">{name}</data>')
            out.write(f'<data key="age">{age}</data><data key="city">{city}</data></node>\n')
        for number, source, target, label, since in rows(task["Edges"]):
            out.write(f'<edge id="e{number}" source="{source}" target="{target}">')
            out.write(f'<data key="labelE">{label}</data><data key="since">{since}</data></edge>\n')
        out.write("</graph></graphml>")
    graph = graphersal.Graph.from_graphml(str(path))

    # It starts from the id, which spares it the look-up by name.
    def hops(name: str) -> int:
        return int(graph.query(f'g.V("{name[1:]}").repeat(__.out("follows")).times(5).dedup().count().next()'))

    def scan(age: int) -> int:
        return int(graph.query(f'g.V().hasLabel("person").has("age", P.gt({age})).count().next()'))

    return hops, scan


def open_ladybug(task: Figures, figures: Figures) -> tuple[Count, Count]:
    import ladybug  # type: ignore[import-not-found]

    path = Path(task["Dir"], "large.ladybug")
    nodes, edges = path.with_name("ladybug-nodes.csv"), path.with_name("ladybug-edges.csv")
    nodes.write_text("".join(f"{row[2]},{row[3]},{row[4]}\n" for row in rows(task["Nodes"])))
    edges.write_text("".join(f"p{row[1]},p{row[2]},{row[4]}\n" for row in rows(task["Edges"])))
    connection = ladybug.Connection(ladybug.Database(str(path)))
    began = time.perf_counter()
    connection.execute("CREATE NODE TABLE person(name STRING PRIMARY KEY, age INT32, city STRING)")
    connection.execute("CREATE REL TABLE follows(FROM person TO person, since INT32)")
    connection.execute(f"COPY person FROM '{nodes}' (header=false)")
    connection.execute(f"COPY follows FROM '{edges}' (header=false)")
    figures["Load"], figures["Disk"] = time.perf_counter() - began, path.stat().st_size

    def count(query: str) -> int:
        result: Any = connection.execute(query)
        return int(result.get_next()[0])

    def hops(name: str) -> int:
        step = "MATCH (a)-[:follows]->(b:person) WITH DISTINCT b AS a "
        return count(f"MATCH (a:person {{name: '{name}'}}) {step * 5} RETURN count(a)")

    def scan(age: int) -> int:
        return count(f"MATCH (p:person) WHERE p.age > {age} RETURN count(*)")

    return hops, scan


def mean_seconds(run: Count, arguments: list[Any], at_least: float) -> float:
    began, calls = time.perf_counter(), 0
    while calls == 0 or time.perf_counter() - began < at_least:
        for argument in arguments:
            run(argument)
        calls += len(arguments)
    return (time.perf_counter() - began) / calls


def main() -> None:
    task: Figures = json.load(sys.stdin)
    figures: Figures = {}
    hops, scan = {"graphersal": open_graphersal, "ladybug": open_ladybug}[sys.argv[1]](task, figures)
    figures["Answers"] = [hops(name) for name in task["Names"]] + [scan(age) for age in task["Ages"]]
    figures["Hops"] = mean_seconds(hops, task["Names"], task["Seconds"])
    figures["Scan"] = mean_seconds(scan, task["Ages"], task["Seconds"])
    json.dump(figures, sys.stdout)


main()
