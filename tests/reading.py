"""Files in memory, for the tests of the readers."""

import io

import ftdiam as fd


def read_text(content, name=None, **options):
    file = io.BytesIO(content if isinstance(content, bytes) else content.encode())
    file.name = name
    return fd.read(file, **options)


def edges_of(graph):
    return [graph.edge(id) for id in range(graph.n_edges)]
