"""Keeps the memory of large temporary arrays in the process, so that the next generation can use it again."""

import ctypes
import functools
import sys

_BYTES = 30 * 2**20  # glibc adapts up to 32 MiB


@functools.cache
def keep_freed_memory() -> None:
    """Allocate one large block, never touch it, and free it.

    glibc gives blocks from 128 KiB on straight back to the system, and faulting them in again takes half the time
    of a search in many variables. It raises that limit to the largest block freed so far.
    """
    if sys.platform == "linux":
        libc = ctypes.CDLL(None)
        libc.malloc.restype = ctypes.c_void_p
        libc.free(ctypes.c_void_p(libc.malloc(ctypes.c_size_t(_BYTES))))
