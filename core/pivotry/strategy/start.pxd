from pivotry.strategy.base cimport Strategy
from pivotry.strategy.scaled_model cimport ScaledModel


cdef class Start(Strategy):
    cdef int c_find(self, ScaledModel model) except -1 nogil
