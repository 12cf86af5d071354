"""Which of a term's rooms, classes and meetings a file speaks of, though both may have been edited since.

`memory` keeps what the files last said of each row, `matching` finds the rows, and `pairing` does that for meetings.
"""
