# The kinds of token in an LP file.
cdef enum:
    END
    NAME
    LABEL  # a name and its colon
    NUMBER
    SIGN  # its value is 1 or -1
    COMPARISON  # its value is -1 for <=, 0 for = and 1 for >=
    ARROW
    SYMBOL
