"""Reading a user's triangle. `read.py` runs the stages, and each has a folder:

1. `opening`: a file, DataFrame or chainladder triangle becomes sheets of cells (`sheet.py`).
2. `tables`: the tables on each sheet become blocks, each one measure's cells (`block.py`).
3. `measures`: the blocks are sorted into segments, and one is chosen for each measure.
4. `axes`: their labels become origins and ages, in order and in months.
5. `assembly`: their cells become a `Triangle`.
6. `checks`: whatever the layout was, the triangle must make sense.
7. `portfolio`: of several segments, which may be added up.

Every stage asks `cells` what one cell says: an amount, a period or a heading.
"""
