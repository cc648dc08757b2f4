"""Exact behaviour of given boundaries, in plain NumPy.

Nothing here is shared with the searches, so it can check them. Rows come as a `Frame`.
"""
