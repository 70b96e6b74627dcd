"""From what a person types to the label of a vertex."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable
from functools import cached_property

from .._graph import Graph
from ..errors import UnknownVertexError


class Vocabulary:
    """Text names the label that it equals, else the one that prints like it, else the vertex with that alias.

    Where it is one vertex's label and another's alias, `id:` or `name:` in front must say which is meant.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._labels = graph.labels

    def label(self, text: str) -> Hashable:
        kind, text = self._kind(text)
        named = self._labels._by_alias.get(text, [])
        if kind == "name" and len(named) != 1:
            ids = ", ".join(repr(self._labels[index]) for index in named)
            raise UnknownVertexError(f"{len(named)} vertices are named {text!r}" + (ids and f"; use an id: {ids}"))
        spelling = self._spelling(text)
        if kind == "id" and spelling not in self._labels:
            raise UnknownVertexError(f"no vertex has the id {text}")
        index = named[0] if kind == "name" else self._labels.index(spelling)
        if not kind and named and index not in named:
            raise UnknownVertexError(
                f"{text!r} is the id of one vertex and the name of vertex {self._labels[named[0]]!r}; "
                f"write id:{text} or name:{text}"
            )
        label: Hashable = self._labels[index]
        return label

    def _kind(self, text: str) -> tuple[str, str]:
        kind, colon, rest = text.partition(":")
        is_literal = text in self._labels or text in self._labels._by_alias
        return (kind, rest) if colon and kind in ("id", "name") and not is_literal else ("", text)

    def knows(self, text: str) -> bool:
        """Also true of an alias that several vertices share."""
        spelling = self._spelling(self._kind(text)[1])
        return spelling in self._labels or spelling in self._labels._by_alias

    def _spelling(self, text: str) -> Hashable:
        if text in self._labels:
            return text
        # A column of integers that has gaps comes out of pandas as 5.0.
        integer = re.fullmatch(r"(0|-?[1-9][0-9]{0,40})(\.0+)?", text)
        if integer and int(integer[1]) in self._labels:
            return int(integer[1])
        if text in self._labels._by_alias:
            return text
        matches = self._by_print.get(_canonical(text), [text])
        if len(matches) > 1:
            raise UnknownVertexError(f"{text!r} could be any of {', '.join(map(ascii, matches))}")
        return matches[0]

    @cached_property
    def _by_print(self) -> dict[str, list[Hashable]]:
        """Tuples, floats, and names whose accents can be typed in two ways."""
        labels = self._labels if isinstance(self._labels._values, tuple) else ()
        by_print: dict[str, list[Hashable]] = {}
        for name in dict.fromkeys((*labels, *self._labels._by_alias)):
            by_print.setdefault(_canonical(str(name)), []).append(name)
        return by_print


def _canonical(text: str) -> str:
    text = unicodedata.normalize("NFC", text).strip()
    return text.replace(" ", "") if text.startswith("(") else text.replace("\xa0", " ")
