cimport cython

from pivotry.memory cimport Arena
from pivotry.presolve.stack cimport Stack
from pivotry.presolve.workspace cimport Workspace


@cython.final
cdef class Reduction:
    cdef readonly object primal  # the reduced problem
    cdef readonly object dual  # its dual, or None if the primal is to be solved
    cdef readonly Reduction of_dual  # what removes the dual's doubleton equations, or None
    cdef readonly dict counts  # by the name of a rule: the lines that it removed
    cdef readonly int new_bounds  # how many columns got a second bound

    cdef Arena arena  # owns the two lists below
    cdef Stack stack  # the way back
    cdef int row_count  # of the original problem
    cdef int column_count  # likewise
    cdef int* kept_rows  # by row of the primal: its number in the original
    cdef int* kept_columns  # likewise

    cdef bint extract(self, Workspace work) except -1
    cdef object restore(self, object vertex)


cdef bint has_sound_bounds(Workspace work) noexcept nogil
