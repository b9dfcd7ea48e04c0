"""A Griffe extension for the API reference: it describes fields, and hides internal methods."""

import ast
import re
from pathlib import Path
from typing import Any

import griffe

PROMISED = set(re.findall(r"\w+(?=[(`])", Path(__file__).with_name("python.md").read_text("utf-8")))


class PublicNames(griffe.Extension):
    def on_attribute_instance(
        self, *, node: Any, attr: griffe.Attribute, agent: Any, **_: Any
    ) -> None:
        """An option is described by its help, and any other field by the comment after it."""
        if attr.docstring or not isinstance(node, ast.AnnAssign):
            return
        call = node.value
        if isinstance(call, ast.Call) and ast.unparse(call.func) == "option":
            default, help = call.args[:2]
            attr.value, text = ast.unparse(default), getattr(help, "value", "")
        else:
            text = agent.code.splitlines()[node.end_lineno - 1].partition("  # ")[2]
        if text:
            attr.docstring = griffe.Docstring(text)

    def on_class_members(self, *, cls: griffe.Class, **_: Any) -> None:
        for name, member in list(cls.members.items()):
            is_method = member.is_alias or member.is_function or "property" in member.labels
            if is_method and name not in (*PROMISED, "status", "duals", "cover"):
                cls.del_member(name)
