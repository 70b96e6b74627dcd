"""Reading graph files, beside the readers of igraph and NetworkX."""

import gzip
import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import ftdiam as fd
import suite
from measure import median_time
from peers import NETWORKX
from tables import Table, duration, ratio
from workloads import file_of, has

Reader = Callable[[str], object]


def readers() -> dict[str, tuple[Reader | None, Reader | None]]:
    """How igraph and NetworkX read each network's file, where they can."""
    import igraph
    import networkx as nx

    return {
        "NY": (None, None),
        "FLA": (None, None),
        "CondMat": (igraph.Graph.Read_Ncol, lambda path: nx.read_edgelist(path, nodetype=int, create_using=nx.DiGraph)),
        "piedmont": (igraph.Graph.Read_GraphML, nx.read_graphml),
        "Kdl": (igraph.Graph.Read_GML, None),
    }


def plain_copy(path: Path, folder: str) -> str:
    """igraph takes neither gzip nor comments in an edge list, so all three get a file without them."""
    if path.suffixes != [".txt", ".gz"]:
        return str(shutil.copy(path, folder))
    copy = Path(folder, path.stem)
    with gzip.open(path, "rt") as lines:
        copy.write_text("".join(line for line in lines if not line.startswith("#")))
    return str(copy)


def row(path: str, peers: tuple[Reader | None, Reader | None]) -> list[str]:
    ours, graph = median_time(lambda: fd.read(path, directed=True if path.endswith(".txt") else None))
    cells = [Path(path).name, f"{graph.n_edges:,}", duration(ours)]
    for read in peers:
        if read is None:
            cells.append("-")
            continue
        seconds, theirs = median_time(lambda read=read: read(path))
        size = (theirs.vcount(), theirs.ecount()) if read is peers[0] else (len(theirs), theirs.size())
        assert size == (graph.n_vertices, graph.n_edges), path
        cells.append(f"{duration(seconds)} ({ratio(seconds / ours)})")
    return cells


def rows(data: Path) -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        for name, peers in readers().items():
            if has(data, name):
                yield row(plain_copy(file_of(data, name), folder), peers)


PARTS: suite.Parts = {"reading": [Table("Reading files", ["File", "Edges", "ftdiam", "igraph", NETWORKX], rows)]}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
