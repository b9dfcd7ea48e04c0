"""What an exact method says to "are k colors enough?"."""

from cgcolor.solver.core.kernels import Ints

Answer = Ints | None  # a coloring, or None: proved impossible


class OutOfRoom(Exception):
    """The method met one of its caps, and so has no answer."""
