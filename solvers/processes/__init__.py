"""Work in a child Python process, which can crash or be killed without harm to its parent.

The parent writes one pickled task to the child's standard input, and one more byte to ask it to stop. The child
writes pickled messages to its standard output. Nothing here may load numba.
"""
