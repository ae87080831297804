"""NumPy reads what `moonmill graphs` writes, and Open CASCADE agrees with it.

usage: graphs.py MOONMILL
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import cadquery as cq
import numpy as np
from OCP.BRepTools import BRepTools
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepTopAdaptor import BRepTopAdaptor_FClass2d
from OCP.gp import gp_Pnt2d
from OCP.TopAbs import TopAbs_IN, TopAbs_REVERSED

SURFACES = ["PLANE", "CYLINDER", "CONE", "SPHERE", "TORUS"]


def sample():
    """A part with every analytic surface, concave and smooth edges, and faces with holes."""
    part = cq.Workplane().box(90, 50, 20).edges("|Z").fillet(7)
    part = part.faces(">Z").workplane().center(-25, 3).cskHole(6, 12, 90)
    part = part.cut(cq.Workplane().box(21, 13, 10).translate((1, -4, 10)))
    part = part.cut(cq.Workplane().sphere(6).translate((0, 14, 11)))
    boss = cq.Workplane().workplane(offset=10).center(28, 1).circle(9).extrude(11).faces(">Z").fillet(2)
    return part.union(boss)


def face_grid(face, size):
    """Points, normals and states on the face's parameters, with u reversed on a reversed face."""
    low_u, high_u, low_v, high_v = BRepTools.UVBounds_s(face.wrapped)
    us = np.linspace(low_u, high_u, size)[:: -1 if face.wrapped.Orientation() == TopAbs_REVERSED else 1]
    surface, classifier = BRepAdaptor_Surface(face.wrapped), BRepTopAdaptor_FClass2d(face.wrapped, 1e-7)
    rows = []
    for u in us:
        for v in np.linspace(low_v, high_v, size):
            point, state = surface.Value(u, v).Coord(), classifier.Perform(gp_Pnt2d(u, v))
            # The classifier works on a polygon, so it cannot be asked about a point on a curved edge.
            at_edge = min(edge.distance(cq.Vertex.makeVertex(*point)) for edge in face.Edges()) < 1e-6
            inside = state == TopAbs_IN and not at_edge
            rows.append([*point, *face.normalAt(point).toTuple(), inside or at_edge, inside])
    return np.array(rows, dtype=float).reshape(size, size, 8)


def check_faces(solid, uvnet, aag):
    box = solid.BoundingBox()
    centre, scale = np.array(box.center.toTuple()), 2 / max(box.xlen, box.ylen, box.zlen)
    attributes, grids = np.array(aag["graph_face_attr"]), np.array(aag["graph_face_grid"])
    faces = solid.Faces()
    assert uvnet["graph_face_feat"].shape == (len(faces), 10, 10, 7) and uvnet["graph_face_feat"].dtype == np.float32
    assert attributes.shape == (len(faces), 10) and grids.shape == (len(faces), 7, 5, 5)
    assert {face.geomType() for face in faces} == set(SURFACES)
    for index, face in enumerate(faces):
        name = f"face {index}, a {face.geomType()}"
        centroid = (np.array(face.Center().toTuple()) - centre) * scale
        expected = [face.geomType() == kind for kind in SURFACES] + [face.Area() * scale**2, 0, *centroid]
        np.testing.assert_allclose(attributes[index], expected, atol=1e-4, err_msg=name)
        np.testing.assert_allclose(uvnet["graph_face_feat"][index], face_grid(face, 10)[..., :7], atol=1e-3, err_msg=name)
        small = face_grid(face, 5)[..., [0, 1, 2, 3, 4, 5, 7]]
        small[..., :3] = (small[..., :3] - centre) * scale
        np.testing.assert_allclose(grids[index], small.transpose(2, 0, 1), atol=1e-3, err_msg=name)


def check_edges(solid, uvnet, aag):
    faces = solid.Faces()
    shared = {}
    for a, first in enumerate(faces):
        for b, second in enumerate(faces):
            common = [edge for edge in first.Edges() if a != b and any(edge.isSame(other) for other in second.Edges())]
            if common:
                shared[a, b] = max(common, key=cq.Edge.Length)
    arcs = list(zip(uvnet["src"].tolist(), uvnet["dst"].tolist()))
    assert arcs == sorted(shared) == list(zip(*aag["graph"]["edges"]))
    assert uvnet["graph_edge_feat"].shape == (len(arcs), 10, 6)
    scale = 2 / solid.BoundingBox().xlen
    for (a, b), row, grid in zip(arcs, aag["graph_edge_attr"], uvnet["graph_edge_feat"].astype(float)):
        edge, point, tangent = shared[a, b], grid[4, :3], grid[4, 3:]
        assert all(edge.distance(cq.Vertex.makeVertex(*own)) < 1e-4 for own in grid[:, :3])
        normals = [np.array(faces[face].normalAt(tuple(point)).toTuple()) for face in (a, b)]
        # The source face lies to the left of the edge.
        beside = point + 0.01 * np.cross(normals[0], tangent)
        assert faces[a].distance(cq.Vertex.makeVertex(*beside)) < 1e-3 and tangent @ (grid[5, :3] - point) > 0
        smooth = normals[0] @ normals[1] > np.cos(np.radians(5))
        convex = not solid.isInside(tuple(point + 0.01 * (normals[0] - normals[1])))
        kinds = [edge.geomType() == "CIRCLE", edge.IsClosed(), 0, 0, 0, edge.geomType() == "LINE", 0, 0]
        expected = [not smooth and not convex, not smooth and convex, smooth, edge.Length() * scale, *kinds]
        np.testing.assert_allclose(row, expected, atol=1e-4, err_msg=f"the edge of faces {a} and {b}")


def check_labels(folder):
    names = dict(line.split("\t") for line in (folder / "set/classes.txt").read_text().splitlines())
    graphs = json.loads((folder / "set/aag/graphs.json").read_text())
    statistics = json.loads((folder / "set/aag/attr_stat.json").read_text())
    for kind in ("face", "edge"):
        rows = np.concatenate([graph[f"graph_{kind}_attr"] for _, graph in graphs])
        np.testing.assert_allclose(statistics[f"mean_{kind}_attr"], rows.mean(axis=0), atol=1e-5)
        np.testing.assert_allclose(statistics[f"std_{kind}_attr"], rows.std(axis=0), atol=1e-5)
    for path in sorted((folder / "parts").glob("*.labels")):
        given = {int(face): (label, own) for face, label, own in (line.split("\t") for line in path.read_text().splitlines())}
        arrays = np.load(folder / f"set/uvnet/{path.stem}.npz")
        ordered = [given[face] for face in arrays["face_ids"]]
        assert [names[str(number)] for number in arrays["labels"]] == [label for label, _ in ordered]
        same = np.array([[a == b and a[1] != "" for b in ordered] for a in ordered])
        instances = arrays["instances"]
        assert (same == ((instances[:, None] == instances) & (instances >= 0))).all()
        [[_, labels]] = json.loads((folder / f"set/labels/{path.stem}.json").read_text())
        assert (np.array(labels["inst"]) == same).all() and list(labels["seg"].values()) == arrays["labels"].tolist()


def main(moonmill):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([moonmill, "generate", "parts", "--view", "mfcadpp", "--count", "5"], cwd=folder, check=True)
        cq.exporters.export(sample(), str(folder / "parts/sample.step"))
        subprocess.run([moonmill, "graphs", "parts", "-o", "set"], cwd=folder, check=True)
        solid = cq.importers.importStep(str(folder / "parts/sample.step")).val()
        uvnet = np.load(folder / "set/uvnet/sample.npz")
        aag = dict(json.loads((folder / "set/aag/graphs.json").read_text()))["sample"]
        check_faces(solid, uvnet, aag)
        check_edges(solid, uvnet, aag)
        check_labels(folder)
        print(f"{len(solid.Faces())} faces and {len(uvnet['src'])} arcs agree with Open CASCADE")


if __name__ == "__main__":
    main(str(Path(sys.argv[1]).resolve()))
