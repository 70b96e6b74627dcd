"""Points and areas on a graph, results as features, and both on the command line."""

import copy
import dataclasses
import io
import json
import pickle
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import shapely

import ftdiam as fd
from ftdiam._geo import drawing
from ftdiam.cli import main
from towns import GEOD, UTM, area, at, drawn, metres, spots, town

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
SHAPES = dict(zip(town().link_id, town().geometry, strict=True))


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def graph():
    """Its edge ids are not its rows."""
    return fd.Graph.from_geopandas(town()).largest_component()


def features(result):
    result.to_geojson(file := io.StringIO())
    return json.loads(file.getvalue(), parse_constant=pytest.fail)["features"]


@pytest.mark.parametrize("box", [(10, 60, 10.1, 60.1), (-170, -60, 170, 80), (175, -20, 185, -10), (-180, 85, 180, 90)])
def test_the_nearest_vertex_is_that_on_the_globe(box):
    rng = np.random.default_rng(1)
    places, points = (rng.uniform(box[:2], box[2:], (count, 2)) for count in (200, 300))
    for each in places, points:
        each[:, 0] = (each[:, 0] + 180) % 360 - 180
    lines = gpd.GeoSeries(shapely.linestrings(np.stack([places[:-1], places[1:]], axis=1)), crs=4326)
    graph = fd.Graph.from_geopandas(lines, snap=0)
    truth = [GEOD.inv(*np.tile(point, (200, 1)).T, *places.T)[2].argmin() for point in points]
    assert graph.nearest_vertices(points, max_distance=np.inf) == truth


def test_points_in_every_form(graph):
    points = spots((390, 10), (5, 480))
    points.to_crs(3857).to_file("points.shp")
    forms = points, points.to_crs(4326).to_frame(), points.buffer(4), list(points), at([(390, 10), (5, 480)])
    for form in (*forms, "points.shp", Path("points.shp")):
        assert graph.nearest_vertices(form) == [3, 6]
    assert graph.nearest_vertices(points[0]) == [3] == graph.nearest_vertices((points[0].x, points[0].y))
    assert graph.nearest_vertices([]) == []
    with pytest.warns(UserWarning, match="no coordinate system"):
        assert graph.nearest_vertices(points.set_crs(None, allow_override=True)) == [3, 6]


def test_points_that_are_far_away(graph, geant):
    with pytest.warns(UserWarning, match=r"point 1 at \(398000, 6650000\) is 2,00\d m from.*not counted"):
        assert graph.nearest_vertices(spots((0, 0), (-2000, 0))) == [2, 2]
    assert graph.nearest_vertices(spots((-2000, 0)), max_distance=2100) == [2]
    with pytest.raises(fd.QueryError, match="raise max_distance="):
        graph.nearest_vertices(spots((-30, 0)), max_distance=20)
    degrees = spots((0, 0)).to_crs(4326)
    for wrong in gpd.points_from_xy(degrees.y, degrees.x, crs=4326), [(degrees.x[0], degrees.y[0])]:
        with pytest.raises(fd.QueryError, match="axes swapped"):
            graph.nearest_vertices(wrong)
    assert geant.nearest_vertices([(9.99, 50.5), (-8.6, 41.15)]) == ["DE", "PT"]


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([shapely.LineString([(0, 0), (1, 1)])], "LineString, not one point"),
        ([shapely.MultiPoint([(0, 0), (1, 1)])], "MultiPoint, not one point"),
        ([shapely.Point()], "point 0 has no coordinates"),
        (gpd.GeoSeries([None], crs=4326), "point 0 has no coordinates"),
        ([(np.nan, 1)], "point 0 has no coordinates"),
        ([1, 2, 3], "expected a GIS file"),
        (None, "expected a GIS file"),
    ],
)
def test_what_is_no_point(graph, points, cause):
    with pytest.raises(fd.QueryError, match=cause):
        graph.nearest_vertices(points)


def test_an_area_closes_what_it_touches(graph):
    flood, links = area(600, 100, 800, 200), graph.links()
    flood.to_crs(3857).to_file("flood.gpkg")
    for form in flood, flood.to_crs(4326).to_frame(), flood[0], [flood[0]], "flood.gpkg":
        assert graph.edges_in(form) == links[42]
    assert graph.edges_in(area(390, 100, 410, 200)) == []  # Between the crescent's ends.
    assert graph.edges_in(area(-5, -5, 0, 0)) == sorted(links[17] + links[23])
    assert graph.edges_in(shapely.Polygon(at([(150, -9), (250, 9), (250, -9), (150, 9)]))) == links[17]
    with pytest.warns(UserWarning, match="outside the graph.*coordinate system"):
        assert graph.edges_in(flood.to_crs(4326)[0]) == []
    with pytest.warns(UserWarning, match="shape 1 of the area is missing"):
        assert graph.edges_in(flood.reindex([0, 1])) == links[42]
    with pytest.warns(UserWarning, match="the area is empty"):
        assert graph.edges_in(flood[:0]) == []
    with pytest.raises(fd.QueryError, match=r"shapely\.box"):
        graph.edges_in((0, 0, 1, 1))


def test_the_sides_of_a_wide_area_stay_where_they_are(graph):
    """A parallel bends in UTM: the straight line between these corners misses the town by kilometres."""
    south = spots((0, 450)).to_crs(4326).y[0]
    for west, east in (11, 15), (-180, 180):
        assert graph.edges_in(gpd.GeoSeries([shapely.box(west, south, east, 90)], crs=4326)) == graph.links()[7]
    with pytest.warns(UserWarning, match="outside the graph"):
        assert graph.edges_in(gpd.GeoSeries([shapely.box(59, 13, 61, 14)], crs=4326)) == []


def test_either_shape_of_two_merged_arcs_counts():
    frame = drawn([(0, 0), (50, 40), (99, 0)], [(99, 0), (50, -40), (0, 0)], length=[130, 130])
    graph = fd.Graph.from_geopandas(frame)
    assert graph.n_edges == 1 and graph.edges_in(area(40, 30, 60, 50)) == [0] == graph.edges_in(area(40, -50, 60, -30))


def test_a_table_with_wkt_is_placed_by_its_lines():
    frame = town().assign(u=list("pabdad"), v=list("qbccde")).set_geometry(town().geometry.reverse())
    text = frame.to_wkt(rounding_precision=-1).to_csv(index=False)
    graph = fd.read(io.StringIO(text), weight=None, crs=UTM)
    assert graph.nearest_vertices(spots((0, 0), (400, 0), (400, 300), (0, 300), (0, 500))) == list("abcde")
    assert graph.to_geopandas().geometry[2] == town().geometry[2]
    for each in graph, graph.reversed():  # The path has no neighbours to tell its ends by.
        assert each.nearest_vertices(spots((5100, 0))) == ["p"]
    degrees = frame.to_crs(4326).to_wkt(rounding_precision=-1)
    assert fd.Graph.from_pandas(degrees.assign(length=metres(frame))).to_geopandas().crs == 4326
    with pytest.warns(UserWarning, match="taken for longitudes and latitudes.*crs="):
        assert len(features(fd.Graph.from_pandas(degrees, weight=None))) == 11


def test_formats_that_speak_of_longitude_and_latitude():
    assert fd.read(Path(__file__).parent / "cases/sndlib.txt").to_geopandas().crs == 4326
    nodes = "".join(f"node [ id {id} Longitude {id} Latitude 50 ]" for id in (1, 2))
    graph = fd.read(io.StringIO(f"graph [ {nodes} edge [ source 1 target 2 ] ]"))
    assert features(graph)[0]["geometry"]["coordinates"] == [[1, 50], [2, 50]] and graph._unit == "hops"


def test_a_graph_that_lies_nowhere():
    graph = fd.Graph([(1, 2)])
    calls = graph.to_geopandas, fd.sweep(fd.ExactOracle(graph)).to_geopandas, lambda: graph.edges_in(area(0, 0, 1, 1))
    for call in calls:
        with pytest.raises(fd.GraphError, match="neither coordinates nor"):
            call()
    assert drawing(graph) is None


def test_the_drawing_is_in_metres_from_tail_to_head():
    graph = fd.Graph.from_geopandas(town().to_crs(3857))
    found, (tails, heads, lengths) = drawing(graph), graph.to_arrays()
    shapes = np.split(found.points, found.offsets[1:-1])
    assert found.in_metres
    np.testing.assert_allclose([shape[[0, -1]] for shape in shapes], found.vertices[np.column_stack([tails, heads])])
    np.testing.assert_allclose([shapely.LineString(shape).length for shape in shapes], lengths, rtol=0.005)


def test_the_graph_as_features(graph, geant):
    found, table = graph.to_geopandas(), graph.to_pandas().drop(columns="geometry")
    assert found[table.columns].equals(table) and found.crs == UTM
    assert all(shape.equals(SHAPES[link]) for link, shape in zip(found.link, found.geometry, strict=True))
    assert graph.nearest_vertices(found.interpolate(0)) == list(found.source)
    graph.to_geojson("town.geojson")
    assert gpd.read_file("town.geojson").geom_equals_exact(found.to_crs(4326), 1e-12).all()
    again = fd.read("town.geojson")
    np.testing.assert_array_equal(*(fd.Router(each).distances(graph.labels, graph.labels) for each in (graph, again)))
    assert features(geant)[0]["geometry"]["coordinates"] == [[4.89, 52.37], [4.35, 50.85]]


def test_arcs_stay_arcs_in_geojson():
    fd.Graph.from_geopandas(town().drop(columns="oneway"), directed=True).to_geojson("arcs.geojson")
    assert fd.read("arcs.geojson").directed and fd.read("arcs.geojson").n_edges == 6


def test_any_cell_makes_valid_json():
    odd = {"tags": [{"a": [np.float32(1.5)]}], "built": [np.datetime64("NaT", "s")], "text": ['"\\\n</b>é']}
    graph = fd.Graph.from_geopandas(drawn([(0, 0), (9, 0)], length=[np.inf], **odd))
    found = features(graph)[0]["properties"]
    assert [found[name] for name in ("length", *odd)] == [None, {"a": [1.5]}, None, odd["text"][0]]


def results(graph):
    care = fd.DemandOracle.nearest(graph, [2], limit=800)
    swept, ranked = fd.sweep(fd.ExactOracle(graph), candidates="links"), fd.criticality(care, candidates="links")
    pairs = fd.criticality(care, 2, candidates="links")
    return [swept, swept.disconnecting, ranked, ranked.ranking, pairs, fd.worst_case(care, 2, candidates="links")]


def test_each_scenario_has_the_shape_and_the_rows_of_what_fails(graph):
    for result in results(graph):
        found, table = result.to_geopandas(), result.to_pandas()
        assert len(found) and found[table.columns].equals(table) and found.crs == UTM
        for links, rows, shape in zip(found.links, found.rows, found.geometry, strict=True):
            assert shape.equals(shapely.MultiLineString([SHAPES[link] for link in links]))
            assert shapely.get_num_geometries(shape) == len(links) and tuple(town().link_id[list(rows)]) == links
        assert [each["properties"]["links"] for each in features(result)] == list(map(list, found.links))


def test_a_link_of_two_rows_with_a_shape_each():
    frame = drawn([(0, 0), (50, 40), (99, 0)], [(99, 0), (50, -40), (0, 0)], osmid=[5, 5], oneway=[True, True])
    graph = fd.Graph.from_geopandas(frame)
    (found,) = fd.sweep(fd.ExactOracle(graph), candidates="links").disconnecting.to_geopandas().itertuples()
    assert found.rows == (0, 1) and found.geometry.equals(frame.union_all())


def test_single_links_bring_their_columns(graph):
    found = results(graph)[2].to_geopandas()
    assert list(found.link) == list(town().link_id[found.row]) and list(found.input_name) == list(
        town().name[found.row]
    )


def test_vertices_groups_and_samples(graph):
    exact = fd.ExactOracle(graph, unreachable="skip")
    found = fd.sweep(exact, candidates="vertices").to_geopandas()
    assert graph.nearest_vertices(found) == list(found.vertex) == list(map(int, found.name))
    named = fd.Graph.from_geopandas(town().assign(u=list("pabdad"), v=list("qbccde")))
    both = (
        fd.sweep(fd.ExactOracle(named, unreachable="skip"), candidates={"works": [fd.Link(42), "e"]})
        .to_geopandas()
        .geometry[0]
    )
    assert both.equals(shapely.GeometryCollection([SHAPES[42], spots((0, 500))[0]]))
    sampled = fd.simulate(exact, 0.2, candidates="links", samples=30)
    for sample, shape in enumerate(sampled.to_geopandas().geometry):
        lines = [SHAPES[link] for link in sampled.scenario(sample).links]
        assert shape.equals(shapely.MultiLineString(lines)) if lines else shape is None
    assert [each["properties"]["sample"] for each in features(sampled)] == list(range(30))
    assert features(fd.sweep(exact, limit=1e9)) == [] and fd.sweep(exact, limit=1e9).to_geopandas().crs == UTM


def test_demands_are_points_or_lines(graph):
    care, trips = fd.DemandOracle.nearest(graph, [2], direction="from"), fd.DemandOracle(graph, [(3, 6), (4, 2)])
    impact = care.impact([fd.Link(23)])
    for result in care.demands, impact, fd.criticality(care).demands, fd.availability(care, 0.01):
        found = result.to_geopandas()
        assert graph.nearest_vertices(found, max_distance=0) == list(result.to_pandas().target) != []
    assert list(trips.demands.to_geopandas().geometry) == list(
        drawn([(400, 0), (0, 500)], [(400, 300), (0, 0)]).geometry
    )
    assert features(care.impact([fd.Link(7)]))[0]["properties"]["distance"] is None
    assert features(care.impact()) == []


def test_a_route_runs_from_its_source():
    graph = fd.Graph.from_geopandas(town(), directed=False).largest_component()
    route = fd.Router(graph).route(6, 3, [fd.Link(23)])
    for traced in route, fd.ExactOracle(graph, [6], [3]).explain([fd.Link(23)]):
        found = traced.to_geopandas()
        assert (list(found.link), list(found.source), list(found.target)) == ([7, 58, 42], [6, 5, 4], [5, 4, 3])
        joined = shapely.line_merge(shapely.MultiLineString(list(found.geometry)), directed=True)
        assert joined == drawn([(0, 500), (-50, 400), (0, 300), (400, 300), (700, 150), (400, 0)]).geometry[0]
    assert features(fd.Router(graph).route(6, 3, [fd.Link(7)])) == []
    assert list(dataclasses.asdict(route)) == ["distance", "edges", "vertices"] and len(pickle.dumps(route)) < 200
    with pytest.raises(fd.QueryError, match="has no graph"):
        copy.copy(route).to_geopandas()


def test_piedmont_has_shapes_but_no_coordinates(data):
    graph = fd.read(data / "road/osmnx/piedmont.graphml")
    table, flood = graph.to_pandas(), shapely.box(-122.24, 37.82, -122.23, 37.825)
    with pytest.warns(UserWarning, match="edges have no shape and an end without coordinates"):
        closed = graph.edges_in(flood)
    touched = np.flatnonzero(gpd.GeoSeries.from_wkt(table.geometry).intersects(flood))
    assert len(touched) > 50 and [edge for edge in closed if isinstance(table.geometry[edge], str)] == list(touched)
    found = graph.to_geopandas().dropna(subset="geometry")
    np.testing.assert_allclose(metres(found), found["length"], rtol=0.005, atol=0.05)


@pytest.fixture
def run(capsys):
    town().to_crs(3857).to_file("town.gpkg")
    spots((10, -20)).to_crs(4326).to_file("hospitals.geojson")
    area(-9, 100, 9, 200).to_file("flood.shp")

    def run(command, status=0):
        assert main(command.split()) == status
        out, err = capsys.readouterr()
        return (json.loads(out) if "--json" in command else out), err

    return run


def test_from_roads_and_hospitals_to_a_report_and_a_map(run, graph):
    command = "criticality town.gpkg --largest-component --nearest @hospitals.geojson --candidates links"
    _, notes = run(f"{command} --report out.html --geojson out.geojson --unit furlongs")
    assert (
        "lengths from 'geometry' in m" in notes and "1 point, moved by up to 22 m" in notes and "warning" not in notes
    )
    expected = fd.criticality(fd.DemandOracle.nearest(graph, [2]), candidates="links").to_geopandas().to_crs(4326)
    found = gpd.read_file("out.geojson")
    assert list(found.link) == list(expected.link) and found.geom_equals_exact(expected, 1e-9).all()
    assert "furlongs" in Path("out.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("command", "count"),
    [
        ("info", 9),
        ("query --fail-area flood.shp", 1),
        ("query --scenarios closures.csv", 2),
        ("sweep --unreachable skip --candidates links", 5),
        ("worst -k 1 --candidates links", 2),
        ("simulate -p 0.1 --samples 12", 12),
        ("availability -p 0.1 --nearest 2", 5),
    ],
)
def test_every_command_writes_geojson(run, command, count):
    Path("closures.csv").write_text("link\n17\n42\n")
    name, _, options = command.partition(" ")
    run(f"{name} town.gpkg --largest-component --geojson out.geojson {options}")
    found = gpd.read_file("out.geojson", columns=[])
    assert len(found) == count and found.union_all().within(area(-99, -9, 799, 599).to_crs(4326)[0])


def test_a_flood_on_the_command_line(run):
    found, notes = run("route town.gpkg 2 5 --fail-area flood.shp --json --geojson way.geojson")
    assert found["links"] == [23] and found["value"] == pytest.approx(metres(town())[1:4].sum())
    assert "flood.shp touches 1 of 6 links" in notes and list(gpd.read_file("way.geojson").link) == [17, 42, 58]
    run("build town.gpkg --sources @hospitals.geojson --targets 5 -o town.ftd")
    assert run("query town.ftd --fail-area flood.shp --json")[0]["value"] == found["value"]


@pytest.mark.parametrize(
    "text",
    [
        "name,lon,lat\nGeneral,{lon},{lat}",
        "id,Latitude,Longitude\n3,{lat},{lon}",
        "Hospitals\n\nsite;x;y\n4;{x};{y}",
        "node,lon,lat\n6,0,0",
    ],
)
def test_a_table_of_coordinates(run, text):
    place, mercator = (spots((10, 480)).to_crs(crs)[0] for crs in (4326, 3857))
    x, y = (str(value).replace(".", ",") for value in (mercator.x, mercator.y))
    Path("sites.csv").write_text(text.format(lon=place.x, lat=place.y, x=x, y=y))
    assert run("query town.gpkg --sources @sites.csv --targets 2 --json")[0]["source"] == 6


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("query town.gpkg --sources @hospitals.geojson --max-distance 5", "raise --max-distance"),
        ("query town.gpkg --sources @swapped.csv", "swapped.csv: point 0 at (60, 13.2)"),
        ("query town.gpkg --sources @gap.csv", "line 3: 'lat' is ''"),
        ("query town.gpkg --sources @town.gpkg", "not one point"),
        ("query town.gpkg --fail-area gap.csv", "no GeoJSON file"),
        ("query town.gpkg --fail-area flood.shp --geojson flood.shp", "is an input"),
        ("info town.gpkg --geojson town.gpkg", "is an input"),
        ("info town.gpkg --layer roads", "there is no layer 'roads'"),
        ("sweep plain.txt --geojson out.geojson", "--geojson needs to know where the graph lies"),
        ("query plain.txt --sources @hospitals.geojson", "needs to know where the graph lies"),
    ],
)
def test_refusals_on_the_command_line(run, command, cause):
    Path("plain.txt").write_text("a b 1\n")
    Path("swapped.csv").write_text("lon,lat\n60,13.2\n")
    Path("gap.csv").write_text("lon,lat\n13.2,60\n13.2,\n")
    assert cause in run(command, 2)[1] and not Path("out.geojson").exists()


def test_advice_is_in_the_terms_of_the_shell(run):
    drawn([(0, 0), (99, 0)], [(99.4, 0), (200, 0)]).to_file("gap.shp")
    assert "pass --snap 0.5 " in run("info gap.shp")[1] and "warning" not in run("info gap.shp --snap 0.5")[1]
    Path("gap.prj").unlink()
    assert (
        "--crs " in run("info gap.shp", 2)[1] and run(f"info gap.shp --crs {UTM} --snap 1 --json")[0]["n_vertices"] == 3
    )


def test_an_area_that_overlaps_itself_has_no_hole_there(graph):
    twice = shapely.MultiPolygon([area(-50, -50, 450, 50)[0], area(-60, -40, 460, 40)[0]])
    turns = np.arange(5) * 4 * np.pi / 5
    star = shapely.Polygon(at(np.column_stack([np.cos(turns), np.sin(turns)]) * 5000))
    for crs in UTM, 4326:
        for shape in twice, shapely.GeometryCollection([twice]), star:
            assert set(graph.links()[17]) <= set(graph.edges_in(gpd.GeoSeries([shape], crs=UTM).to_crs(crs)))
    assert graph.edges_in(area(-999, -999, 999, 999).difference(area(-9, -9, 900, 900))) == graph.links()[7]


def test_an_edge_across_the_date_line_is_not_missed_in_silence():
    cable = fd.Graph.from_geopandas(gpd.GeoSeries.from_wkt(["LINESTRING (179 0, -179 0)"], crs=4326))
    with pytest.warns(UserWarning, match="outside"), pytest.warns(UserWarning, match="date line"):
        cable.edges_in(shapely.box(179.5, -1, 180, 1))


def test_features_can_be_written_as_a_geopackage():
    town().rename(columns={"name": "NAME"}).assign(Source="survey").to_file("town.gpkg")
    graph = fd.read("town.gpkg").largest_component()
    for result in graph, fd.criticality(fd.DemandOracle.nearest(graph, [2])):
        (frame := result.to_geopandas()).to_file("out.gpkg")
        assert list(gpd.read_file("out.gpkg").link) == list(frame.link)
        assert list(frame.input_fid) == list(frame.row + 1)
    assert list(frame.input_NAME) == list(town().name[frame.row])


@pytest.mark.parametrize("text", ["id,WKT\n3,POINT (13.2 60)", "id,POINT_X,POINT_Y\n3,400000,6650000"])
def test_the_ids_of_places_do_not_pass_for_vertices_in_silence(run, text):
    Path("sites.csv").write_text(text)
    assert "its coordinates ignored" in run("query town.gpkg --sources @sites.csv --targets 2")[1]
    Path("sites.csv").write_text(text.replace("id", "node"))
    assert "warning" not in run("query town.gpkg --sources @sites.csv --targets 2")[1]


def test_curves_in_wkt_are_straight_with_a_warning():
    Path("arcs.csv").write_text('u,v,wkt\n1,2,"LINESTRING (0 0, 2 0)"\n2,1,"CIRCULARSTRING (2 0, 1 1, 0 0)"\n')
    graph = fd.read("arcs.csv", directed=True)
    fd.sweep(fd.ExactOracle(graph)).to_html("report.html")
    with pytest.warns(UserWarning, match="1 shapes of the graph are curves"):
        assert graph.edges_in(shapely.box(0.9, -1, 1.1, 0.5)) == [0, 1]
