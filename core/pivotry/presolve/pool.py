"""Many small pieces of memory, for the price of a few allocations."""

from __future__ import annotations

import cython
from cython.cimports.pivotry.memory import Arena

# Blocks double between these sizes, in bytes, so that small problems clear little memory.
FIRST_BLOCK = cython.declare(cython.size_t, 1 << 11)
LARGEST_BLOCK = cython.declare(cython.size_t, 1 << 18)
# A piece too large for a block to hold this many gets its own, which bounds what blocks waste.
PIECES_PER_BLOCK = cython.declare(cython.size_t, 4)


class Pool:
    def __init__(self, arena: Arena) -> None:
        self.arena = arena
        self.free: cython.p_char = cython.NULL
        self.left = 0
        self.block_size = 0

    def take(self, size: cython.size_t) -> cython.p_void:
        """Zeroed memory that stays in place for as long as the arena lives."""
        if size > self.left:
            self.block_size = min(max(2 * self.block_size, FIRST_BLOCK), LARGEST_BLOCK)
            if size * PIECES_PER_BLOCK > self.block_size:
                return self.arena.allocate(size)
            self.free = cython.cast(cython.p_char, self.arena.allocate(self.block_size))
            self.left = self.block_size
        self.free += size
        self.left -= size
        return cython.cast(cython.p_void, self.free - size)
