"""`study tune`: search on some models, confirm on fresh runs, and write the config."""
