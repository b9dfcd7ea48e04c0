"""A slow and obvious checker of the searches' proofs, written from docs/certificates.md alone.

Graphs are networkx graphs on the vertices 0, 1, 2 and so on. `proves` is true or false.
"""

import base64
import itertools

import networkx as nx

from tests.solver import truth


def unpack(packed):
    data, width = base64.b64decode(packed["data"]), packed["width"]
    return [int.from_bytes(data[at : at + width], "little") for at in range(0, len(data), width)]


def pack(numbers, width):
    data = b"".join(number.to_bytes(width, "little") for number in numbers)
    return {"width": width, "data": base64.b64encode(data).decode()}


def proves(graph, node, colors):
    check = {
        "clique": _clique,
        "weights": _weights,
        "subgraph": _subgraph,
        "sum": _sum,
        "tower": _tower,
        "refutation": _refutation,
        "list tree": _list_tree,
        "branching tree": _branching_tree,
    }[node["kind"]]
    try:
        return check(graph, node, colors)
    except (StopIteration, LookupError):
        return False


def _is_clique(graph, vertices):
    return all(graph.has_edge(*pair) for pair in itertools.combinations(vertices, 2))


def _take(steps, count):
    return [next(steps) for _ in range(count)]


def _induced(graph, vertices):
    part = nx.empty_graph(len(vertices))
    pairs = itertools.combinations(range(len(vertices)), 2)
    part.add_edges_from((a, b) for a, b in pairs if graph.has_edge(vertices[a], vertices[b]))
    return part


def _clique(graph, node, colors):
    return _is_clique(graph, node["vertices"]) and len(node["vertices"]) >= colors


def _by_vertex(graph, node):
    return dict.fromkeys(graph, 0) | dict(zip(node["vertices"], node["weights"], strict=True))


def _outweighs(graph, weights, colors):
    return sum(weights.values()) > (colors - 1) * truth.heaviest_stable_set(graph, weights)


def _weights(graph, node, colors):
    return _outweighs(graph, _by_vertex(graph, node), colors)


def _subgraph(graph, node, colors):
    return proves(_induced(graph, node["vertices"]), node["proof"], colors)


def _sum(graph, node, colors):
    parts = [(part["vertices"], part["bound"]) for part in node["parts"]]
    for (some, _), (others, _) in itertools.combinations(parts, 2):
        if not all(graph.has_edge(u, v) for u in some for v in others):
            return False
    return sum(bound["colors"] for _, bound in parts) >= colors and all(
        proves(_induced(graph, vertices), bound["proof"], bound["colors"])
        for vertices, bound in parts
    )


def _tower(graph, node, colors):
    count, edges = 2, [(0, 1)]
    for layers in node["layers"]:
        apex, both_ways = (layers + 1) * count, edges + [(v, u) for u, v in edges]
        edges += [(i * count + u, (i + 1) * count + v) for i in range(layers) for u, v in both_ways]
        edges += [(layers * count + v, apex) for v in range(count)]
        count = apex + 1
    image = node["image"]
    return len(node["layers"]) + 2 >= colors and all(
        graph.has_edge(image[u], image[v]) for u, v in edges
    )


def formula(graph, colors, clique):
    count = len(graph)

    def above(v, c):
        return v * (colors - 1) + c + 1

    def seen(v, c):
        return count * (colors - 1 + c) + v + 1

    def other_than(v, c):
        return [-above(v, c - 1)] * (c > 0) + [above(v, c)] * (c < colors - 1)

    clauses = [[above(v, c), -above(v, c + 1)] for v in graph for c in range(colors - 2)]
    clauses += [[-literal] for v in range(clique) for literal in other_than(v, v)]
    clauses += [other_than(u, c) + other_than(v, c) for u, v in graph.edges for c in range(colors)]
    for v, c in itertools.product(graph, range(clique + 1, colors)):
        before = [seen(v - 1, c)] * (v > 0)
        clauses += [[-above(v, c - 1), *before], [-seen(v, c), above(v, c - 2), *before]]
    return clauses


def _propagates_to_conflict(clauses, true):
    while True:
        before = len(true)
        for clause in clauses:
            left = {literal for literal in clause if -literal not in true}
            if not left:
                return True
            if len(left) == 1:
                true |= left
        if len(true) == before:
            return False


def lemmas_of(node):
    lemmas = [[]]
    for number in unpack(node["lemmas"]):
        if number:
            lemmas[-1].append(number // 2 * (-1) ** number)
        else:
            lemmas.append([])
    return lemmas[:-1]


def _refutation(graph, node, colors):
    """It keeps every lemma, which can only help."""
    clauses = formula(graph, node["colors"], node["clique"])
    for lemma in lemmas_of(node):
        if not _propagates_to_conflict(clauses, {-literal for literal in lemma}):
            return False
        clauses.append(lemma)
    return (
        [] in clauses and _is_clique(graph, range(node["clique"])) and node["colors"] >= colors - 1
    )


def _list_tree(graph, node, colors):
    steps, capacity = iter(unpack(node["steps"])), node["weighting"]["capacity"]

    def weighed(sets, weights, left, capacity=None):
        totals = {each: sum(weights[v] for v in each) for each in sets}
        heaviest = capacity or max(totals.values(), default=0)
        return {
            each for each in sets if totals[each] + (left - 1) * heaviest >= sum(weights.values())
        }

    def is_maximal(members, among):
        return all(v in members or not members.isdisjoint(graph[v]) for v in among)

    def closes(uncovered, sets, left):
        while step := next(steps):
            if step == 2:
                weights = dict(zip(sorted(uncovered), _take(steps, len(uncovered)), strict=True))
                sets = weighed(sets, weights, left)
                continue
            tried = frozenset(_take(steps, next(steps)))
            rest = uncovered - tried
            below = {each - tried for each in sets if is_maximal(each - tried, rest)}
            allowed = step == 1 and left and rest and tried <= uncovered
            if not allowed or graph.subgraph(tried).edges or not closes(rest, below, left - 1):
                return False
            sets = {each for each in sets if not each <= tried}
        return not left or bool(uncovered.difference(*sets))

    weights = _by_vertex(graph, node["weighting"])
    sets = weighed(
        set(map(frozenset, truth.maximal_stable_sets(graph))), weights, node["colors"], capacity
    )
    return (
        node["colors"] >= colors - 1
        and truth.heaviest_stable_set(graph, weights) <= capacity
        and closes(frozenset(graph), sets, node["colors"])
        and next(steps, None) is None
    )


def _branching_tree(graph, node, colors):
    steps = iter(unpack(node["steps"]))

    def closes(graph):
        if not (step := next(steps)):
            return _outweighs(graph, dict(enumerate(_take(steps, len(graph)))), colors)
        u, v = _take(steps, 2)
        if step != 1 or u == v or max(u, v) >= len(graph) or graph.has_edge(u, v):
            return False
        merged, apart = graph.copy(), graph.copy()
        merged.add_edges_from((u, w) for w in graph[v])
        apart.add_edge(u, v)
        return closes(_induced(merged, [w for w in range(len(graph)) if w != v])) and closes(apart)

    return closes(graph) and next(steps, None) is None
