"""Reading graph files, beside the readers of igraph and NetworkX."""

import gzip
import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import igraph
import networkx as nx

import ftdiam as fd
from workloads import arguments, duration, print_table, ratio, timed

Reader = Callable[[str], object]

# The file, and how igraph and NetworkX read it, where they can.
FILES: list[tuple[str, Reader | None, Reader | None]] = [
    ("road/dimacs/USA-road-d.NY.gr.gz", None, None),
    ("road/pace/FLA.gr.xz", None, None),
    (
        "smallworld/CA-CondMat.txt.gz",
        igraph.Graph.Read_Ncol,
        lambda path: nx.read_edgelist(path, nodetype=int, create_using=nx.DiGraph),
    ),
    ("road/osmnx/piedmont.graphml", igraph.Graph.Read_GraphML, nx.read_graphml),
    ("isp/topology-zoo/Kdl.gml", igraph.Graph.Read_GML, None),
]


def best_of_three(work: Callable[[], object]) -> tuple[float, object]:
    return min((timed(work) for _ in range(3)), key=lambda run: run[0])


def plain_copy(path: Path, folder: str) -> str:
    """igraph takes neither gzip nor comments in an edge list, so all three get a file without them."""
    if path.suffixes != [".txt", ".gz"]:
        return str(shutil.copy(path, folder))
    copy = Path(folder, path.stem)
    with gzip.open(path, "rt") as lines:
        copy.write_text("".join(line for line in lines if not line.startswith("#")))
    return str(copy)


def rows(data: Path, folder: str) -> Iterator[list[str]]:
    for name, *peers in FILES:
        path = plain_copy(data / name, folder)
        directed = True if path.endswith(".txt") else None
        ours, graph = best_of_three(lambda path=path, directed=directed: fd.read(path, directed=directed))
        row = [Path(path).name, f"{graph.n_edges:,}", duration(ours)]
        for read in peers:
            if read is None:
                row.append("-")
                continue
            seconds, theirs = best_of_three(lambda read=read, path=path: read(path))
            size = (theirs.vcount(), theirs.ecount()) if read is peers[0] else (len(theirs), theirs.size())
            assert size == (graph.n_vertices, graph.n_edges), name
            row.append(f"{duration(seconds)} ({ratio(seconds / ours)})")
        yield row


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        header = ["File", "Edges", "ftdiam", "igraph", "NetworkX"]
        print_table("Reading files", header, rows(arguments(__doc__).data, scratch))
