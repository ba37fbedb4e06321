from pivotry.memory cimport Arena
from pivotry.monitor cimport Monitor
from pivotry.simplex.scaled cimport ScaledProblem
from pivotry.strategy.scaled_model cimport ScaledModel


cdef class Starter(ScaledModel):
    cdef Arena arena  # owns `basic`
    cdef ScaledProblem problem  # owns the other arrays
    cdef Monitor monitor  # is told when a start is running
    cdef list waiting  # the starts that have not been called
    cdef list called  # those that have
    cdef object last  # the latest of those, or None
    cdef object running  # the one that is at work, or None
    cdef double objective  # as that last reported it, unscaled
    cdef double infeasibility  # likewise

    cdef object first(self)
    cdef object find(self, object start)
    cdef double first_look(self) noexcept
    cdef int c_report(self, double objective, double infeasibility) except -1 nogil
