"""Reading pipe lists: a file becomes `Table`s (files.py), and a table a `Reading` (reading.py)."""
