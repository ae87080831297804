"""The models of blends.jsonl in CadQuery, as its own users would write them.

Each model's script gives the sizes. Its kind says which edges are meant, since CadQuery selects
edges by their geometry and not by the names of their faces.
"""

import math
import re
from typing import Any

import cadquery as cq

from peers import timed

Step = tuple[str, dict[str, Any]]


def steps(script: list[str]) -> list[Step]:
    """The class of each line, with its numbers and its profile."""
    found = []
    for line in script:
        fields: dict[str, Any] = {key: float(value) for key, value in re.findall(r"(\w+) = ([\d.]+)", line)}
        corners = re.findall(r"\{ (-?[\d.]+), (-?[\d.]+)(?:, bulge = ([\d.]+))? \}", line)
        fields["profile"] = [(float(x), float(y), float(bulge or 0)) for x, y, bulge in corners]
        found.append((line.split('"')[1], fields))
    return found


def drawn(plane: str, corners: list[tuple[float, float, float]]) -> cq.Workplane:
    sketch = cq.Workplane(plane).moveTo(*corners[0][:2])
    for (x, y, bulge), (to_x, to_y, _) in zip(corners, corners[1:] + corners[:1]):
        if bulge:
            sketch = sketch.sagittaArc((to_x, to_y), -bulge * math.hypot(to_x - x, to_y - y) / 2)
        else:
            sketch = sketch.lineTo(to_x, to_y)
    return sketch.close()


def blended(edges: cq.Workplane, step: Step) -> cq.Workplane:
    name, fields = step
    return edges.chamfer(fields["size"]) if name == "chamfer" else edges.fillet(fields["radius"])


def on_block(kind: str, base: dict[str, Any], rest: list[Step]) -> cq.Workplane:
    top = base["height"]
    part = cq.Workplane().box(base["length"], base["width"], top, centered=False)
    if kind == "all_edges":
        return blended(part.edges(), rest[0])
    if kind == "top_loop":
        return blended(blended(part.edges("|Z"), rest[0]).edges(">Z"), rest[1])
    (_, sizes), *blends = rest
    tool = cq.Workplane(origin=(25, 18, top)).rect(sizes["length"], sizes["width"])
    tool = tool.extrude(sizes["height"] if kind == "pad" else -sizes["depth"])
    if sizes.get("corner_radius"):
        tool = tool.edges("|Z").fillet(sizes["corner_radius"])
    part = part.union(tool, clean=False) if kind == "pad" else part.cut(tool, clean=False)

    def within(part: cq.Workplane, low: float, high: float) -> cq.Workplane:
        x, y = sizes["length"] / 2 + 0.01, sizes["width"] / 2 + 0.01
        return part.edges(cq.selectors.BoxSelector((25 - x, 18 - y, low - 0.01), (25 + x, 18 + y, high + 0.01)))

    if kind == "pad":
        return blended(blended(within(part, top, top), blends[0]).edges(">Z"), blends[1])
    floor = top - sizes["depth"]
    if kind == "ball_corners":
        return blended(within(part, floor, top - 0.1), blends[0])
    if kind == "milled_pocket":
        part = blended(within(part, floor, floor), blends[0])
    return blended(within(part, top, top), blends[-1])


def build(kind: str, model: list[Step]) -> float:
    """Builds a model, and gives its volume."""
    (name, base), *rest = model
    if name == "block":
        part = on_block(kind, base, rest)
    elif kind == "cone":
        cone = drawn("XZ", base["profile"]).revolve(360, (0, 0), (0, 1))
        part = blended(cone.edges("%CIRCLE"), rest[0])
    elif kind == "tee":
        pipe = cq.Workplane().circle(base["diameter"] / 2).extrude(base["height"])
        branch = cq.Workplane("YZ", origin=(0, 0, 30)).circle(rest[0][1]["diameter"] / 2).extrude(rest[0][1]["height"])
        part = blended(pipe.union(branch, clean=False).edges("%BSPLINE"), rest[1])
    else:
        prism = drawn("XY", base["profile"]).extrude(base["height"])
        part = blended(prism.edges(">Z or <Z" if kind == "link" else ">Z"), rest[0])
    return part.val().Volume()


def seconds(models: list[dict[str, Any]]) -> float:
    """The mean time to build a model. Each must come out with its reference volume."""
    work = [(model["kind"], steps(model["script"]), model["volume"]) for model in models]

    def build_all() -> None:
        for kind, model, volume in work:
            if not math.isclose(build(kind, model), volume, rel_tol=1e-4):
                raise SystemExit(f"CadQuery built another {kind}")

    return timed(3, build_all) / len(models)
