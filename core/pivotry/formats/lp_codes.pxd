# The kinds of token in an LP file.
cdef enum:
    END  # of the text
    NAME  # of a column, or a keyword
    LABEL  # a name and its colon
    NUMBER  # without its sign; `inf` is one
    SIGN  # its value is 1 or -1
    COMPARISON  # its value is -1 for <=, 0 for = and 1 for >=
    ARROW  # the -> or <-> of an indicator constraint
    SYMBOL  # one of [ ] * ^ : , /
