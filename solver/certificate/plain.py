"""A second checker of certificates: one file, the standard library alone, and made to be read.

It shares no code with the search or with the fast checker, and checks every kind of proof that
docs/certificates.md specifies. It has no limits on time or memory, and is slow on large proofs.
`cgcolor verify --plain` calls it. It also runs alone, for a DIMACS graph without rules:

    python plain.py GRAPH.col CERTIFICATE.json

Read `verify` first, then `prove`, and then the function for each kind in your certificate. Each of
those takes a problem, a node of the proof and a number c. It returns only if the colors 1 to c - 1
are too few for the problem. All arithmetic is in Python's exact integers.
"""

from __future__ import annotations

import base64
import json
import sys
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations, islice, product
from operator import mul
from typing import Any

Node = dict[str, Any]
Clause = list[int]  # a literal is a variable's number, or its negative


class Invalid(ValueError):
    """The certificate does not prove what it claims."""


class Unreadable(ValueError):
    """A field of the certificate is missing, or has the wrong type."""


@dataclass(frozen=True)
class Vertex:
    """What the rules ask of one vertex."""

    demand: int = 1  # the number of colors that it needs
    size: int = 1
    allowed: frozenset[int] | None = None  # None allows every color
    forbidden: frozenset[int] = frozenset()
    group: int | None = None  # the vertices of a group must share a color

    def permits(self, color: int) -> bool:
        return color not in self.forbidden and (self.allowed is None or color in self.allowed)


@dataclass(frozen=True)
class Problem:
    """A graph on the vertices 0, 1, 2 and so on, and its rules."""

    vertices: list[Vertex]
    neighbors: list[set[int]]
    capacity: int | None = None  # the most that the sizes in one color may add up to
    seats: dict[int, int] = field(default_factory=dict)  # of the colors that hold less than that

    def __len__(self) -> int:
        return len(self.vertices)

    def lacking(self, color: int) -> int:
        """The seats that this color has less than the capacity."""
        return (self.capacity or 0) - self.seats.get(color, self.capacity or 0)

    def edges(self) -> list[tuple[int, int]]:
        return [(u, v) for u, near in enumerate(self.neighbors) for v in near if u < v]

    def is_clique(self, members: Iterable[int]) -> bool:
        return all(v in self.neighbors[u] for u, v in combinations(members, 2))

    def induced(self, kept: list[int]) -> Problem:
        """The subgraph in which vertex i is `kept[i]`, with its rules."""
        place = {v: i for i, v in enumerate(kept)}
        neighbors = [{place[u] for u in self.neighbors[v] if u in place} for v in kept]
        return replace(self, vertices=[self.vertices[v] for v in kept], neighbors=neighbors)

    def extended(self, vertices: list[Vertex], edges: Iterable[tuple[int, int]]) -> Problem:
        """A copy with more vertices, which come last, and more edges."""
        neighbors = [set(near) for near in self.neighbors] + [set() for _ in vertices]
        for u, v in edges:
            neighbors[u].add(v)
            neighbors[v].add(u)
        return replace(self, vertices=self.vertices + vertices, neighbors=neighbors)

    def without_lists(self) -> Problem:
        """Without the rules that name a color."""
        vertices = [replace(each, allowed=None, forbidden=frozenset()) for each in self.vertices]
        return replace(self, vertices=vertices, seats={})


# The certificate as a whole


def verify(problem: Problem, labels: list[str], certificate: Any) -> tuple[int, int | None, bool]:
    """The proved lower and upper bound, and whether it is proved that no coloring exists.

    Vertex v is called `labels[v]`. The fingerprint is not compared, since everything is checked
    against the problem itself. Raises Invalid or Unreadable.
    """
    number = {label: v for v, label in enumerate(labels)}
    try:
        if certificate["format"] != "cgcolor certificate" or whole(certificate["version"]) > 3:
            raise Unreadable("it has another format, or a later version")
        lower, upper = whole(certificate["lower_bound"]), certificate.get("upper_bound")
        if upper is not None:
            check_coloring(problem, [certificate["coloring"].get(x) for x in labels], whole(upper))
        named, proof = labels_and_proof(certificate)
        require(all(label in number for label in named), "it names a vertex that the graph lacks")
        part = problem.induced(vertices_in(problem, [number[label] for label in named]))
        prove(part, proof, lower)
        infeasible = certificate.get("infeasible") is True
        while proof["kind"] in ("subgraph", "graph of cliques", "together"):
            proof = proof["proof"]
        if infeasible:
            require(proof["kind"] in ("no coloring", "oversize"), "it does not rule out all colors")
    except (Invalid, Unreadable):
        raise
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise Unreadable("a field is missing, or has the wrong type") from error
    return lower, upper, infeasible


def labels_and_proof(certificate: Node) -> tuple[list[str], Node]:
    """The proof, and the labels of its vertices. Version 1 has a clique or weights, by label."""
    if certificate["version"] > 1:
        return certificate["labels"], certificate["proof"]
    evidence = certificate["evidence"]
    weights = evidence["weights"] if evidence["kind"] == "weights" else {}
    named = list(weights or evidence["vertices"])
    numbered = {"vertices": list(range(len(named))), "weights": list(weights.values())}
    return named, {"kind": evidence["kind"], **numbered}


def check_coloring(problem: Problem, coloring: list[Any], upper: int) -> None:
    """Each vertex has a color or a list of them, up to `upper`, and every edge and rule is kept."""
    require(None not in coloring, "a vertex has no color")
    colors = [set(map(whole, own if isinstance(own, list) else [own])) for own in coloring]
    loads, of_group = Counter[int](), dict[int, set[int]]()
    for vertex, own in zip(problem.vertices, colors, strict=True):
        require(len(own) == vertex.demand, "a vertex has more or fewer colors than it needs")
        for color in own:
            require(1 <= color <= upper and vertex.permits(color), "a vertex has a barred color")
            loads[color] += vertex.size
        if vertex.group is not None:
            require(of_group.setdefault(vertex.group, own) == own, "a group is not kept together")
    for u, v in problem.edges():
        require(colors[u].isdisjoint(colors[v]), "two adjacent vertices share a color")
    if problem.capacity is not None:
        for color, load in loads.items():
            require(load <= problem.seats.get(color, problem.capacity), "a color holds too much")


def prove(problem: Problem, node: Node, c: int) -> None:
    """Return if `node` proves that the colors 1 to c - 1 are too few, and else raise."""
    if node["kind"] in FOR_ANY_DEMANDS:
        FOR_ANY_DEMANDS[node["kind"]](problem, node, c)
    elif node["kind"] in FOR_DEMANDS_OF_1:
        require(all(each.demand == 1 for each in problem.vertices), "its proof ignores demands")
        FOR_DEMANDS_OF_1[node["kind"]](problem, node, c)
    else:
        raise Unreadable("it has a kind of proof that this checker does not know")


# Reading fields. Nothing in a certificate is trusted.


def require(condition: object, otherwise: str) -> None:
    """Reject the certificate, for this reason, unless the condition holds."""
    if not condition:
        raise Invalid(otherwise)


def whole(value: Any) -> int:
    """The value, which must be an integer and not negative."""
    if type(value) is not int or value < 0:
        raise Unreadable("it has something else where a whole number belongs")
    return value


def vertices_in(problem: Problem, listed: Any) -> list[int]:
    """A list of distinct vertices of the problem."""
    require(all(whole(v) < len(problem) for v in listed), "it names a vertex that the graph lacks")
    require(len(set(listed)) == len(listed), "it lists a vertex twice")
    return list(listed)


def weights_in(problem: Problem, node: Node) -> list[int]:
    """A weight for every vertex: 0, unless the node lists it."""
    given = dict(zip(vertices_in(problem, node["vertices"]), node["weights"], strict=True))
    return [whole(given.get(v, 0)) for v in range(len(problem))]


def refuted_colors(problem: Problem, node: Node, c: int) -> int:
    """The number k of colors that the node sets out to show too few."""
    k = whole(node["colors"])
    require(k >= c - 1, "its proof is about fewer colors than it claims")
    named = (
        color for each in problem.vertices for color in (*(each.allowed or ()), *each.forbidden)
    )
    require(
        k <= max([0, *named, *problem.seats]) + len(problem),
        "its proof is about needlessly many colors",
    )
    return k


def unpack(packed: Node) -> list[int]:
    """Unsigned little-endian numbers of `width` bytes, from Base64."""
    data, width = base64.b64decode(packed["data"], validate=True), whole(packed["width"])
    if packed.get("deflated") is True:  # all the lowest bytes come first, then all the next
        try:
            data = zlib.decompress(data)
        except zlib.error as error:
            raise Unreadable("its packed numbers are damaged") from error
        count = len(data) // width
        return [int.from_bytes(data[at::count], "little") for at in range(count)]
    return [int.from_bytes(data[at : at + width], "little") for at in range(0, len(data), width)]


def take(steps: Iterator[int], count: int) -> list[int]:
    """The next numbers of a tree's steps."""
    taken = list(islice(steps, count))
    require(len(taken) == count, "its tree leaves a case open")
    return taken


# Short proofs


def clique(problem: Problem, node: Node, c: int) -> None:
    """The vertices of a clique share no color."""
    members = vertices_in(problem, node["vertices"])
    require(problem.is_clique(members), "its clique holds two vertices that are not adjacent")
    require(sum(problem.vertices[v].demand for v in members) >= c, "its clique is too small")


def subgraph(problem: Problem, node: Node, c: int) -> None:
    """A coloring of the graph is also one of each subgraph."""
    prove(problem.induced(vertices_in(problem, node["vertices"])), node["proof"], c)


def sum_of_parts(problem: Problem, node: Node, c: int) -> None:
    """Parts with all edges between them share no color, so the numbers of their colors add up.

    The lists are left out: two parts that each need color 5 do not need 10 colors.
    """
    parts = [(vertices_in(problem, part["vertices"]), part["bound"]) for part in node["parts"]]
    require(sum(whole(bound["colors"]) for _, bound in parts) >= c, "its parts add up to too few")
    for (some, _), (others, _) in combinations(parts, 2):
        joined = all(problem.neighbors[v].issuperset(others) for v in some)
        require(joined, "its parts do not have all edges between them")
    for members, bound in parts:
        require(members, "a part of its sum is empty")
        prove(problem.induced(members).without_lists(), bound["proof"], bound["colors"])


def graph_of_cliques(problem: Problem, node: Node, c: int) -> None:
    """A vertex that needs d colors is the same as d adjacent copies that need one each."""
    owners = [v for v, vertex in enumerate(problem.vertices) for _ in range(vertex.demand)]
    copies = defaultdict(list)
    for copy, v in enumerate(owners):
        copies[v].append(copy)
    neighbors = [
        {other for u in problem.neighbors[v] | {v} for other in copies[u]} - {copy}
        for copy, v in enumerate(owners)
    ]
    vertices = [replace(problem.vertices[v], demand=1, group=None) for v in owners]
    prove(replace(problem, vertices=vertices, neighbors=neighbors), node["proof"], c)


def double_cover(problem: Problem, node: Node, c: int) -> None:
    """A color meets each of n cliques once at most, so it has at most n / 2 vertices in two."""
    cliques = [vertices_in(problem, members) for members in node["cliques"]]
    require(all(map(problem.is_clique, cliques)), "one of its cliques is no clique")
    twice = sum(count > 1 for count in Counter(v for each in cliques for v in each).values())
    require(c == 0 or twice > (c - 1) * (len(cliques) // 2), "its cliques cover too little twice")


def tower(problem: Problem, node: Node, c: int) -> None:
    """By Stiebitz's theorem, s generalized Mycielski steps over an edge need s + 2 colors.

    A map that sends edges to edges turns a coloring of the graph into one of the tower.
    """
    require(len(node["layers"]) + 2 >= c, "its tower is too low")
    image, count, edges = [whole(v) for v in node["image"]], 2, [(0, 1)]
    for layers in map(whole, node["layers"]):
        apex, both_ways = (layers + 1) * count, edges + [(v, u) for u, v in edges]
        require(apex < len(image), "its map leaves out a vertex of the tower")
        edges += [(i * count + u, (i + 1) * count + v) for i in range(layers) for u, v in both_ways]
        edges += [(layers * count + v, apex) for v in range(count)]
        count = apex + 1
    kept = all(image[v] in problem.neighbors[image[u]] for u, v in edges)
    require(kept, "its map sends an edge of the tower to two vertices that are not adjacent")


def theta(problem: Problem, node: Node, c: int) -> None:
    """Each vertex has a vector. Let s be the sum of them all, and s_i the sum in color i.

    With k colors, |s|² ≤ k Σ|s_i|² by the Cauchy–Schwarz inequality. And Σ|s_i|² adds up the
    products of pairs that share a color, so it is at most the sum of the positive products of all
    pairs that are not adjacent.
    """
    entries, length = [each - 2**15 for each in unpack(node["vectors"])], whole(node["dimension"])
    require(entries and len(entries) == length * len(problem), "a vertex lacks its vector")
    vectors = [entries[at : at + length] for at in range(0, len(entries), length)]
    within_colors = sum(sum(map(mul, vector, vector)) for vector in vectors)
    for u, v in combinations(range(len(problem)), 2):
        if v not in problem.neighbors[u]:
            within_colors += 2 * max(sum(map(mul, vectors[u], vectors[v])), 0)
    total = [sum(column) for column in zip(*vectors, strict=True)]
    require(sum(map(mul, total, total)) > (c - 1) * within_colors, "its vectors prove too little")


# Weights, and trees with weights at their leaves


def weights(problem: Problem, node: Node, c: int) -> None:
    """No stable set is heavy enough for c - 1 of them to carry all the weight."""
    fitting_weights(replace(problem, capacity=None), node, c)


def fitting_weights(problem: Problem, node: Node, c: int) -> None:
    """The same, for the stable sets that fit the capacity."""
    listed, weight = vertices_in(problem, node["vertices"]), weights_in(problem, node)
    # In the order of the list, which for an odd cycle makes the search short.
    check_weights(problem.induced(listed), [weight[v] for v in listed], c)


def check_weights(problem: Problem, weight: list[int], c: int) -> None:
    """The classes of a coloring weigh Σ demand × weight together, so one has at least its share."""
    total = sum(vertex.demand * weight[v] for v, vertex in enumerate(problem.vertices))
    require(total > 0 or c == 0, "its weights are all 0")
    if c > 1:
        share = -(-total // (c - 1))  # rounded up
        require(not has_heavy_class(problem, weight, share), "a stable set is too heavy")


def has_heavy_class(problem: Problem, weight: list[int], target: int) -> bool:
    """Does a stable set within the capacity weigh `target` or more? By branch and bound."""
    size = [0 if problem.capacity is None else vertex.size for vertex in problem.vertices]
    order = sorted((v for v in range(len(problem)) if weight[v]), key=lambda v: -weight[v])
    cases = [(order, target, problem.capacity or 0)]
    while cases:
        free, needed, room = cases.pop()  # the vertices that may still join, and what is left
        if needed <= 0:
            return True
        free = [v for v in free if size[v] <= room]
        if problem.capacity is not None and knapsack_bound(free, weight, size, room) < needed:
            continue
        for v in beyond_clique_cover(problem, free, weight, needed - 1):
            free.remove(v)
            beside = [u for u in free if u not in problem.neighbors[v]]
            cases.append((beside, needed - weight[v], room - size[v]))
    return False


def beyond_clique_cover(
    problem: Problem, free: Iterable[int], weight: list[int], budget: int
) -> list[int]:
    """Some of the `free` vertices. No stable set among the others weighs more than `budget`.

    The budget is spent on cliques, and a clique's price counts toward the weight of each member.
    A stable set meets a clique once at most, so if its weights are all paid, it is within budget.
    """
    unpaid = {v: weight[v] for v in free if weight[v]}
    while unpaid and budget > 0:
        members, joinable = [], list(unpaid)
        while joinable:
            members.append(joinable[0])
            joinable = [v for v in joinable if v in problem.neighbors[members[-1]]]
        price = min(budget, *(unpaid[v] for v in members))
        budget -= price
        for v in members:
            unpaid[v] -= price
            if not unpaid[v]:
                del unpaid[v]
    return list(unpaid)[::-1]


def knapsack_bound(free: list[int], weight: list[int], size: list[int], room: int) -> int:
    """The most weight that fits the room, if edges are ignored and one vertex may be cut."""
    total = 0
    for v in sorted(free, key=lambda v: Fraction(size[v], weight[v])):
        if size[v] > room:
            return total + weight[v] * room // size[v]
        total, room = total + weight[v], room - size[v]
    return total


def branching_tree(problem: Problem, node: Node, c: int) -> None:
    """Two vertices share a color or share none, so every coloring falls under some leaf."""
    steps = iter(unpack(node["steps"]))
    cases = [problem if node.get("fitting") is True else replace(problem, capacity=None)]
    while cases:
        case, [step] = cases.pop(), take(steps, 1)
        if step == 0:
            check_weights(case, take(steps, len(case)), c)
        else:
            u, v = vertices_in(case, take(steps, 2))
            require(step == 1 and v not in case.neighbors[u], "its tree has a wrong branch")
            cases += [case.extended([], [(u, v)]), sharing_a_color(case, u, v)]
    require(next(steps, None) is None, "its tree goes on after its last leaf")


def sharing_a_color(problem: Problem, u: int, v: int) -> Problem:
    """A new vertex stands for the color that u and v share, and each needs one color fewer."""
    new, shared = len(problem), Vertex(size=problem.vertices[u].size + problem.vertices[v].size)
    near = problem.neighbors[u] | problem.neighbors[v] | {u, v}
    child, order = problem.extended([shared], [(new, w) for w in near]), list(range(new + 1))
    for w in (u, v):
        child.vertices[w] = replace(child.vertices[w], demand=child.vertices[w].demand - 1)
    if child.vertices[u].demand == 0:
        order[u] = order.pop()
    if child.vertices[v].demand == 0:
        order.remove(v)
    return child.induced(order)


def by_cases(problem: Problem, node: Node, c: int) -> None:
    """A branching tree in which no vertex changes its number, and each leaf has any proof."""
    steps, proofs, cases = iter(unpack(node["steps"])), iter(node["proofs"]), [problem.edges()]
    while cases:
        edges, [step] = cases.pop(), take(steps, 1)
        if step == 0:
            leaf = Problem([], []).extended([Vertex()] * len(problem), edges)
            prove(leaf, next(proofs, {}), c)
            continue
        u, v = vertices_in(problem, take(steps, 2))
        merged = [(u if a == v else a, u if b == v else b) for a, b in edges]
        require(step == 1 and (u, u) not in merged, "its cases have a wrong branch")
        cases += [[*edges, (u, v)], merged]
    require(next(steps, None) is None, "its cases go on after the last one")


def fitting_tree(problem: Problem, node: Node, c: int) -> None:
    """A branching tree whose steps name the vertices of the root, as earlier releases wrote it."""
    k = whole(node["colors"])
    require(k >= c - 1, "its proof is about fewer colors than it claims")
    # A case has the vertex that stands for each one's group, and the edges that were added.
    cases: list[tuple[list[int], list[tuple[int, int]]]] = [(list(range(len(problem))), [])]
    for step in node["steps"]:
        group, apart = cases.pop()
        if not step["weights"]:
            u, v = vertices_in(problem, step["vertices"])
            merged = [group[u] if each == group[v] else each for each in group]
            cases += [(group, [*apart, (u, v)]), (merged, apart)]
            continue
        weight, size = [0] * len(problem), [0] * len(problem)
        for v, own in enumerate(weights_in(problem, step)):
            weight[group[v]] += own
            size[group[v]] += problem.vertices[v].size
        edges = [(group[u], group[v]) for u, v in problem.edges() + apart if group[u] != group[v]]
        groups = Problem([], [], problem.capacity).extended([Vertex(size=s) for s in size], edges)
        check_weights(groups, weight, k + 1)
    require(not cases, "its tree leaves a case open")


def list_tree(problem: Problem, node: Node, c: int) -> None:
    """A search through a list of all the stable sets that could be classes of k colors.

    A level has the uncovered vertices and a list. Every step keeps this true: if the colors that
    are left can cover those vertices with maximal stable sets, then all these sets are listed.
    """
    k, steps = refuted_colors(problem, node, c), iter(unpack(node["steps"]))
    weight, heaviest = weights_in(problem, node["weighting"]), whole(node["weighting"]["capacity"])
    too_heavy = has_heavy_class(replace(problem, capacity=None), weight, heaviest + 1)
    require(not too_heavy, "a stable set is heavier than its list tree says")
    listed = set(maximal_stable_sets(problem, weight, sum(weight) - (k - 1) * heaviest))

    def close(uncovered: frozenset[int], sets: set[frozenset[int]], left: int) -> None:
        while (step := take(steps, 1)[0]) != 0:
            if step == 2:  # Weigh: each class must carry what the others cannot.
                new = dict(zip(sorted(uncovered), take(steps, len(uncovered)), strict=True))
                totals = {each: sum(new[v] for v in each) for each in sets}
                least = sum(new.values()) - (left - 1) * max(totals.values(), default=0)
                sets = {each for each in sets if totals[each] >= least}
                continue
            # Try: if the rest has no cover, then no subset of this set is a class.
            tried = frozenset(take(steps, take(steps, 1)[0]))
            require(step == 1 and left > 0 and tried < uncovered, "its list tree has a wrong step")
            require(all(tried.isdisjoint(problem.neighbors[v]) for v in tried), "a set has an edge")
            rest = uncovered - tried
            parts = {each - tried for each in sets}
            close(rest, {part for part in parts if is_maximal(problem, part, rest)}, left - 1)
            sets = {each for each in sets if not each <= tried}
        require(left == 0 or uncovered.difference(*sets), "its list tree closes a level too soon")

    require(len(problem) > 0, "its list tree has no vertices")
    close(frozenset(range(len(problem))), listed, k)
    require(next(steps, None) is None, "its list tree goes on after its root is closed")


def is_maximal(problem: Problem, members: frozenset[int], among: frozenset[int]) -> bool:
    """Whether every other vertex `among` these has a neighbor in the set."""
    return not among.difference(members, *(problem.neighbors[v] for v in members))


def maximal_stable_sets(
    problem: Problem, weight: list[int], least: int
) -> Iterator[frozenset[int]]:
    """All that weigh `least` or more, by the algorithm of Bron and Kerbosch."""
    # A case has the chosen vertices, those that may join, and those whose sets are listed already.
    cases = [(frozenset[int](), set(range(len(problem))), set[int]())]
    while cases:
        chosen, free, passed = cases.pop()
        needed = least - sum(weight[v] for v in chosen)
        if needed > 0 and not beyond_clique_cover(problem, free, weight, needed - 1):
            continue
        if not free and not passed:
            yield chosen
            continue
        # A maximal stable set holds any given vertex, or one of its neighbors.
        for v in min((free & (problem.neighbors[u] | {u}) for u in free | passed), key=len):
            free = free - {v}
            cases.append((chosen | {v}, free - problem.neighbors[v], passed - problem.neighbors[v]))
            passed = passed | {v}


# SAT proofs


def refutation(problem: Problem, node: Node, c: int) -> None:
    """The formula for k colors has no solution."""
    k, q = refuted_colors(problem, node, c), whole(node["clique"])
    require(k >= 2 and 1 <= q <= min(k, len(problem)), "its SAT proof has too few colors")
    require(problem.is_clique(range(q)), "the first vertices of its SAT proof are no clique")
    check_lemmas(coloring_formula(problem, k, q), node)


def coloring_formula(problem: Problem, k: int, q: int) -> list[Clause]:
    """Clauses that any coloring with the colors 0 to k - 1 satisfies, once these are renamed.

    The first q vertices are a clique, so they may as well take the first colors. The other colors
    may as well first appear in rising order.
    """
    vertices = range(len(problem))

    def above(v: int, color: int) -> int:  # v has a higher color than this
        return v * (k - 1) + color + 1

    def seen(v: int, color: int) -> int:  # some vertex up to v has color - 1, or a higher one
        return len(problem) * (k - 1 + color) + v + 1

    def other_than(v: int, color: int) -> Clause:
        return [-above(v, color - 1)] * (color > 0) + [above(v, color)] * (color < k - 1)

    clauses = [[above(v, i), -above(v, i + 1)] for v in vertices for i in range(k - 2)]
    clauses += [[-literal] for v in range(q) for literal in other_than(v, v)]
    clauses += [other_than(u, i) + other_than(v, i) for u, v in problem.edges() for i in range(k)]
    for v, i in product(vertices, range(q + 1, k)):
        before = [seen(v - 1, i)] * (v > 0)
        clauses += [[-above(v, i - 1), *before], [-seen(v, i), above(v, i - 2), *before]]
    return clauses


def lemmas_in(node: Node) -> list[Clause]:
    """They are packed with 2x for the variable x, 2x + 1 for its negation, and 0 after each."""
    lemmas: list[Clause] = [[]]
    for number in unpack(node["lemmas"]):
        require(number != 1, "its SAT proof has a variable 0")
        if number == 0:
            lemmas.append([])
        else:
            lemmas[-1].append(-(number // 2) if number % 2 else number // 2)
    return lemmas[:-1]


def check_lemmas(formula: list[Clause], node: Node) -> None:
    """Each lemma follows from the clauses before it, and the last is the empty clause.

    A lemma follows if, with its literals false, unit propagation makes some clause all false.
    """
    lemmas, last_uses = lemmas_in(node), unpack(node["last_uses"])
    require(lemmas and not lemmas[-1], "its SAT proof does not end with the empty lemma")
    known, expiring = Clauses(), defaultdict(list)
    for clause in formula:
        known.add(clause)
    for number, (lemma, last_use) in enumerate(zip(lemmas, last_uses, strict=True)):
        follows = known.refuted or known.propagate(set(known.true), [-each for each in lemma])
        require(follows, f"lemma {number + 1:,} of its SAT proof does not follow")
        expiring[max(last_use, number)].append(known.add(lemma))
        for clause in expiring.pop(number, []):
            clause.clear()  # to forget a clause only saves time


class Clauses:
    """Clauses under unit propagation. Each is looked at only when one of its first two is false."""

    def __init__(self) -> None:
        self.true: set[int] = set()  # the literals that the clauses force
        self.refuted = False
        self.watching: defaultdict[int, list[Clause]] = defaultdict(list)

    def add(self, clause: Clause) -> Clause:
        """Returns the list in which the clause is kept."""
        left = [literal for literal in set(clause) if -literal not in self.true]
        if len(left) >= 2:
            self.watching[left[0]].append(left)
            self.watching[left[1]].append(left)
        elif not left or self.propagate(self.true, list(left)):
            self.refuted = True
        return left

    def propagate(self, true: set[int], forced: list[int]) -> bool:
        """Add to `true` the `forced` literals and all that follow. Is there a conflict?"""
        for literal in forced:  # the list grows on the way
            if -literal in true:
                return True
            if literal in true:
                continue
            true.add(literal)
            for clause in filter(None, self.watching.pop(-literal, [])):
                if clause[0] == -literal:
                    clause[0], clause[1] = clause[1], clause[0]
                if clause[0] not in true:
                    for at in range(2, len(clause)):
                        if -clause[at] not in true:
                            clause[1], clause[at] = clause[at], clause[1]
                            break
                    else:  # all but the first literal are false
                        forced.append(clause[0])
                self.watching[clause[1]].append(clause)
        return False


# Proofs that rest on allowed colors, or on a vertex's size


def choices_for(problem: Problem, k: int) -> list[set[int]]:
    """The colors up to k that each vertex may have, once those with one choice have taken it."""
    choices = [set(filter(vertex.permits, range(1, k + 1))) for vertex in problem.vertices]
    for own, vertex in zip(choices, problem.vertices, strict=True):
        own -= {color for color, seats in problem.seats.items() if vertex.size > seats}
    unplaced = set(range(len(problem)))
    loads = Counter({color: problem.lacking(color) for color in problem.seats})
    while all(choices) and (forced := [v for v in unplaced if len(choices[v]) == 1]):
        v = min(forced)
        [color] = choices[v]
        unplaced.remove(v)
        loads[color] += problem.vertices[v].size
        for u in unplaced:
            load = loads[color] + problem.vertices[u].size
            if u in problem.neighbors[v] or (problem.capacity and load > problem.capacity):
                choices[u].discard(color)
    return choices


def forced_colors(problem: Problem, node: Node, c: int) -> None:
    """Some vertex is left with no choice."""
    choices = choices_for(problem, refuted_colors(problem, node, c))
    require(not all(choices), "the forced colors leave every vertex a choice")


def palette(problem: Problem, node: Node, c: int) -> None:
    """A new clique has a vertex for each color, adjacent to all that may not have this color.

    A coloring by the choices would color that graph with as many colors as the clique has.
    """
    choices = choices_for(problem, refuted_colors(problem, node, c))
    colors = dict(enumerate(sorted(set().union(*choices)), start=len(problem)))
    barred = [(v, new) for new in colors for v, own in enumerate(choices) if colors[new] not in own]
    edges = [*barred, *combinations(colors, 2)]
    added = [Vertex(size=problem.lacking(color)) for color in colors.values()]
    joined = problem.without_lists().extended(added, edges)
    prove(joined, node["proof"], len(colors) + 1)


def list_refutation(problem: Problem, node: Node, c: int) -> None:
    """The formula that has a variable for each choice of each vertex has no solution."""
    choices = choices_for(problem, refuted_colors(problem, node, c))
    pairs = [(v, color) for v, own in enumerate(choices) for color in sorted(own)]
    has = {pair: variable for variable, pair in enumerate(pairs, start=1)}
    formula = []
    for v, own in enumerate(choices):
        formula.append([has[v, color] for color in own])
        formula += [[-has[v, one], -has[v, other]] for one, other in combinations(own, 2)]
    for u, v in problem.edges():
        formula += [[-has[u, color], -has[v, color]] for color in choices[u] & choices[v]]
    for listed in node["cliques"]:  # A clique with no color to spare uses each of them.
        members = vertices_in(problem, listed)
        colors = {color for v in members for color in choices[v]}
        require(problem.is_clique(members), "one of its cliques is no clique")
        require(len(colors) <= len(members), "one of its cliques has a color to spare")
        formula += [[has[v, color] for v in members if color in choices[v]] for color in colors]
    check_lemmas(formula, node)


def together(problem: Problem, node: Node, c: int) -> None:
    """A group that must share a color is as one vertex, with the edges and rules of them all."""
    groups = defaultdict(list)
    for v, vertex in enumerate(problem.vertices):
        groups[("alone", v) if vertex.group is None else vertex.group].append(v)
    place = {v: new for new, members in enumerate(groups.values()) for v in members}
    vertices, neighbors = [], []
    for new, members in enumerate(groups.values()):
        own = [problem.vertices[v] for v in members]
        near = {place[u] for v in members for u in problem.neighbors[v]}
        lists = [each.allowed for each in own if each.allowed is not None]
        lists += [frozenset()] * (new in near)  # with an edge inside, it can have no color
        allowed = frozenset.intersection(*lists) if lists else None
        forbidden = frozenset(color for each in own for color in each.forbidden)
        vertices.append(Vertex(1, sum(each.size for each in own), allowed, forbidden))
        neighbors.append(near - {new})
    prove(replace(problem, vertices=vertices, neighbors=neighbors), node["proof"], c)


def no_coloring(problem: Problem, node: Node, c: int) -> None:
    """Some vertices need a color beyond the last that any of them is allowed, whatever c is."""
    part = problem.induced(vertices_in(problem, node["vertices"]))
    require(all(each.allowed is not None for each in part.vertices), "a vertex may have any color")
    permitted = [i for each in part.vertices for i in each.allowed or () if each.permits(i)]
    prove(part, node["proof"], max(permitted, default=0) + 1)


def oversize(problem: Problem, node: Node, c: int) -> None:
    """A vertex that is larger than the capacity fits no color, whatever c is."""
    sizes = [problem.vertices[v].size for v in vertices_in(problem, node["vertices"])]
    too_large = problem.capacity is not None and min(sizes, default=0) > problem.capacity
    require(too_large, "a vertex that it calls too large fits the capacity")


FOR_ANY_DEMANDS: dict[str, Callable[[Problem, Node, int], None]] = {
    "clique": clique,
    "subgraph": subgraph,
    "sum": sum_of_parts,
    "graph of cliques": graph_of_cliques,
    "weights": weights,
    "fitting weights": fitting_weights,
    "branching tree": branching_tree,
    "no coloring": no_coloring,
    "oversize": oversize,
}
FOR_DEMANDS_OF_1: dict[str, Callable[[Problem, Node, int], None]] = {
    "double cover": double_cover,
    "tower": tower,
    "theta": theta,
    "fitting tree": fitting_tree,
    "list tree": list_tree,
    "cases": by_cases,
    "refutation": refutation,
    "together": together,
    "forced colors": forced_colors,
    "palette": palette,
    "list refutation": list_refutation,
}


# As a program of its own


def main(arguments: Sequence[str]) -> str:
    """Check a certificate against a DIMACS graph, of which only the p and e lines are read."""
    with open(arguments[0], errors="replace") as graph, open(arguments[1], "rb") as certificate:
        lines, content = [line.split() for line in graph if line.strip()], json.load(certificate)
    [count] = [int(line[2]) for line in lines if line[0] == "p"]
    labels = [str(v + 1) for v in range(count)]
    ends = [(int(line[1]) - 1, int(line[2]) - 1) for line in lines if line[0] == "e"]
    require(all(0 <= v < count for edge in ends for v in edge), "an edge leaves the graph")
    problem = Problem([], []).extended([Vertex()] * count, [(u, v) for u, v in ends if u != v])
    lower, upper, _ = verify(problem, labels, content)
    return f"Verified: at least {lower} colors are needed" + f", and {upper} suffice" * bool(upper)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: python plain.py GRAPH.col CERTIFICATE.json")
    try:
        print(main(sys.argv[1:]))
    except (OSError, ValueError, IndexError) as error:
        sys.exit(f"Not verified: {error}")
