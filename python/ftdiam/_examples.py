"""The networks that come with the package. Their credits are in data/NOTICE.md."""

from __future__ import annotations

import json
from importlib import resources

import numpy as np

from ._checks import one_of
from ._graph import Graph
from ._model import Parts, Rows
from ._model._rows import LON_LAT

EXAMPLES = ("geant", "abilene")


def example_file(name: str) -> bytes:
    return (resources.files("ftdiam") / "data" / f"{one_of(name, 'the example', EXAMPLES)}.json").read_bytes()


def example(name: str) -> Graph:
    """A real backbone, labelled by place, with lengths in km: `"geant"` (Europe, 2012) or `"abilene"` (USA).

    Both are from the Internet Topology Zoo (Knight et al., CC BY 4.0), with lengths from TopoHub (MIT).

    >>> example("geant")
    <ftdiam.Graph: 37 vertices, 58 edges, undirected>
    """
    network = json.loads(example_file(name))
    edges = ((edge["source"], edge["target"], edge["dist"]) for edge in network["edges"])
    graph = Graph(edges, vertices=[node["id"] for node in network["nodes"]])
    places = np.array([node["pos"] for node in network["nodes"]], dtype=np.float64)
    return Graph._of(Parts(graph._native, graph.labels, Rows(crs=LON_LAT, unit="km"), places))
