"""Evidence for a result's bounds, and a checker that shares no code with the search."""

from cgcolor.solver.certificate.checker import Verdict, check_bound, verify
from cgcolor.solver.certificate.claims import Malformed, Rejected
from cgcolor.solver.certificate.writer import make_certificate

__all__ = ["Malformed", "Rejected", "Verdict", "check_bound", "make_certificate", "verify"]
