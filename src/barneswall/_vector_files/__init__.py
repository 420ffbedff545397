"""Reading and writing users' files of vectors.

A file is read in stages: its bytes say what kind it is; text is cut into lines, and those into cells; the first
lines give the layout; cells become numbers; and rows of numbers are shaped into vectors.
"""
