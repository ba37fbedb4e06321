# Constant-time changes to the lists of lines by count. The elimination inlines them.
from pivotry.lu.active cimport CountLists


cdef inline void link(CountLists lists, int line, int count) noexcept nogil:
    cdef int following = lists.first[count]
    lists.next[line] = following
    lists.previous[following] = line
    lists.previous[line] = -1
    lists.first[count] = line


cdef inline void unlink(CountLists lists, int line, int count) noexcept nogil:
    cdef int preceding = lists.previous[line]
    cdef int following = lists.next[line]
    cdef int* pointer = lists.first + count if preceding < 0 else lists.next + preceding
    pointer[0] = following
    lists.previous[following] = preceding
