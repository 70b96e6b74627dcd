"""A layer of a GIS file as a GeoDataFrame, by pyogrio."""

from __future__ import annotations

import contextlib
import io
import json
import os
import re
import warnings
import zipfile
from typing import Any

import numpy as np
import pyogrio

from .._source import recoded
from ..errors import FormatError
from ._gis import GIS_FORMATS, Layers

_CUT_SHORT = {
    name[:10]: name
    for name in ("from_node_id", "reverse_cost", "reverse_length", "reverse_weight", "bidirectional", "is_directed")
}
"""A Shapefile keeps ten letters of a column's name. Unrecognised, these would lose the ends or the directions."""
_NOUNS = {"LineString": "lines", "Point": "points", "Polygon": "areas"}
_HARMLESS = r".*(non conformant file extension|Measured \(M\)|Could not parse column|Several features with id|from_wkb)"


def read_layer(layers: Layers, kind: str, layer: str | int | None = None) -> Any:
    """`layer`, or else the only one that could hold geometries of this `kind`."""
    source = _opened(layers)
    by_format: dict[str, Any] = {"geojson": {"DATE_AS_STRING": "YES"}, "shp": {"encoding": layers.encoding}}
    options = by_format.get(layers.format, {})
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", _HARMLESS)
            name = None if layers.format == "geojson" and layer is None else _chosen(source, kind, layer)
            frame = pyogrio.read_dataframe(source, layer=name, fid_as_index=True, on_invalid="ignore", **options)
            id_name = layers.format == "gpkg" and pyogrio.read_info(source, layer=name)["fid_column"]
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, RuntimeWarning, ValueError) as error:
        if isinstance(error, FormatError):
            raise
        cause = re.sub(r"'?/vsi[\w/{}.]+'?", "it", str(error)).partition("; It might help")[0]
        cause = cause.replace("it not", "it is not")
        raise FormatError(f"the {GIS_FORMATS[layers.format]} cannot be read: {cause}") from None
    if layers.format == "geojson":
        _refuse_skipped(layers.content, len(frame))
    if layers.format == "shp":
        frame = frame.rename(columns=lambda name: _CUT_SHORT.get(name.lower(), name))
    ids, frame = frame.index.to_numpy(), frame.reset_index(drop=True)
    if layers.format == "geojson" and not np.array_equal(ids, frame.index):
        # GDAL makes up an id where one is missing or repeated.
        id_name = {*ids.tolist()} <= {*map(int, re.findall(rb'"id"\s*:\s*(\d{1,19})', layers.content))} and "id"
    if id_name and id_name not in frame.columns:
        frame[id_name] = ids
    return frame


def _refuse_skipped(content: bytes, n_read: int) -> None:
    """GDAL passes over a feature whose "type" is missing or misspelt, without a word."""
    if content.count(b'"geometry"') > n_read:
        with contextlib.suppress(json.JSONDecodeError, RecursionError):
            members = json.loads(content, object_hook=lambda each: {"features": each.get("features")})["features"]
            if isinstance(members, list) and len(members) > n_read:
                raise FormatError(f'only {n_read:,} of the {len(members):,} features have "type": "Feature"')


def _opened(layers: Layers) -> str | bytes:
    if layers.format == "geojson":
        if re.search(rb'"crs"\s*:\s*\{[^}]*"(href|url|link)"', layers.content, re.IGNORECASE):
            raise FormatError('its "crs" points to another file, which is never fetched; delete it, and pass crs=')
        try:
            recoded(layers.content, "utf-8")
        except FormatError as error:
            raise FormatError(f'{error.cause}; name its encoding, as in encoding="cp1252"', line=error.line) from None
    if layers.format == "shp":
        return _shapefiles(layers)
    # By its path, a GeoPackage that is open in a GIS comes with its latest edits. pyogrio would take some for a URL.
    return layers.path if layers.path and not re.search(r"[!;?#]|^/vsi|\.zip$", layers.path) else layers.content


def _shapefiles(layers: Layers) -> bytes:
    """As one flat archive, once it is clear that no part is missing: GDAL would go on without the columns."""
    wanted = re.compile(r".*\.(shp|shx|dbf|prj|cpg)", re.IGNORECASE)
    if layers.content.startswith(b"PK"):
        try:
            archive = zipfile.ZipFile(io.BytesIO(layers.content))
            names = [name for name in archive.namelist() if wanted.fullmatch(name) and "__MACOSX" not in name]
            parts = {name.replace("/", "_"): archive.read(name) for name in names}
        except Exception as error:  # Each way of packing has errors of its own.
            raise FormatError(f"the zip archive cannot be unpacked: {error}") from None
    elif layers.path is None:
        raise FormatError("a Shapefile is several files; give the path of its .shp, or a zip archive of them")
    else:
        folder, stem = os.path.split(os.path.splitext(layers.path)[0])
        parts = {}
        for name in filter(wanted.fullmatch, os.listdir(folder)):
            if name[:-4] == stem:
                with open(os.path.join(folder, name), "rb") as file:
                    parts[name] = file.read()
    parts, flat = {name[:-3] + name[-3:].lower(): part for name, part in parts.items()}, io.BytesIO()
    with zipfile.ZipFile(flat, "w") as archive:
        for name, part in parts.items():
            for missing in {f"{name[:-3]}{ending}" for ending in ("shx", "dbf") if name.endswith("shp")} - set(parts):
                raise FormatError(f"{missing} is missing; a Shapefile needs its .shx and .dbf beside the .shp")
            archive.writestr(name, part)
    return flat.getvalue()


def _chosen(source: str | bytes, kind: str, layer: str | int | None) -> str:
    kinds = dict(pyogrio.list_layers(source).tolist())
    listed = ", ".join(f"{name!r} ({each or 'a table'})" for name, each in kinds.items()) or "none"
    if layer is not None:
        name = list(kinds)[layer] if isinstance(layer, int) and layer < len(kinds) else str(layer)
        if not kinds.get(name):
            raise FormatError(f"there is no layer {layer!r} with geometry; the layers are {listed}")
        return str(name)
    drawn = [name for name, each in kinds.items() if each]
    fitting = [name for name in drawn if kind in kinds[name] or kinds[name].startswith(("Unknown", "Geometry"))]
    if len(fitting or drawn) == 1:
        return str((fitting or drawn)[0])
    advice = "pick one with layer=" if kind == "LineString" else "save the one you mean as a file of its own"
    cause = f"several layers could hold the {_NOUNS[kind]}; {advice}" if fitting else f"no layer holds {_NOUNS[kind]}"
    raise FormatError(f"{cause}; the layers are {listed}")
