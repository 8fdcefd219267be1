"""The decorator that has Numba compile an inner loop, and keep it on the disk if it can.

Numba keeps it in NUMBA_CACHE_DIR, beside the package, or in the user's cache folder, whichever it can write first.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any


def kernel(signature: str | None = None) -> Callable[[Any], Any]:
    """Return the decorator for an inner loop.

    With a signature, it is a loop that Python calls and that runs without the interpreter's lock. Without one, it
    is a part of such a loop, and must stand in the same file: the cache notices changes to that file alone.
    """
    import numba

    options = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}

    def compiled(function: Any) -> Any:
        if signature is None:
            return numba.njit(inline="always", **options)(function)
        with suppress(Exception):  # a spoiled file raises whatever its bytes lead to
            return numba.njit(signature, cache=True, **options)(function)
        with suppress(Exception):  # no folder can be written, or the disk is full
            numba.njit(cache=True, **options)(function).recompile()  # with no signature, it only empties the cache
            return numba.njit(signature, cache=True, **options)(function)
        return numba.njit(signature, **options)(function)  # a fault that is not the cache's comes again

    return compiled
