"""The call that made a fit, so that the widget can write it out as code."""

import contextlib
import os
import weakref
from collections.abc import Callable
from typing import Any


class Origin:
    """It does not keep the data alive, and only a path survives pickling."""

    def __init__(self, function: str, data: Any, options: dict[str, Any]) -> None:
        self.function = function
        self.options = {name: value for name, value in options.items() if value is not None}
        self.path = os.fspath(data) if isinstance(data, str | os.PathLike) else None
        self.data: Callable[[], Any] = lambda: None
        with contextlib.suppress(TypeError):  # lists and strings have no weak references
            self.data = weakref.ref(data)

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return Origin, (self.function, self.path, self.options)
