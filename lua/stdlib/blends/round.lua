mm.class {
  name = "round",
  about = "Convex edges rounded off.",
  nature = "subtractive",
  params = {
    radius = mm.length(2),
    form = mm.choice { "straight", "outer", "inner", derived = true },
    opening = mm.angle { 90, min = 1, max = 179, derived = true, about = "the angle between a straight edge's faces" },
    span = mm.length { 40, derived = true, about = "a straight edge's length, or a circular edge's diameter" },
  },
  section = function(p)
    return { radius = p.radius }
  end,
  -- On one straight or circular `edge` it is also a plain solid, which recognition can match.
  shape = function(p)
    if p.form == "straight" then
      local s = p.radius / mm.tan(p.opening / 2)
      local arc = { s, 0, "face", bulge = mm.tan((180 - p.opening) / 4) }
      local far = { s * mm.cos(p.opening), -s * mm.sin(p.opening), "second" }
      return mm.prism { profile = { { 0, 0, "first" }, arc, far }, y = { 0, p.span } }
    end
    local r, inwards = p.span / 2, p.form == "outer" and -1 or 1
    local arc = { r + inwards * p.radius, 0, "face", bulge = inwards * mm.tan(90 / 4) }
    return mm.revolve { profile = { { r, 0, "first" }, arc, { r, -p.radius, "second" } } }
  end,
  attach = { edge = { "first", "second", ends = { "front", "back" } } },
  handles = function(p)
    if p.form == "straight" then
      return { radius = { at = { p.radius / mm.tan(p.opening / 2), p.span / 2, 0 } } }
    end
    return { radius = { at = { p.span / 2, 0, -p.radius } } }
  end,
  colour = "#5fb8c9",
  icon = "M3 13a9 9 0 0 1 9-9h9v16H3z",
}
