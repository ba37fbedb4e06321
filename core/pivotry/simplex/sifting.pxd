cimport cython

from pivotry.simplex.pivot_row cimport PivotRow
from pivotry.simplex.pivoting cimport Pivoting
from pivotry.simplex.state cimport State


@cython.final
cdef class Sieve:
    cdef Pivoting pivoting  # counts the work
    cdef State state  # the basis and its solution; its arena owns the arrays
    cdef PivotRow row  # leaves out the variables that are asleep
    cdef bint allowed  # in this run
    cdef bint in_use  # some variable is asleep
    cdef bint remembers  # `earlier` is of this phase
    cdef double* earlier  # by variable: its reduced cost at the last look; NULL before the first
    cdef signed char* restless  # by variable: it turned infeasible in its sleep, so it stays awake
    cdef double awake_share  # of the entries of the variables that can enter
    cdef double work_at_look  # all the counted work at the last look
    cdef double row_work_at_look  # that of the pivot rows
    cdef long long iterations_at_look  # and the count of iterations

    cdef void start(self, bint allowed) noexcept nogil
    cdef bint is_due(self) noexcept nogil
    cdef int sift(self) except -1 nogil
    cdef void interrupt(self) noexcept nogil
    cdef void wake_all(self) noexcept nogil
