"""Both checkers behind one call, and the packing of numbers that tests need to forge proofs."""

import base64

from cgcolor.solver.certificate import Malformed, Rejected, check_bound, plain
from cgcolor.solver.certificate.plain_input import as_problem


def pack(numbers, width):
    data = b"".join(number.to_bytes(width, "little") for number in numbers)
    return {"width": width, "data": base64.b64encode(data).decode()}


def both_accept(graph, proof, colors):
    """Whether the proof holds for one of our graphs. The two checkers must agree."""
    fast = slow = True
    try:
        check_bound(graph, {"colors": colors, "proof": proof})
    except (Rejected, Malformed):
        fast = False
    try:
        plain.prove(as_problem(graph), proof, colors)
    except (ValueError, LookupError):
        slow = False
    assert fast == slow
    return fast
