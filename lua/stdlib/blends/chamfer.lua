mm.class {
  name = "chamfer",
  about = "A bevel on convex edges.",
  nature = "subtractive",
  params = {
    size = mm.length { 2, about = "how far it reaches along each face" },
    form = mm.choice { "straight", "outer", "inner", derived = true },
    opening = mm.angle { 90, min = 1, max = 179, derived = true, about = "the angle between a straight edge's faces" },
    span = mm.length { 40, derived = true, about = "a straight edge's length, or a circular edge's diameter" },
    second_size = mm.length { optional = true, about = "how far it reaches along the second face, if not as far" },
    angle = mm.angle { optional = true, min = 1, max = 179, about = "its angle with the first face, in place of a second size" },
  },
  section = function(p)
    return { distance = p.size, second_distance = p.second_size, angle = p.angle }
  end,
  -- On one straight or circular `edge` it is also a plain solid, which recognition can match.
  shape = function(p)
    local s = p.size
    if p.form == "straight" then
      local far = { s * mm.cos(p.opening), -s * mm.sin(p.opening), "second" }
      return mm.prism { profile = { { 0, 0, "first" }, { s, 0, "face" }, far }, y = { 0, p.span } }
    end
    local r, inwards = p.span / 2, p.form == "outer" and -1 or 1
    return mm.revolve { profile = { { r, 0, "first" }, { r + inwards * s, 0, "face" }, { r, -s, "second" } } }
  end,
  attach = { edge = { "first", "second", ends = { "front", "back" } } },
  handles = function(p)
    if p.form == "straight" then
      return { size = { at = { p.size, p.span / 2, 0 } } }
    end
    return { size = { at = { p.span / 2, 0, -p.size } } }
  end,
  colour = "#8fb84e",
  icon = "M3 11l7-7h11v16H3z",
}
