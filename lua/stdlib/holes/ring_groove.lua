mm.class {
  name = "ring_groove",
  about = "A circular groove in a face, as for an O-ring.",
  nature = "subtractive",
  params = {
    diameter = mm.length(24),
    inner_diameter = mm.length(12),
    depth = mm.length(4),
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    local inner, outer = p.inner_diameter / 2, p.diameter / 2
    return mm.revolve {
      profile = {
        { inner, 0, "inner" },
        { inner, -p.depth, "floor" },
        { outer, -p.depth, "outer" },
        { outer, 0, "top" },
      },
    }
  end,
  attach = { on = "top", around = "axis" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  constraints = { "inner_diameter < diameter" },
  handles = function(p, r)
    return {
      diameter = { at = { p.diameter / 2, 0, 0 }, along = { 1, 0, 0 } },
      inner_diameter = { at = { 0, p.inner_diameter / 2, 0 }, along = { 0, 1, 0 } },
      depth = { at = { p.diameter / 2, 0, -p.depth }, along = r.axis },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }
  end,
  colour = "#5f9fd0",
  icon = "M2 8h3v6h4V8h6v6h4V8h3v12H2z",
}
