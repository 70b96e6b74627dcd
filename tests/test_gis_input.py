"""Lines from GIS files, GeoDataFrames and OSMnx."""

import gzip
import io
import json
import pickle
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import geopandas as gpd
import networkx as nx
import numpy as np
import osmnx as ox
import pytest
import shapely

import ftdiam as fd
from towns import GEOD, UTM, at, drawn, metres, spots, town, write_osm

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
from_lines = fd.Graph.from_geopandas


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def lengths(graph):
    return graph.to_arrays()[2]


def ends(graph):
    return [graph.edge(edge)[:2] for edge in range(graph.n_edges)]


@pytest.mark.parametrize("crs", [4326, 3857, UTM, 4258, 4807, "+proj=utm +zone=33 +units=us-ft +datum=WGS84"])
@pytest.mark.parametrize("name", ["town.gpkg", "town.shp", "town.geojson", None])
def test_lines_are_joined_and_measured_in_any_system(name, crs):
    frame = town().to_crs(4326 if name == "town.geojson" and "+" in str(crs) else crs)
    if name:
        frame.to_file(name)
    graph = fd.read(name) if name else from_lines(frame)
    assert ends(graph)[:6] == [(0, 1), (2, 3), (3, 4), (5, 4), (2, 5), (5, 6)]
    assert graph.links() == {90: [0, 6], 17: [1, 7], 42: [2], 58: [3, 8], 23: [4, 9], 7: [5, 10]}
    np.testing.assert_allclose(lengths(graph)[:6], metres(town()), rtol=1e-6)
    assert list(graph.to_pandas().name[:6]) == list(town().name) and graph._unit == "m"
    assert fd.Router(graph).distance(4, 3) == pytest.approx(metres(town())[[1, 3, 4]].sum(), rel=1e-6)


def test_columns_come_before_the_geometry():
    frame = drawn([(0, 0), (100, 0)], [(200, 0), (100, 0)], u=["a", "b"], v=["b", "c"], length=[7, 8], t=[1, 2])
    graph = from_lines(frame)
    assert [graph.edge(0), graph.edge(1)] == [("a", "b", 7), ("b", "c", 8)] and graph._unit is None
    assert graph.nearest_vertices(spots((0, 1), (100, 1), (200, 1))) == ["a", "b", "c"]
    assert list(lengths(from_lines(frame, weight="t"))) == [1, 2] == list(lengths(from_lines(frame, weight=[1, 2])))
    assert list(lengths(from_lines(frame, weight=None))) == [1, 1]
    np.testing.assert_allclose(lengths(from_lines(frame, weight="geometry")), metres(frame))
    np.testing.assert_allclose(lengths(from_lines(frame, weight="geo")), metres(frame) / 1000, rtol=0.01)
    assert ends(from_lines(frame, "v", "u")) == [("b", "a"), ("c", "b")]
    assert ends(from_lines(frame, snap=0)) == [(0, 1), (2, 1)]
    assert list(from_lines(frame, snap=0).to_pandas().u) == ["a", "b"]


def test_columns_that_only_look_like_ends():
    far_apart = [(0, 0), (100, 0)], [(100, 0), (100, 900)], [(100, 900), (0, 900)]
    frame = drawn(*far_apart, **{"from": ["1st Av", "Elm St", "2nd Av"], "to": ["2nd Av", "Oak St", "3rd Av"]})
    with pytest.warns(UserWarning, match=r"'from' and 'to' are taken as the ends.* 90\d m away; pass snap=0.01"):
        from_lines(frame)
    assert ends(from_lines(frame, snap=0.01)) == [(0, 1), (1, 2), (2, 3)]
    assert from_lines(frame, source="from", target="to").n_vertices == 5


@pytest.mark.parametrize(("crs", "what"), [(4326, "degrees"), (3857, "the map units of WGS 84 / Pseudo-Mercator")])
def test_a_column_of_lengths_on_the_map(crs, what):
    frame = town().to_crs(crs)
    frame["length"] = shapely.length(frame.geometry.to_numpy())
    with pytest.warns(UserWarning, match=f"'length' holds {what}.*weight=\"geometry\""):
        assert from_lines(frame)._unit is None
    assert from_lines(frame.assign(length=metres(frame) / 1000))._unit == "km"
    assert from_lines(frame.rename(columns={"length": "Shape_Leng"}))._unit == "m"


def test_ends_that_nearly_meet():
    frame = drawn([(0, 0), (100, 0)], [(100.3, 0), (200, 0)], [(200, 0), (200, 100)])
    with pytest.warns(UserWarning, match=r"row 0 and row 1 nearly meet.* 0.3 m apart at \(400100, 6650000") as caught:
        assert fd.ExactOracle(from_lines(frame)).intact == np.inf
    snap = float(re.search(r"snap=([\d.]+)", str(caught[0].message))[1])
    for crs in (UTM, 4326, 3857):
        whole = metres(drawn([(0, 0), (200, 0), (200, 100)]))[0]
        assert fd.ExactOracle(from_lines(frame.to_crs(crs), snap=snap)).intact == pytest.approx(whole, abs=1e-3)
    assert from_lines(frame, snap=0).n_vertices == 5
    with pytest.warns(UserWarning, match="nearly meet"):
        assert from_lines(frame, snap=0.2).n_vertices == 5


def test_corners_that_nearly_meet():
    corners = [(0, 0), (99, 0)], [(0, 0), (0, 99)], [(-1e-6, 0), (-99, 0)], [(-1e-6, 0), (0, -99)]
    with pytest.warns(UserWarning, match="nearly meet.*snap=0.01 "):
        from_lines(drawn(*corners))
    assert from_lines(drawn(*corners), snap=0.01).n_vertices == 5


@pytest.mark.parametrize("gap", [0, 0.5])
def test_a_line_that_ends_in_the_middle_of_another(gap):
    with pytest.warns(UserWarning, match="row 1 ends on or near the middle of row 0.*split them"):
        from_lines(drawn([(0, 0), (50, 0), (100, 0)], [(50, gap), (50, 80)]))


def test_short_lines_and_bridges_are_no_near_misses():
    chain = [[(x, 0), (x + 0.3, 0)] for x in (0, 0.3)] + [[(0.6, 0), (50, 0)], [(50, 0), (99, 0)]]
    frame = drawn(*chain, [(50.5, -40), (50.5, 40)], [(-99, 0), (0, 0)], [(99, 0), (199, 0)])
    assert from_lines(frame).n_vertices == 9
    with pytest.warns(UserWarning, match="snap=0.5 joins the two ends of the short line in row 0"):
        from_lines(frame, snap=0.5)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"snap": 5000}, "longer than most lines"),
        ({"snap": -1}, "zero or more"),
        ({"snap": np.nan}, "zero or more"),
        ({"snap": 1, "source": "name", "target": "oneway"}, "does not go with"),
        ({"source": "name"}, "both or neither"),
        ({"weight": "time"}, "no column 'time'"),
        ({"crs": "Mars"}, "no coordinate system"),
        ({"crs": 4326}, r"\(405000, 6650000\) is not on the Earth"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(fd.GraphError, match=cause):
        from_lines(town(), **options)


def test_an_overpass_is_no_crossing():
    flat = [(-99, 0), (0, 0)], [(0, 0), (99, 0)], [(0, -99), (0, 0)], [(0, 0), (0, 99)]
    heights = [(0, 0), (0, 0), (0, 6), (6, 0)]
    raised = drawn(*([(*point, z) for point, z in zip(*each, strict=True)] for each in zip(flat, heights, strict=True)))
    levelled = drawn(*flat, F_ZLEV=[0, 0, 0, 1], T_ZLEV=[0, 0, 1, 0])
    assert from_lines(drawn(*flat)).n_vertices == 5
    for frame in raised, levelled:
        assert ends(from_lines(frame)) == ends(from_lines(frame, snap=1)) == [(0, 1), (1, 2), (3, 4), (4, 5)]
    np.testing.assert_allclose(lengths(from_lines(raised)), np.hypot(metres(raised), [0, 0, 6, 6]))
    with pytest.warns(UserWarning, match="nearly meet.* 6 m apart.*snap=10 "):
        from_lines(raised[:3])
    assert from_lines(raised[:3], snap=10).n_vertices == 4


def test_heights_in_feet():
    ramp = gpd.GeoSeries([shapely.LineString([(1e6, 2e5, 0), (1e6 + 40, 2e5, 30)])], crs=2263)
    assert lengths(from_lines(ramp)) == pytest.approx([50 * 0.3048], rel=1e-4)


def test_text_that_looks_like_a_date_stays_text():
    text = drawn([(0, 0), (9, 0)], id=["2020/01/02"]).to_json(to_wgs84=True, drop_id=True)
    assert list(fd.read(io.StringIO(text)).links()) == ["2020/01/02"]


def test_multi_part_lines():
    def multi(*parts):
        return gpd.GeoDataFrame(geometry=[shapely.MultiLineString([at(part) for part in parts])], crs=UTM)

    chained = multi([(50, 0), (50, 70)], [(0, 0), (50, 0)]).assign(oneway="yes")
    graph = from_lines(chained)
    assert graph.nearest_vertices(spots((0, 0), (50, 70))) == list(graph.edge(0)[:2])
    assert lengths(graph) == pytest.approx(metres(chained))
    assert from_lines(multi([(0, 0), (50, 0)])).n_edges == 1
    broken = multi([(0, 0), (50, 0)], [(80, 0), (99, 0)])
    for frame in broken, broken.assign(u=1, v=2):
        with pytest.raises(fd.GraphError, match=r"row 0 is a multi-part line.*explode"):
            from_lines(frame)
    with pytest.raises(fd.GraphError, match="multi-part"):  # Its parts meet head on, so it has no direction.
        from_lines(multi([(0, 0), (50, 0)], [(99, 0), (50, 0)]))
    assert from_lines(broken.explode()).n_edges == 2
    assert from_lines(broken.assign(u=1, v=2, length=120)).edge(0) == (1, 2, 120)


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        (None, "row 1 has no valid geometry"),
        (shapely.LineString(), "row 1 has no valid geometry"),
        (shapely.Point(1, 2), "row 1 is a Point, not a line"),
        (shapely.box(0, 0, 1, 1), "row 1 is a Polygon"),
        (shapely.LineString([(0, 0), (np.inf, 1)]), "row 1 has a coordinate that is no finite number"),
        (shapely.LineString([(37, -122), (37.1, -122)]), "axes swapped"),
    ],
)
def test_shapes_that_are_no_lines(shape, cause):
    with pytest.raises(fd.GraphError, match=cause):
        from_lines(gpd.GeoSeries([shapely.LineString([(0, 0), (1, 1)]), shape], crs=4326))


def test_gaps_in_columns_point_to_the_geometry():
    with pytest.raises(fd.GraphError, match=r'no .length.*weight="geometry"'):
        from_lines(town().assign(length=[1, None, 1, 1, 1, 1]))
    with pytest.raises(fd.GraphError, match=r"has no 'u'.*snap=0\.01"):
        from_lines(town().assign(u=None, v=None))


def test_what_is_no_frame_of_lines():
    for given, cause in ((town(), town()), "pass the second"), (town().to_wkt(), "from_pandas"), (town()[:0], "empty"):
        with pytest.raises(fd.GraphError, match=cause):
            from_lines(given)


def test_a_missing_system():
    town().to_file("town.shp")
    Path("town.prj").unlink()
    with pytest.warns(UserWarning, match="crs"):
        town().set_crs(None, allow_override=True).to_file("town.gpkg")
    for name in "town.shp", "town.gpkg":
        with pytest.raises(fd.FormatError, match=rf"{name}: the lines have no coordinate system.*crs="):
            fd.read(name)
        np.testing.assert_allclose(lengths(fd.read(name, crs=UTM))[:6], metres(town()))
        assert fd.read(name, weight="link_id").to_geopandas().crs is None
        with pytest.raises(fd.GraphError, match="no coordinate system"):
            fd.read(name, weight=None).to_geojson(io.StringIO())
    Path("bare.geojson").write_text(town().set_crs(None, allow_override=True).to_json())
    with pytest.raises(fd.FormatError, match=r"not on the Earth.*crs="):
        fd.read("bare.geojson")
    np.testing.assert_allclose(lengths(fd.read("bare.geojson", crs=UTM))[:6], metres(town()))


def test_layers():
    spots((0, 0)).to_file("town.gpkg", layer="stops")
    with pytest.raises(fd.FormatError, match="is a Point, not a line"):
        fd.read("town.gpkg")
    town().to_file("town.gpkg", layer="roads")
    assert fd.read("town.gpkg").n_edges == 11
    town()[:1].to_file("town.gpkg", layer="rails")
    with pytest.raises(fd.FormatError, match=r"several layers.*layer=.*'roads' \(LineString\), 'rails'"):
        fd.read("town.gpkg")
    assert fd.read("town.gpkg", layer="rails").n_edges == 1 == fd.read("town.gpkg", layer=2).n_edges
    for options, cause in (
        ({"layer": "canals"}, "no layer 'canals'"),
        ({"layer": 3}, "no layer 3"),
        ({"sheet": 0}, "layer="),
    ):
        with pytest.raises(fd.FormatError, match=cause):
            fd.read("town.gpkg", **options)
    with pytest.raises(fd.FormatError, match="for the lines of a GIS file"):
        fd.read(io.StringIO("a b 1"), layer=0)


def test_the_ids_of_features_name_the_links():
    frame = town().drop(columns="link_id")
    frame.assign(fid=[3, 5, 8, 13, 21, 34]).to_file("town.gpkg")
    assert list(fd.read("town.gpkg").links()) == [3, 5, 8, 13, 21, 34]
    collection = json.loads(frame.to_json(to_wgs84=True))
    for ids in [9, 8, 7, 6, 5, 4], list("abcdef"):
        collection["features"] = [each | {"id": id} for each, id in zip(collection["features"], ids, strict=True)]
        assert list(fd.read(io.StringIO(json.dumps(collection))).links()) == ids
    collection["features"] = [each | {"id": 1} for each in collection["features"]]
    assert next(iter(fd.read(io.StringIO(json.dumps(collection))).links())) == "Path"  # The first column's.
    assert list(from_lines(frame.set_index("name")).links()) == list(frame.name)


def test_directions_that_a_shapefile_or_gdal_hides():
    frame = drawn([(0, 0), (99, 0)], from_node_id=[7], to_node_id=[8], cost=[5], reverse_cost=[-1])
    with pytest.warns((UserWarning, RuntimeWarning)):
        frame.to_file("one-way.shp")
    graph = fd.read("one-way.shp")
    assert graph.directed and (graph.n_edges, graph.edge(0)) == (1, (7, 8, 5))
    for column, cell in ("other_tags", '"lit"=>"no","oneway"=>"yes"'), ("DIR_TRAVEL", "F"):
        with pytest.warns(UserWarning, match=f"'{column}'.*'oneway'"):
            from_lines(drawn([(0, 0), (99, 0)], **{column: [cell]}))


def test_files_in_other_shapes():
    expected = from_lines(town()).to_pandas().name
    for name in "town.shp", "town.gpkg", "town.geojson":
        town().to_file(name)
    text, package = Path("town.geojson").read_text(encoding="utf-8"), Path("town.gpkg").read_bytes()
    with zipfile.ZipFile("town.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for ending in "shp", "shx", "dbf", "prj", "cpg":
            archive.write(f"town.{ending}", f"in/a folder/town.{ending}")
            Path(f"OLD.{ending.upper()}").write_bytes(Path(f"town.{ending}").read_bytes())
    files = {
        "a.geojson.gz": gzip.compress(text.encode()),
        "b.txt": text.encode("utf-16"),
        "c.json": text.encode("utf-8-sig"),
    }
    files |= {"no ending": package, "what!#.gpkg": package}
    for name, content in files.items():
        Path(name).write_bytes(content)
    for source in (*files, "town.zip", "OLD.SHP", "town.dbf", io.BytesIO(gzip.compress(package)), io.StringIO(text)):
        assert list(fd.read(source).to_pandas().name) == list(expected), source
    Path("old.geojson").write_bytes(text.encode("cp1252"))
    with pytest.raises(fd.FormatError, match="encoding="):
        fd.read("old.geojson")
    for name in "old.geojson", "town.gpkg":
        assert list(fd.read(name, encoding="cp1252").to_pandas().name) == list(expected)
    assert fd.read("town.gpkg", format="gpkg").n_edges == 11
    with pytest.raises(fd.FormatError, match="this is no Shapefile"):
        fd.read("town.gpkg", format="shp")


@pytest.mark.parametrize("name", ["town.shp", "town.dbf", "town.shx", "town.gpkg", "town.geojson"])
def test_a_file_that_is_cut_short(name):
    whole = re.sub("dbf|shx", "shp", name)
    town().to_file(whole)
    content = Path(name).read_bytes()
    Path(name).write_bytes(content[: len(content) * 3 // 4])
    with pytest.raises(fd.FormatError, match=whole):
        fd.read(whole)


def test_a_shapefile_without_its_columns():
    town().to_file("town.shp")
    with pytest.raises(fd.FormatError, match="several files"):
        fd.read(io.BytesIO(Path("town.shp").read_bytes()))
    Path("town.dbf").unlink()
    with pytest.raises(fd.FormatError, match=r"town\.dbf is missing"):
        fd.read("town.shp")


def test_a_system_in_another_file_is_not_fetched():
    collection = json.loads(town().to_json()) | {"crs": {"type": "link", "properties": {"href": "town.prj"}}}
    with pytest.raises(fd.FormatError, match="never fetched"):
        fd.read(io.StringIO(json.dumps(collection)))


def test_no_feature_is_passed_over():
    text = town().to_json(to_wgs84=True)
    with pytest.raises(fd.FormatError, match="only 5 of the 6 features"):
        fd.read(io.StringIO(text.replace('"type": "Feature",', "", 1)))
    assert fd.read(io.StringIO(text.replace('"name"', '"geometry"'))).n_edges == 11


def test_node_link_json_may_hold_geojson():
    edge = {"source": 1, "target": 2, "shape": {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}}
    assert fd.read(io.StringIO(json.dumps({"nodes": [{"id": 1}, {"id": 2}], "edges": [edge]}))).edge(0) == (1, 2, 1)
    served = json.loads(town().to_json(to_wgs84=True)) | {"links": [{"rel": "self"}]}
    assert fd.read(io.StringIO(json.dumps(served))).n_edges == 11


def test_everything_survives():
    graph = from_lines(town()).largest_component().reversed()
    fd.Router(graph).save("town.ftd")
    for twin in graph, fd.load("town.ftd").graph, pickle.loads(pickle.dumps(graph)):
        found = twin.to_geopandas()
        assert found.crs == UTM and twin._unit == "m" and 90 not in twin.links()
        assert list(found.link) == list(town().link_id[found.row]) and list(found.name) == list(town().name[found.row])
        crescent = found[found.link == 42].iloc[0]
        assert crescent.geometry == town().geometry[2].reverse() and (crescent.source, crescent.target) == (4, 3)


def test_without_the_extra():
    town().to_file("town.gpkg")
    fd.Router(fd.read("town.gpkg")).save("town.ftd")
    code = """if True:
        import sys
        sys.modules.update(dict.fromkeys(["geopandas", "shapely", "pyproj", "pyogrio"]))
        import ftdiam as fd, ftdiam.cli
        router = fd.load("town.ftd")
        print(round(router.distance(2, 3)), fd._geo.drawing(router.graph))
        print(ftdiam.cli.main(["info", "town.gpkg"]), ftdiam.cli.main(["info", "town.ftd", "--geojson", "out.json"]))
    """
    environment = {"PYTHONPATH": str(Path(fd.__file__).parent.parent)}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=environment)
    assert done.stdout.split() == ["400", "None", "2", "2"] and not Path("out.json").exists(), done.stderr
    assert "reading a GeoPackage needs geopandas" in done.stderr and done.stderr.count('pip install ".[geo]"') == 2


def osmnx_readings(streets):
    ox.save_graphml(streets, "osm.graphml")
    ox.save_graph_geopackage(streets, "arcs.gpkg", directed=True)
    ox.save_graph_geopackage(streets, "streets.gpkg")
    edges = ox.graph_to_gdfs(streets, nodes=False)
    yield from map(fd.read, ("osm.graphml", "arcs.gpkg", "streets.gpkg"))
    yield from (fd.Graph.from_networkx(streets), from_lines(edges), fd.Graph.from_pandas(edges))
    yield from_lines(ox.graph_to_gdfs(streets, nodes=False, fill_edge_geometry=False))
    yield from_lines(edges.reset_index(drop=True).drop(columns="length"))


@pytest.mark.parametrize("is_projected", [False, True])
def test_every_way_in_from_osmnx(tmp_path, is_projected):
    streets = ox.graph_from_xml(write_osm(tmp_path / "town.osm"))
    places = ox.graph_to_gdfs(streets, edges=False)
    streets = ox.project_graph(streets) if is_projected else streets
    truth = nx.floyd_warshall_numpy(streets, places.index, "length")
    assert not np.allclose(truth, truth.T)
    for number, graph in enumerate(osmnx_readings(streets)):
        assert graph._unit == "m" and graph.to_geopandas().crs == streets.graph["crs"], number
        assert len(graph.links()) == ox.convert.to_undirected(streets).number_of_edges() or number != 2
        if number == 6:  # Its straight streets have no geometry.
            labels = list(places.index)
        else:
            labels = graph.nearest_vertices(places)
            assert number == 7 or labels == list(places.index)
        np.testing.assert_allclose(
            fd.Router(graph).distances(labels, labels), truth, rtol=0.005 if number == 7 else 1e-6
        )


def test_a_real_geopackage(data):
    path = data / "formats/geo/base_network.gpkg"
    frame, graph = gpd.read_file(path), fd.read(path)
    assert [graph.edge(row) for row in range(len(frame))] == list(
        zip(frame.node_A, frame.node_B, frame["length"], strict=True)
    )
    bare = from_lines(frame[["geometry"]].to_crs(32736), snap=0)
    assert (bare.n_vertices, bare.n_edges) == (graph.n_vertices, graph.n_edges)
    np.testing.assert_allclose(lengths(bare), [GEOD.geometry_length(line) for line in frame.geometry], rtol=1e-6)
    assert shapely.equals(graph.to_geopandas().geometry, frame.geometry).all()


TRIANGLE = [(0, 0), (400, 0)], [(400, 0), (400, 300)], [(400, 300), (0, 0)]


@pytest.mark.parametrize(("name", "unit"), [("minutes", None), ("cost", None), ("dist", "km"), ("LEN_KM", "km")])
def test_minutes_at_60_kilometres_an_hour_are_no_kilometres(name, unit):
    assert from_lines(drawn(*TRIANGLE, **{name: [0.4, 0.3, 0.5]}), weight=name)._unit == unit


@pytest.mark.parametrize(
    ("column", "cell"),
    [("other_tags", '"junction"=>"roundabout"'), ("tags", {"oneway": "-1"}), ("junction", "roundabout")],
)
def test_one_way_streets_among_tags(column, cell):
    frame = drawn(*TRIANGLE, **{column: [None, cell, None]})
    with pytest.warns(UserWarning, match=f"one-way streets in '{column}'"):
        from_lines(frame)
    from_lines(frame, directed=False)
    from_lines(frame.assign(**{column: '"oneway"=>"no","oneway:bicycle"=>"yes"'}))


def test_a_one_way_line_that_is_drawn_against_its_columns():
    frame = drawn(TRIANGLE[0], TRIANGLE[1][::-1], TRIANGLE[2], u=[0, 1, 2], v=[1, 2, 0], oneway=["B", "FT", "B"])
    for options, followed, arc in ({}, "columns", (1, 2)), ({"snap": 0.01}, "lines", (2, 1)):
        with pytest.warns(UserWarning, match=f"row 1 is one-way, but drawn from its 'v' .* the {followed} are"):
            assert ends(from_lines(frame, **options))[1] == arc
    assert ends(from_lines(frame, "u", "v"))[1] == (1, 2)
    assert ends(from_lines(frame.drop(columns=["u", "v"])))[1] == (2, 1)
    from_lines(frame.assign(oneway=["FT", "B", "TF"]))
    osmnx = frame.assign(**{"from": [0, 2, 2], "to": [1, 1, 0]}, oneway=[False, True, False], osmid=[7, 8, 9])
    assert ends(from_lines(osmnx))[1] == ends(from_lines(osmnx, "from", "to"))[1] == (2, 1)
    with pytest.warns(UserWarning, match="row 1 is one-way.*leave out source="):
        from_lines(osmnx, "u", "v")


@pytest.mark.parametrize("copy", [TRIANGLE[1], TRIANGLE[1][::-1]])
def test_a_line_that_is_drawn_twice(copy):
    frame = drawn(*TRIANGLE, copy)
    with pytest.warns(UserWarning, match="row 3 lies exactly on row 1 .*snap=0 "):
        from_lines(frame)
    assert len(from_lines(frame, snap=0).links()) == 4


def test_snapping_is_no_advice_for_different_levels():
    frame = drawn(*TRIANGLE[:2], F_ZLEV=[0, 1], T_ZLEV=[0, 0])
    with pytest.warns(UserWarning, match="end on different levels .*; correct the columns"):
        assert from_lines(frame, snap=1).n_vertices == 4
