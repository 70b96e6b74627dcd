"""Small made-up towns for the tests of maps, and lengths that are computed without ftdiam."""

import geopandas as gpd
import numpy as np
import pyproj
import shapely

GEOD = pyproj.Geod(ellps="WGS84")
UTM = "EPSG:32633"
CORNER = np.array([400_000.0, 6_650_000.0, 0])
"""At 60 degrees north, where a degree east is half a degree north, and Web Mercator doubles every length."""


def drawn(*lines, **columns):
    """Lines through points that are given in metres from `CORNER`."""
    return gpd.GeoDataFrame(columns, geometry=[shapely.LineString(at(line)) for line in lines], crs=UTM)


def at(points):
    return np.array(points, float) + CORNER[: len(points[0])]


def spots(*points):
    return gpd.GeoSeries(shapely.points(at(points)), crs=UTM)


def area(west, south, east, north):
    return gpd.GeoSeries([shapely.box(*at([(west, south), (east, north)]).ravel())], crs=UTM)


def town():
    """A block whose east side is a one-way crescent, a dead end, and a path that is joined to nothing."""
    return drawn(
        [(5000, 0), (5100, 0)],
        [(0, 0), (400, 0)],
        [(400, 0), (700, 150), (400, 300)],
        [(0, 300), (400, 300)],
        [(0, 0), (0, 300)],
        [(0, 300), (-50, 400), (0, 500)],
        link_id=[90, 17, 42, 58, 23, 7],
        name=["Path", "High St", "Crescent", "Mühlweg", "007", "2020-01-02"],
        oneway=["no", "no", "yes", "no", "no", "no"],
    )


def metres(frame):
    return np.array([GEOD.geometry_length(line) for line in frame.to_crs(4326).geometry])


def write_osm(path):
    """A grid of streets with bends, a one-way street each way, and a ring."""
    place = {10 * i + j + 1: (10 + 0.004 * i + 0.0003 * j * j, 60 + 0.002 * j) for i in range(5) for j in range(5)}
    place |= {101: (9.997, 59.999), 102: (9.999, 59.998)}
    ways = [([10 * i + j + 1 for j in range(5)], tag) for i, tag in ((0, "no"), (2, "-1"), (4, "no"))]
    ways += [([10 * i + j + 1 for i in range(5)], tag) for j, tag in ((0, "no"), (2, "yes"), (4, "no"))]
    ways += [([1, 101, 102, 1], "no")]
    nodes = "".join(f'<node id="{id}" lon="{x:.7f}" lat="{y:.7f}"/>' for id, (x, y) in place.items())
    streets = "".join(
        f'<way id="{id}">'
        + "".join(f'<nd ref="{node}"/>' for node in through)
        + f'<tag k="highway" v="residential"/><tag k="name" v="Street {id}"/><tag k="oneway" v="{oneway}"/></way>'
        for id, (through, oneway) in enumerate(ways, 500)
    )
    path.write_text(f'<?xml version="1.0"?><osm version="0.6">{nodes}{streets}</osm>')
    return path
