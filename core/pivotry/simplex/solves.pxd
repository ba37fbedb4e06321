from pivotry.simplex.state cimport State


cdef object solve_columns(State state, object by_row)
cdef object solve_rows(State state, object by_column)
