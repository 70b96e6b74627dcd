"""Published files, against the counts in the SOURCES.md beside them."""

import math
import re

import pytest

import ftdiam as fd
from reading import edges_of

NEEDS_HOPS = {
    "as-caida20071105.txt.gz": "length '-1'.*count hops",
    "LFAT5.mtx": "length '-94.2528'",
    "test.graphml": "has no 'weight'",
}
NO_GRAPHS = {"USA-road-d.NY.co.gz": "coordinates", "cal.cnode": "cannot tell the two ends"}
MIRRORED = {"comments.edgelist": 10}


@pytest.mark.filterwarnings("ignore:.*hops are counted")
def test_every_file_has_its_published_counts(data):
    text = (data / "SOURCES.md").read_text(encoding="utf-8").partition("\n## ")[0]
    rows = [[cell.strip(" `") for cell in row.split("|")[1:7]] for row in re.findall(r"^\| `.*", text, re.MULTILINE)]
    assert len(rows) > 40
    for name, format, vertices, edges, directed, weights in rows:
        path = data / name
        options = {"directed": True} if directed == "yes" and format not in ("TNTP", "GraphML", "GML") else {}
        if cause := (NEEDS_HOPS | NO_GRAPHS).get(path.name):
            with pytest.raises(fd.FormatError, match=cause):
                fd.read(path)
            options["weight"] = None
        if path.name in NO_GRAPHS:
            continue
        graph = fd.read(path, **options)
        n_edges = MIRRORED.get(path.name, int(edges.replace(",", "")))
        found = graph.n_vertices, graph.n_edges, graph.directed
        assert found == (int(vertices.replace(",", "")), n_edges, directed == "yes"), name

        lengths, span = graph.to_arrays()[2], re.match(r"(?:length |dist )?([\d.]+) to ([\d.]+)", weights)
        if span and path.name not in NEEDS_HOPS:
            assert [lengths.min(), lengths.max()] == pytest.approx(list(map(float, span.groups())), rel=1e-3), name
        else:
            assert (lengths == 1).all(), name


@pytest.mark.parametrize(
    ("name", "options", "n_edges"),
    [
        ("road/dimacs/USA-road-d.NY.gr.gz", {"directed": False}, 733_846 // 2),
        ("smallworld/as-caida20071105.txt.gz", {"weight": None}, 106_762 // 2),
        ("smallworld/CA-CondMat.txt.gz", {}, (186_936 - 58) // 2 + 58),
        ("isp/rocketfuel/1221/latencies.intra", {}, 306 // 2),
        ("formats/csv/SiouxFalls_net.csv", {"weight": "a0"}, 76 // 2),
        ("road/cedge/cal.cedge", {"source": 1, "target": 2, "weight": 3}, 21_693),
    ],
)
def test_roads_listed_from_both_ends_are_one_edge(data, name, options, n_edges):
    assert fd.read(data / name, **options).n_edges == n_edges


def test_one_network_in_three_formats(data):
    gml, graphml = (fd.read(data / f"isp/topology-zoo/Abilene.{kind}", weight="geo") for kind in ("gml", "graphml"))
    assert edges_of(gml) == edges_of(graphml)
    topohub = fd.read(data / "isp/topohub/topozoo-Abilene.json")
    for u, v, length in edges_of(gml):
        names = (gml.labels._alias(gml.index(end)) for end in (u, v))
        assert topohub.edge(*topohub.edge_ids(*names))[2] == pytest.approx(length, rel=5e-3)


@pytest.mark.filterwarnings("error::UserWarning")
def test_gmns_links_have_their_ids_and_directions(data):
    freeway = fd.read(data / "formats/gmns/freeway_link.csv")
    there, back = (fd.ExactOracle(freeway, [u], [v]).intact for u, v in [(5, 1), (1, 5)])
    assert (round(there, 2), back) == (2193.04, math.inf)
    city = fd.read(data / "formats/gmns/sioux_falls_link.csv", weight="length")
    oracle = fd.ExactOracle(city, [1], [2])
    assert city.edge(city.links()[1][0])[:2] == (1, 2) and oracle.query([fd.Link(1)]) > oracle.intact


@pytest.mark.filterwarnings("error::UserWarning")
def test_each_street_of_a_town_is_one_link(data):
    town = fd.read(data / "road/osmnx/piedmont.graphml").largest_component()
    table = town.to_pandas()
    assert (table.groupby("link").edge.transform("size") == 2 - table.oneway).all()
    assert fd.sweep(fd.ExactOracle(town), candidates="links").n_scenarios == table.link.nunique()


@pytest.mark.filterwarnings("error::UserWarning")
def test_sndlib_and_a_workbook(data):
    backbone = fd.read(data / "formats/sndlib/germany50.xml", weight="geo")
    assert (backbone.n_vertices, len(backbone.links()), round(fd.ExactOracle(backbone).intact, 2)) == (50, 88, 934.75)
    with pytest.raises(fd.FormatError, match="sheets 'Nodes', 'Links'"):
        fd.read(data / "formats/excel/meshTopologyExampleV2.xls")
