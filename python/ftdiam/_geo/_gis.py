"""Tells a GIS file by its content, which takes no GIS library."""

from __future__ import annotations

import contextlib
import io
import json
import os
import re
import zipfile
from typing import NamedTuple

from .._core import formats as native
from .._source import Source, recoded

GIS_FORMATS = {"geojson": "GeoJSON file", "gpkg": "GeoPackage", "shp": "Shapefile"}
_MARKS = {b"SQLite format 3\0": "gpkg", b"\0\0\x27\x0a": "shp"}
_PACKED = (b"\x1f\x8b", b"BZh", b"\xfd7zXZ")


class Layers(NamedTuple):
    format: str
    content: bytes
    """Unpacked, and in UTF-8 if it is text."""
    path: str | None
    """Where the content lies as it is, with the files that belong to it."""
    encoding: str | None

    @property
    def could_be_node_link(self) -> bool:
        """That may hold GeoJSON in its attributes."""
        return self.format == "geojson" and bool(re.search(rb'"(edges|links)"\s*:\s*\[', self.content))


def layers_in(source: Source, content: bytes, encoding: str | None) -> Layers | None:
    """`None` for any other file."""
    path = os.path.abspath(os.fsdecode(source)) if isinstance(source, (str, bytes, os.PathLike)) else None
    # Looking into every packed file would unpack each twice.
    if content.startswith(_PACKED) and (path is None or re.search(r"(?i)\.(geojson|json|gpkg)\.\w+$", path)):
        content, path = native.unpacked_text(content) or content, None
    for mark, format in _MARKS.items():
        if content.startswith(mark):
            return Layers(format, content, path if path and os.path.isfile(path) else None, encoding)
    if path and path.endswith(".dbf") and os.path.isfile(f"{path[:-3]}shp"):
        return Layers("shp", b"", path, encoding)
    if content.startswith(b"PK\3\4"):
        with contextlib.suppress(zipfile.BadZipFile, NotImplementedError, ValueError):
            if any(name.lower().endswith(".shp") for name in zipfile.ZipFile(io.BytesIO(content)).namelist()):
                return Layers("shp", content, None, encoding)
    found = json.detect_encoding(content)
    if not content[:1000].decode(found, "ignore").lstrip().startswith("{"):
        return None
    text = recoded(content, encoding or (None if found.startswith("utf-8") else found)).removeprefix(b"\xef\xbb\xbf")
    if not re.search(rb'"type"\s*:\s*"(Feature|FeatureCollection|(Multi)?(Point|LineString|Polygon))"', text):
        return None
    return Layers("geojson", text, None, None)
