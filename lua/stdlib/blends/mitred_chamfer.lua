mm.class {
  name = "mitred_chamfer",
  about = "A bevel on a straight convex edge that ends on slanted faces.",
  nature = "subtractive",
  params = {
    size = mm.length { 2, about = "how far it reaches along each face" },
    front_skew = mm.angle { 0, min = -89, max = 89, derived = true, about = "by how much its front falls back across the first face" },
    front_lean = mm.angle { 0, min = -89, max = 89, derived = true, about = "by how much its front falls back under the first face" },
    back_skew = mm.angle { 0, min = -89, max = 89, derived = true },
    back_lean = mm.angle { 0, min = -89, max = 89, derived = true },
    opening = mm.angle { 90, min = 1, max = 179, derived = true, about = "the angle between the edge's faces" },
    span = mm.length { 40, derived = true, about = "the edge's length" },
  },
  shape = function(p)
    return mm.polyhedron {
      face = mm.plane { at = { p.size, 0, 0 }, normal = { mm.cos(p.opening / 2), 0, -mm.sin(p.opening / 2) } },
      first = mm.plane { normal = { 0, 0, 1 } },
      second = mm.plane { normal = { -mm.sin(p.opening), 0, -mm.cos(p.opening) } },
      front = mm.plane { normal = { mm.tan(p.front_skew), -1, -mm.tan(p.front_lean) } },
      back = mm.plane { at = { 0, p.span, 0 }, normal = { mm.tan(p.back_skew), 1, -mm.tan(p.back_lean) } },
    }
  end,
  attach = { edge = { "first", "second", ends = { "front", "back" } } },
  handles = function(p)
    return { size = { at = { p.size, p.span / 2, 0 } } }
  end,
  colour = "#9cb45a",
  icon = "M3 11l7-7h11l-4 16H3z",
}
