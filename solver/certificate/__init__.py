"""Evidence for a result's bounds, and a checker that shares no code with the search."""

from cgcolor.solver.certificate.api import make_certificate, verify
from cgcolor.solver.certificate.checker import Verdict, check_bound
from cgcolor.solver.certificate.claims import Malformed, Rejected
from cgcolor.solver.certificate.files import load_certificate, save_certificate

__all__ = [
    "Malformed",
    "Rejected",
    "Verdict",
    "check_bound",
    "load_certificate",
    "make_certificate",
    "save_certificate",
    "verify",
]
