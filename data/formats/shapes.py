"""Graphs from geometry: GeoJSON regions and CG:SHOP segments. Needs shapely, the extra `shapes`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cgcolor.data import limits
from cgcolor.data.formats.building import Builder, numbered
from cgcolor.data.formats.decoding import tidy
from cgcolor.data.formats.documents import parse_json
from cgcolor.data.formats.source import Source
from cgcolor.data.formats.tables import headings
from cgcolor.data.graph import Graph
from cgcolor.data.reading import Reading
from cgcolor.data.safety import quoted

_GAP = 2  # the widest gap that is taken for a flaw, in widths of the usual overlap
_STRETCH = 20  # in widths of that gap: what is shorter may be a corner
_PAIRS_AT_ONCE = 4_000_000
_MALFORMED = (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError)
Places = NDArray[np.intp]


def read_regions(source: Source) -> Graph:
    """Regions clash when they share a stretch of border, or overlap. A corner is not enough."""
    shapely, document = _shapely(source), parse_json(source)
    try:
        features = document["features"]
        regions = np.array(
            [
                shapely.geometry.shape(f["geometry"] or {"type": "Polygon", "coordinates": []})
                for f in features
            ]
        )
        facts = [{**(f.get("properties") or {}), "feature id": f.get("id")} for f in features]
    except (*_MALFORMED, shapely.errors.ShapelyError):
        raise source.error('GeoJSON must have "features", each with a valid "geometry"') from None
    for number, region in enumerate(regions, 1):
        if (
            shapely.get_dimensions(region) != 2
            or not np.isfinite(shapely.get_coordinates(region)).all()
        ):
            raise source.error(f"feature {number:,}, a {region.geom_type}, is no region")
    if not facts:
        raise source.error("it has no feature")
    regions = shapely.make_valid(regions)
    slivers: list[float] = []  # the widths of the overlaps

    def border(a: Places, b: Places) -> NDArray[np.bool_]:
        shared = shapely.intersection(regions[a], regions[b])
        area, length = shapely.area(shared), shapely.length(shared)
        slivers.extend(2 * area[area > 0] / length[area > 0])
        return length > 0

    graph = _meeting(source, regions, border, _names(facts))
    if slivers:
        _refuse_gaps(source, regions, graph, _GAP * float(np.median(slivers)))
    return _described(graph, "geojson", "between regions that share a stretch of border")


def _refuse_gaps(source: Source, regions: NDArray[Any], graph: Graph, gap: float) -> None:
    """Where each region was simplified alone, borders overlap, and gaps as thin hide neighbors."""
    shapely = _shapely(source)
    for a, b in shapely.STRtree(regions).query(regions, "dwithin", gap).T.tolist():
        if a < b and b not in graph.neighbors(a):
            beside = regions[a].intersection(regions[b].buffer(gap))
            if beside.length / 2 > _STRETCH * gap:
                names = " and ".join(quoted(str(graph.labels[v])) for v in (a, b))
                cause = f"its borders do not match: {names} run side by side, but do not touch"
                raise source.error(f"{cause}; close the gaps first, as mapshaper -clean does")


def _names(facts: list[dict[str, Any]]) -> list[str]:
    """The property that tells all regions apart: a name if there is one, or else an id."""
    for key in sorted(
        facts[0], key=lambda key: (not headings.is_name(key), not headings.is_key(key))
    ):
        names = [tidy(str(each[key])) for each in facts if isinstance(each.get(key), str | int)]
        if len(set(names) - {""}) == len(facts):
            return names
    return numbered(len(facts), 0)


def read_segments(source: Source) -> Graph:
    """CG:SHOP 2022: segments clash when they meet anywhere but at an end of both."""
    shapely, document = _shapely(source), parse_json(source)
    try:
        points = np.array([document["x"], document["y"]], float).T
        places = np.array([document["edge_i"], document["edge_j"]], np.uint32).T
        ends = points[places]
        segments = shapely.linestrings(ends)
    except (*_MALFORMED, shapely.errors.ShapelyError):
        raise source.error(
            'it needs points in "x" and "y", and their numbers in "edge_i" and "edge_j"'
        ) from None
    for name, count in (("n", len(points)), ("m", len(ends))):
        if document.get(name, count) != count:
            raise source.error(f'"{name}" does not match the {count:,} that it lists')
    point = np.unique(points, axis=0, return_inverse=True)[1].ravel()[places]

    def clash(a: Places, b: Places) -> NDArray[np.bool_]:
        apart = ~(point[a, :, None] == point[b, None, :]).any(axis=(1, 2))
        apart[~apart] = shapely.relate_pattern(
            segments[a[~apart]], segments[b[~apart]], "1********"
        )
        return apart

    graph = _meeting(source, segments, clash, numbered(len(segments), 0))
    return _described(graph, "cgshop", "between segments that meet, but not just end to end")


def _shapely(source: Source) -> Any:
    try:
        import shapely.geometry
    except ImportError:
        raise source.error("geometry needs shapely: pip install 'cgcolor[shapes]'") from None
    return shapely


def _meeting(
    source: Source,
    shapes: NDArray[Any],
    clash: Callable[[Places, Places], NDArray[np.bool_]],
    labels: list[str],
) -> Graph:
    """The graph of the pairs of shapes that intersect, and that `clash` accepts."""
    limits.check_size(source.name, len(shapes))
    tree, builder = _shapely(source).STRtree(shapes), Builder(source)
    step = max(1, _PAIRS_AT_ONCE // max(len(shapes), 1))
    for start in range(0, len(shapes), step):
        a, b = tree.query(shapes[start : start + step], "intersects")
        a, b = (a + start)[a + start < b], b[a + start < b]
        kept = clash(a, b)
        builder.add_edges(a[kept], b[kept])
        limits.check_size(source.name, edges=builder.listed)
    return builder.graph(labels)


def _described(graph: Graph, format: str, how: str) -> Graph:
    return replace(graph, reading=Reading.plain(format, how, graph.vertices, graph.edges))
