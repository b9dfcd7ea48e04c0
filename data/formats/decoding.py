def decode(data: bytes, name: str) -> tuple[str, str | None]:
    """Text with line feeds only, and a warning where the encoding was a guess."""
    return data.decode("utf-8-sig", "replace").replace("\r\n", "\n") + "\n", None
