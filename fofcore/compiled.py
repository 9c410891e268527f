"""How every numerical kernel is compiled. numba is slow to import, and loads on first use."""

import functools
import hashlib
import inspect
import os
import platform
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np

from fofcore import files
from fofcore.lanes import ONE_AT_A_TIME, lanes

F = TypeVar("F", bound=Callable[..., Any])

# Without reference counts, code compiles much faster, but can make no arrays.
_ALWAYS = {"no_cfunc_wrapper": True, "error_model": "numpy", "_nrt": False}
_LOOK_EVERY_SECONDS = 0.1

COMPILED_ELSEWHERE: set[str] = set()
"""Modules whose kernels another process is putting into numba's cache. They are awaited there."""

_IN_A_HURRY = ContextVar("in_a_hurry", default=False)
_ONLY_LOADING = ContextVar("only_loading", default=False)
_PREPARING = threading.Lock()
_PARTS: set[Callable[..., Any]] = {lanes, *ONE_AT_A_TIME}
_NEW_PARTS: dict[Callable[..., Any], dict[str, Any]] = {}  # with their own options


def kernel(function: F) -> F:
    """Compile `function` on first use, to run without the GIL. Only Python may call it.

    It must not make arrays, and so gets its results' and its working space as arguments.
    Threads come from the workspace: numba's own `parallel=True` can abort the process when two
    visitors compute at once.
    """
    return cast(F, _Kernel(function, in_lanes=False))


def lane_kernel(function: F) -> F:
    """As `kernel`, for one whose loops over scenarios use `lanes`."""
    return cast(F, _Kernel(function, in_lanes=True))


def part(function: F) -> F:
    """Compile `function` for kernels alone to call."""
    _PARTS.add(function)
    _NEW_PARTS[function] = {}
    return function


def summing_part(function: F) -> F:
    """As `part`, but free to add up in the order that suits the processor."""
    _PARTS.add(function)
    _NEW_PARTS[function] = {"fastmath": {"reassoc"}}
    return function


def without_waiting() -> AbstractContextManager[None]:
    """Let NumPy run any lane kernel that is not yet loaded. That is quicker for a block or less."""
    return _during(_IN_A_HURRY)


class _NotLoadedError(Exception):
    pass


class _Kernel:
    def __init__(self, function: Callable[..., Any], in_lanes: bool) -> None:
        functools.update_wrapper(self, function)
        self._function, self._in_lanes = function, in_lanes
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any) -> Any:
        try:
            return (self._dispatcher or self._prepared())(*arguments)
        except _NotLoadedError:
            with np.errstate(all="ignore"):
                return self._function(*arguments)

    def __reduce__(self) -> str:
        return self._function.__qualname__

    def _give_way(self) -> None:
        if self._in_lanes and _IN_A_HURRY.get():
            raise _NotLoadedError

    def _prepared(self) -> Any:
        self._give_way()
        with _PREPARING:
            if self._dispatcher is None:
                _extend_numba()
                while _NEW_PARTS:
                    function, options = _NEW_PARTS.popitem()
                    _teach(function, function, options)
                dispatcher = _dispatcher(self._function)
                dispatcher.compile = functools.partial(self._load, dispatcher.compile)
                self._dispatcher = dispatcher
        return self._dispatcher

    def _load(self, load_or_compile: Callable[[Any], Any], signature: Any) -> Any:
        self._give_way()
        while self._dispatcher.stats.cache_path and self._function.__module__ in COMPILED_ELSEWHERE:
            with suppress(_NotLoadedError), _during(_ONLY_LOADING):
                return load_or_compile(signature)
            time.sleep(_LOOK_EVERY_SECONDS)
        return load_or_compile(signature)


@contextmanager
def _during(mode: ContextVar[bool]) -> Iterator[None]:
    before = mode.set(True)
    try:
        yield
    finally:
        mode.reset(before)


def _teach(name: Callable[..., Any], body: Callable[..., Any], options: dict[str, Any]) -> None:
    from numba.extending import overload

    every_option: Any = _ALWAYS | options
    overload(name, jit_options=every_option, strict=False)(lambda *_types: body)


@functools.cache
def _extend_numba() -> None:
    from numba import extending, types
    from numba.core import event

    class OnCacheMiss(event.Listener):
        def on_start(self, _event: Any) -> None:
            if _ONLY_LOADING.get():
                raise _NotLoadedError

        def on_end(self, _event: Any) -> None:
            pass

    event.register("numba:compile", OnCacheMiss())

    def as_range(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.get_function(range, signature)(builder, arguments)

    # A compiled function that returned the range would hide its step, and nothing would vectorise.
    extending.type_callable(lanes)(lambda _context: lambda count: types.range_state64_type)
    extending.lower_builtin(lanes, types.int64)(as_range)
    for word, meaning in ONE_AT_A_TIME.items():
        _teach(word, meaning, {})


def _dispatcher(function: Callable[..., Any]) -> Any:
    import numba

    options: dict[str, Any] = {"nogil": True, **_ALWAYS}
    function = _named_after_its_sources(function)
    try:
        return numba.njit(cache=_may_cache(function), **options)(function)
    except RuntimeError:  # nowhere to write the cache: compile in each process
        return numba.njit(**options)(function)


def _named_after_its_sources(function: Callable[..., Any]) -> FunctionType:
    """numba renews a cached kernel when its own file or name changes, but not when a part does.

    Whole folders count, since the tuples and constants that a kernel reads lie beside its parts.
    """
    digest = hashlib.sha256()
    folders = {Path(source).parent for source in (__file__, *_sources(function))}
    for source in sorted(path for folder in folders for path in folder.glob("*.py")):
        with suppress(OSError):  # a push is under way
            digest.update(source.read_bytes())
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__ = f"{function.__qualname__}_{digest.hexdigest()[:12]}"
    return named


def _sources(function: Callable[..., Any]) -> Iterator[str]:
    yield function.__code__.co_filename
    for name in function.__code__.co_names:
        used = function.__globals__.get(name)
        if isinstance(used, FunctionType) and used in _PARTS:
            yield from _sources(used)


def _may_cache(function: Callable[..., Any]) -> bool:
    """numba tries its folder with `tempfile`, which on Windows hangs if it may not write there."""
    if platform.system() != "Windows":
        return True
    beside_source = Path(inspect.getfile(function)).with_name("__pycache__")
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or beside_source)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        files.try_writing_in(folder)
    except OSError:
        return False
    return True
