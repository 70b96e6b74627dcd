from collections.abc import Callable
from typing import final

__all__ = ["Limits"]

@final
class Limits:
    def __new__(
        cls,
        threads: int | None = None,
        max_memory: int | None = None,
        progress: Callable[[str, int, int], object] | None = None,
    ) -> Limits: ...
