"""Reading a yield curve from a file: `layout` finds its curves, `choose` takes one, `read` converts it.

`headings` says what the words around a curve mean, `percent_cells` which of a workbook's cells show a percent
sign, and `eiopa` what is particular to EIOPA's workbook.
"""
