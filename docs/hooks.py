"""MkDocs hooks: the pages that stand outside docs/, the API reference, and the order of pages."""

import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

from cgcolor.solver.tuning import PARAMETERS

DOCS = Path(__file__).parent
ROOT = DOCS.parent
FROM_ROOT = {
    "README.md": "index.md",
    "CHANGELOG.md": "changelog.md",
    "CONTRIBUTING.md": "contributing.md",
}
REFERENCE = "reference.md"
# The names that python.md promises. Without a list, all that the module exports.
PUBLIC = {
    "cgcolor.solver": None,
    "cgcolor.solver.events": None,
    "cgcolor.data": ["resolve_one", "load", "Choice", "InputError", "DoubtError"],
    "cgcolor.solver.certificate": [
        *("make_certificate", "save_certificate", "load_certificate"),
        *("verify", "Verdict", "Rejected", "Malformed"),
    ],
}


def on_config(config: Any) -> None:
    """Pages go in the order of the README's table, and those that it leaves out come after."""
    listed = re.findall(r"\(docs/([\w-]+\.md)\)", _read("README.md").partition("## Docs")[2])
    pages = list(dict.fromkeys([*listed, *sorted(path.name for path in DOCS.glob("*.md"))]))
    pages.insert(pages.index("python.md") + 1, REFERENCE)
    first, *last = FROM_ROOT.values()
    config.nav = [first, *pages, *last]


def on_files(files: Files, config: Any) -> None:
    for name, page in FROM_ROOT.items():
        text = _relinked(_read(name), "").replace("](docs/", "](")
        files.append(File.generated(config, page, content=text))
    files.append(File.generated(config, REFERENCE, content=_reference()))


def on_page_markdown(markdown: str, **_: Any) -> str:
    return _relinked(markdown, "../").replace("<!-- the tuned numbers -->", _tuned_numbers())


def _tuned_numbers() -> str:
    rows = [
        f"| `{name}` | {each.default:,} | {each.least:,} to {each.most:,} | {each.meaning} |"
        for name, each in PARAMETERS.items()
    ]
    return "\n".join(["| Name | Default | Range | Meaning |", "|---|--:|--:|---|", *rows])


def on_page_content(html: str, **_: Any) -> str:
    """GitHub needs a backslash before a bar in a table, even in code, and Markdown keeps it."""
    return re.sub(r"<td.*?</td>", lambda cell: cell[0].replace("\\|", "|"), html)


def _read(name: str) -> str:
    return (ROOT / name).read_text(encoding="utf-8")


def _relinked(text: str, way_to_root: str) -> str:
    for name, page in FROM_ROOT.items():
        text = text.replace(f"]({way_to_root}{name}", f"]({page}")
    return text


def _reference() -> str:
    parts = ["# API reference", "[From Python](python.md) shows these names at work."]
    for module, names in PUBLIC.items():
        options = {"heading_level": 2, "show_root_full_path": True, "members": names}
        lines = [f"      {key}: {value}" for key, value in options.items() if value]
        parts.append("\n".join([f"::: {module}", "    options:", *lines]))
    return "\n\n".join(parts)
