"""Evidence for a result's bounds, and a checker that shares no code with the search."""

from cgcolor.solver.certificate.checker import Malformed, Rejected, Verdict, verify
from cgcolor.solver.certificate.writer import make_certificate

__all__ = ["Malformed", "Rejected", "Verdict", "make_certificate", "verify"]
