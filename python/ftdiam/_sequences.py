"""Long lists whose items are made when they are looked at."""

from __future__ import annotations

import operator
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import ClassVar, TypeVar, overload

T = TypeVar("T")


class LazyList(Sequence[T]):
    """Read-only, and equal to any list of the same items."""

    _NOUN: ClassVar[str]

    @abstractmethod
    def _select(self, indices: range) -> Iterator[T]: ...

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: int | slice) -> T | list[T]:
        if isinstance(index, slice):
            return list(self._select(range(len(self))[index]))
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no {self._NOUN} {index} among {len(self)}")
        return next(self._select(range(len(self))[index:][:1]))

    def __iter__(self) -> Iterator[T]:
        return self._select(range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (LazyList, list, tuple)):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    __hash__ = None  # type: ignore[assignment]
