"""How every numerical kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def kernel(function: Kernel) -> Kernel:
    """Compile `function` on first use, to run without the GIL.

    Threads come from the workspace: numba's own `parallel=True` can abort the process when two
    visitors compute at once.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    try:
        return cast(Kernel, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # nowhere to write the cache: compile in each process
        return cast(Kernel, numba.njit(**options)(function))
