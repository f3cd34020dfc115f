"""Reading triangles from files as people save them, and from DataFrames."""
