"""`python -m pivotry` is the same program as `pivotry`."""

from pivotry.cli import main

if __name__ == "__main__":
    main(prog_name="pivotry")
