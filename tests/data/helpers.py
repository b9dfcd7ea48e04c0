"""Read bytes as a user's file, and state graphs in a form that is easy to compare."""

import pytest

from cgcolor.data import Choice, InputError, Instance, load


def read(content, name="graph.txt", format=None, index=None, choice=None):
    data = content.encode() if isinstance(content, str) else content
    text = data.decode("latin-1")
    stated = {"format": format, "index": index, "choice": choice or Choice()}
    return load(Instance(name, "file", path=name, content=text, **stated))


def refusal(content, name="graph.txt", format=None, choice=None):
    with pytest.raises(InputError) as caught:
        read(content, name, format, choice=choice)
    assert name in str(caught.value)
    return str(caught.value)


def parts(graph):
    """The labels and the edges of one of our graphs."""
    assert len(set(graph.labels)) == graph.vertices
    return networkx_parts(graph.to_networkx())


def networkx_parts(graph):
    return set(map(str, graph)), {frozenset(map(str, edge)) for edge in graph.edges()}


def stated(text):
    """The parts of a graph that is written as "a~b|b~c|lonely"."""
    groups = [item.split("~") for item in text.split("|") if item]
    edges = {frozenset(group) for group in groups if len(group) == 2}
    return {label for group in groups for label in group}, edges


def check(graph, expected, warning):
    """`warning` is a part of some warning, or None where there must be none."""
    assert parts(graph) == stated(expected)
    if warning is None:
        assert graph.warnings == ()
    else:
        assert warning in " ".join(graph.warnings)
