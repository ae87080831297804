"""Parts of the kinds that make a recogniser slow, built with CadQuery. Each is written as STEP."""

import random
import re
from collections.abc import Callable
from pathlib import Path

import cadquery as cq


def sloping_walls() -> cq.Workplane:
    """A drafted housing with drafted pockets, and a large bore through walls that slope."""
    part = cq.Workplane().rect(160, 110).extrude(60, taper=7)
    for x in (-45, 0, 45):
        for y in (-22, 22):
            part = part.cut(cq.Workplane(origin=(x, y, 60)).rect(34, 32).extrude(-40, taper=5))
    for x in (-60, 60):
        part = part.cut(cq.Workplane(origin=(x, 0, 0)).rect(14, 70).extrude(12, taper=10))
    return part.cut(cq.Workplane("YZ", origin=(-100, 0, 32)).circle(17).extrude(200))


def near_tangent() -> cq.Workplane:
    """Cross holes that all but touch a bore, or only just break into it."""
    part = cq.Workplane().box(200, 60, 60).cut(cq.Workplane("YZ").circle(15).extrude(120, both=True))
    for i, gap in enumerate([0.1, 0.01, 0.001, -0.001, -0.01, -0.1]):
        for side in (-1, 1):
            hole = cq.Workplane(origin=(30 * i - 75, side * (19 + gap), 0)).circle(4).extrude(40, both=True)
            part = part.cut(hole)
    return part


def equal_holes() -> cq.Workplane:
    """A drum with 288 equal radial holes."""
    part = cq.Workplane().circle(60).circle(54).extrude(130)
    hole = cq.Solid.makeCylinder(2, 20, (45, 0, 0), (1, 0, 0))
    holes = [hole.rotate((0, 0, 0), (0, 0, 1), 15 * i).translate((0, 0, 10 * j + 10)) for i in range(24) for j in range(12)]
    return part.cut(cq.Compound.makeCompound(holes))


def pocketed_plate() -> cq.Workplane:
    part = cq.Workplane().box(200, 120, 20).edges("|Z").fillet(10)
    top = part.faces(">Z").workplane().rarray(48, 50, 4, 2).sketch().rect(36, 30).vertices().fillet(5).finalize()
    return top.cutBlind(-12).faces(">Z").workplane().rarray(48, 100, 4, 2).cboreHole(5.5, 10, 5)


def write_sloppy(path: Path) -> None:
    """Writes a plate whose vertices are up to 0.0005 mm off their faces, as in a file from a loose kernel."""
    cq.exporters.export(pocketed_plate(), str(path))
    text, noise = path.read_text(), random.Random(1)
    vertices = set(re.findall(r"VERTEX_POINT\('',(#\d+)\)", text))

    def shaken(point: re.Match[str]) -> str:
        if point[1] not in vertices:
            return point[0]
        moved = [f"{float(x) + noise.uniform(-3e-4, 3e-4):.9f}" for x in point[2].split(",")]
        return f"{point[1]} = CARTESIAN_POINT('',({','.join(moved)}))"

    path.write_text(re.sub(r"(#\d+) = CARTESIAN_POINT\('',\(([^)]*)\)\s*\)", shaken, text))


def writer(build: Callable[[], cq.Workplane]) -> Callable[[Path], None]:
    return lambda path: cq.exporters.export(build(), str(path))


HARD_PARTS: dict[str, Callable[[Path], None]] = {
    "sloping walls and a large bore": writer(sloping_walls),
    "near-tangent holes": writer(near_tangent),
    "sloppy edges": write_sloppy,
    "288 equal holes in a drum": writer(equal_holes),
}


def write_tiled(source: Path, count: int, path: Path) -> None:
    """Writes copies of a part in a row, each overlapping the last by a little, as one solid."""
    part = cq.importers.importStep(str(source)).solids().val()
    pitch = part.BoundingBox().xlen - 0.5
    copies = [part.translate((i * pitch, 0, 0)) for i in range(count)]
    whole = copies[0].fuse(*copies[1:]).clean() if count > 1 else part
    if len(whole.Solids()) != 1:
        raise SystemExit(f"the copies of {source} do not join")
    cq.exporters.export(whole, str(path))
