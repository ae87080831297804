"""The parts in examples/parts, modelled again in CadQuery. Each function has its product's name."""

import math
from collections.abc import Callable

import cadquery as cq
from cadquery import Solid, Vector, Workplane

Point = tuple[float, float, float]


def rod(diameter: float, start: Point, direction: Point, length: float) -> Solid:
    return Solid.makeCylinder(diameter / 2, length, Vector(start), Vector(direction))


def rounded(length: float, width: float, radius: float) -> cq.Sketch:
    return cq.Sketch().rect(length, width).vertices().fillet(radius)


def revolved(corners: list[tuple[float, float]], radii: dict[tuple[float, float], float]) -> Workplane:
    """A section of (radius, z) corners, some of them rounded, turned about z."""
    face = cq.Face.makeFromWires(cq.Wire.makePolygon([(r, 0, z) for r, z in corners], close=True))
    for (r, z), radius in radii.items():
        face = face.fillet2D(radius, [v for v in face.Vertices() if math.dist(v.toTuple(), (r, 0, z)) < 1e-9])
    return Workplane(obj=Solid.revolve(face, 360, (0, 0, 0), (0, 0, 1)))


def cast_bracket() -> Workplane:
    foot = Workplane().placeSketch(rounded(120, 70, 10)).extrude(12, taper=3)
    outline = cq.Sketch().arc((0, 70), 26, 0, 360).segment((-34, 6), (34, 6)).hull()
    upright = Workplane("XZ", origin=(0, 30, 0)).placeSketch(outline).extrude(12)
    upright = upright.union(rod(44, (0, 18, 70), (0, -1, 0), 14))
    upright = upright.edges("%CIRCLE").edges(cq.selectors.BoxSelector((-1, 17, 69), (1, 19, 71))).fillet(3)
    part = foot.union(upright).cut(rod(28, (0, 0, 70), (0, 1, 0), 40)).cut(rod(4.2, (0, 10, 83), (0, 0, 1), 9))
    for side in (1, -1):
        rib = Workplane("YZ", origin=(22 * side, 0, 0)).moveTo(-28, 12).lineTo(18, 12).lineTo(18, 46)
        part = part.union(rib.radiusArc((-28, 12), 120).close().extrude(3, both=True))
        pad = Solid.makeCone(11, 11 - 3 * math.tan(math.radians(5)), 3, Vector(45 * side, -12, 12))
        part = part.union(pad).cut(rod(11, (45 * side, -12, 0), (0, 0, 1), 15))
    return part


def enclosure() -> Workplane:
    body = Workplane().placeSketch(rounded(100, 70, 8)).extrude(35, taper=2).faces(">Z").edges().fillet(4)
    body = body.faces("<Z").shell(-2)
    for x in (-40, 40):
        for y in (-25, 25):
            body = body.union(rod(7, (x, y, 2), (0, 0, 1), 31.5)).cut(rod(2.5, (x, y, 2), (0, 0, 1), 10))
    return body.cut(rod(12, (0, 0, 18), (1, 0, 0), 60))


def lid() -> Workplane:
    plate = Workplane().placeSketch(rounded(100, 70, 8)).extrude(3).faces(">Z").edges().chamfer(1)
    spigot = Workplane().placeSketch(rounded(95.4, 65.4, 5.7)).extrude(-2)
    return plate.union(spigot).faces(">Z").workplane().rect(80, 50, forConstruction=True).vertices().hole(3.4)


def keyed_shaft() -> Workplane:
    corners = [(0, 0), (10, 0), (10, 45), (15, 45), (15, 105), (12.5, 105), (12.5, 140), (0, 140)]
    shaft = revolved(corners, {(10, 45): 1, (12.5, 105): 1}).faces("<Z or >Z").edges().chamfer(1)
    shaft = shaft.cut(Workplane("YZ", origin=(11, 0, 75)).slot2D(36, 8, 90).extrude(9))
    shaft = shaft.cut(Solid.makeBox(40, 9, 16, (-20, 8, 12)))
    return shaft.cut(rod(5, (-20, -20, 128), (1, 1, 0), 60)).cut(rod(5, (0, 0, 0), (0, 0, 1), 16))


def pipe_tee() -> Workplane:
    flange = revolved([(26, 18), (34, 18), (36, 10), (60, 10), (60, -2), (26, -2)], {(36, 10): 2})
    flange = flange.cut(Workplane(origin=(0, 0, -5)).polarArray(48, 0, 360, 6).circle(6.75).extrude(30))
    # Sketch.hull gives too small an outline for these three circles, so their tangents are worked out.
    c = (28 - 11) / 38
    s = math.sqrt(1 - c * c)
    oval = Workplane("YZ", origin=(70, 0, 80)).moveTo(28 * c, 28 * s).threePointArc((0, 28), (-28 * c, 28 * s))
    oval = oval.lineTo(-38 - 11 * c, 11 * s).threePointArc((-49, 0), (-38 - 11 * c, -11 * s))
    oval = oval.lineTo(-28 * c, -28 * s).threePointArc((0, -28), (28 * c, -28 * s))
    oval = oval.lineTo(38 + 11 * c, -11 * s).threePointArc((49, 0), (38 + 11 * c, 11 * s)).close().extrude(10)
    for y in (-38, 38):
        oval = oval.cut(rod(11, (60, y, 80), (1, 0, 0), 30))
    tee = Workplane(obj=rod(60, (0, 0, 0), (0, 0, 1), 160)).union(rod(42, (0, 0, 80), (1, 0, 0), 80)).union(oval)
    tee = tee.cut(rod(52, (0, 0, 0), (0, 0, 1), 160)).cut(rod(34, (0, 0, 80), (1, 0, 0), 80))
    return tee.union(flange).union(flange.mirror("XY", (0, 0, 80)))


def bell_crank() -> Workplane:
    web = Workplane().moveTo(0, -12).lineTo(90, -12).tangentArcPoint((0, 24)).lineTo(27, 12)
    web = web.tangentArcPoint((-15, 15)).lineTo(12, 60).tangentArcPoint((-24, 0)).lineTo(-12, 0)
    web = web.tangentArcPoint((12, -12)).close().extrude(16)
    side = [(-20, -1), (30, -1), (110, 5), (110, 11), (30, 17), (-20, 17)]
    crank = web.intersect(Workplane("XZ").polyline(side).close().extrude(100, both=True))
    crank = crank.union(rod(36, (0, 0, -6), (0, 0, 1), 28)).cut(rod(20, (0, 0, -6), (0, 0, 1), 28))
    crank = crank.cut(Solid.makeBox(12.8, 6, 40, (0, -3, -10))).cut(rod(4.2, (0, 0, 8), (-1, -1, 0), 30))
    return crank.cut(Workplane().center(80, 0).slot2D(30, 9).extrude(20)).cut(rod(10, (0, 60, 0), (0, 0, 1), 20))


def vee_pulley() -> Workplane:
    half = [(0, 0), (18, 0), (18, 12), (44, 12), (44, 2), (60, 2)]
    section = half + [(r, 36 - z) for r, z in reversed(half)]
    wheel = revolved(section, {(r, z): 3 for r in (18, 44) for z in (12, 24)})
    for z in (10.5, 25.5):
        groove = [(61, z - 6), (61, z + 6), (49, z + 2), (49, z - 2)]
        wheel = wheel.cut(revolved(groove, {(49, z + 2): 1, (49, z - 2): 1}))
    wheel = wheel.cut(Workplane().polarArray(31, 0, 360, 5).slot2D(20, 10, 90).extrude(40))
    return wheel.cut(Workplane().polygon(6, 17, circumscribed=True).extrude(40))


# For each example, the models of the products that it returns.
MODELS: dict[str, list[Callable[[], Workplane]]] = {
    "bell_crank": [bell_crank],
    "cast_bracket": [cast_bracket],
    "enclosure": [enclosure, lid],
    "keyed_shaft": [keyed_shaft],
    "pipe_tee": [pipe_tee],
    "vee_pulley": [vee_pulley],
}
