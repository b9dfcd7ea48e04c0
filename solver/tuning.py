import os

V = {k: float(v) for k, v in (x.split("=") for x in os.environ.get("TUNE", "").split(",") if x)}


def T(name: str, default: float) -> float:
    return V.get(name, default)
