from pivotry.lu.lines cimport Lines


cdef class ScaledModel:
    cdef int rows  # Of the matrix.
    cdef int columns  # Of the matrix, without the slacks.
    cdef Lines lines  # By variable: its column. Slack i follows the columns, and is a unit column.
    cdef double* cost  # By variable.
    cdef double* lower  # By variable. A slack is minus its row's activity.
    cdef double* upper  # By variable.
    cdef bint primal  # Whether the primal method was asked for.
    cdef readonly str method  # The config's.
    cdef readonly int threads  # The config's: how many a start may use.
    cdef int* basic  # By row, for c_find to change: its basic variable, at first its slack.
    cdef object csc  # The matrix for Python, or None until it is asked for.

    cdef int c_report(self, double objective, double infeasibility) except -1 nogil
