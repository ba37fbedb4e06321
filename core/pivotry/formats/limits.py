"""How large a file may be. docs/formats.md states the same numbers."""

# Offsets into the text are C ints. Since a row, a column or a nonzero takes two bytes at the
# least, this also keeps their counts below 2**30, so that no index can overflow.
MAX_TEXT_BYTES = 2_000_000_000

# A longer word is no name, but some other kind of data.
MAX_NAME_BYTES = 1_000_000
