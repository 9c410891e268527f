"""Keeps a long-running server's memory near what it really holds."""

import ctypes
import platform

_M_ARENA_MAX = -8
_LIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None

# Streamlit starts a thread for every run, and glibc would give each a heap that never shrinks.
if _LIBC is not None:
    _LIBC.mallopt(_M_ARENA_MAX, 1)


def give_back() -> None:
    """Return freed memory to the system."""
    if _LIBC is not None:
        _LIBC.malloc_trim(0)
