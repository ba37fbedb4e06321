"""Results for people: the facts of a solve, a workbook, and a page with tables and plots."""
