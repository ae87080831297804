local mitres = require "moonmill.mitres"

mm.class {
  name = "mitred_round",
  about = "A `round`, as recognition names one that ends on slanted faces.",
  nature = "subtractive",
  params = mitres.params("radius", mm.length(2)),
  section = function(p)
    return { radius = p.radius }
  end,
  shape = function(p)
    local s = p.radius / mm.tan(p.opening / 2)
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
    return mm.cut(mitres.wedge(p, "chord", s), sector)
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
