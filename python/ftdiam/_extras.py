"""Libraries that only some calls need."""

from __future__ import annotations

import importlib
from typing import Any


def require(module: str, purpose: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0]
        advice = f'run `pip install {package}`, or in a clone of ftdiam `pip install ".[{extra}]"`'
        raise ModuleNotFoundError(
            f"{purpose} needs {package}, of the extra [{extra}]; {advice}", name=package
        ) from error
