mm.class {
  name = "mitred_round",
  about = "A straight convex edge rounded off, which ends on slanted faces.",
  nature = "subtractive",
  params = {
    radius = mm.length(2),
    front_skew = mm.angle { 0, min = -89, max = 89, derived = true, about = "by how much its front falls back across the first face" },
    front_lean = mm.angle { 0, min = -89, max = 89, derived = true, about = "by how much its front falls back under the first face" },
    back_skew = mm.angle { 0, min = -89, max = 89, derived = true },
    back_lean = mm.angle { 0, min = -89, max = 89, derived = true },
    opening = mm.angle { 90, min = 1, max = 179, derived = true, about = "the angle between the edge's faces" },
    span = mm.length { 40, derived = true, about = "the edge's length" },
  },
  shape = function(p)
    local s = p.radius / mm.tan(p.opening / 2)
    local wedge = mm.polyhedron {
      chord = mm.plane { at = { s, 0, 0 }, normal = { mm.cos(p.opening / 2), 0, -mm.sin(p.opening / 2) } },
      first = mm.plane { normal = { 0, 0, 1 } },
      second = mm.plane { normal = { -mm.sin(p.opening), 0, -mm.cos(p.opening) } },
      front = mm.plane { normal = { mm.tan(p.front_skew), -1, -mm.tan(p.front_lean) } },
      back = mm.plane { at = { 0, p.span, 0 }, normal = { mm.tan(p.back_skew), 1, -mm.tan(p.back_lean) } },
    }
    -- The sector under the arc runs past both ends of the wedge, however they slant.
    local front = 1 + mm.abs(mm.tan(p.front_skew)) + mm.abs(mm.tan(p.front_lean))
    local back = 1 + mm.abs(mm.tan(p.back_skew)) + mm.abs(mm.tan(p.back_lean))
    local sector = mm.prism {
      profile = {
        { s, 0, "face", bulge = mm.tan((180 - p.opening) / 4) },
        { s * mm.cos(p.opening), -s * mm.sin(p.opening), "chord" },
        { s, -p.radius, "chord" },
      },
      y = { -s * front, p.span + s * back },
      names = { front = "chord", back = "chord" },
    }
    return mm.cut(wedge, sector)
  end,
  -- The cut leaves nothing of the faces of this name.
  faces = { chord = "any" },
  attach = { edge = { "first", "second", ends = { "front", "back" } } },
  handles = function(p)
    return { radius = { at = { p.radius / mm.tan(p.opening / 2), p.span / 2, 0 } } }
  end,
  colour = "#62b890",
  icon = "M3 12a8 8 0 0 1 8-8h10l-4 16H3z",
}
