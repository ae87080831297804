local outlines = require "moonmill.outlines"

mm.class {
  name = "passage",
  about = "A rectangular opening from one face to another, with sharp or rounded corners.",
  nature = "subtractive",
  params = {
    length = mm.length(24),
    width = mm.length(16),
    corner_radius = mm.length { 0, min = 0 },
    depth = mm.length { 20, derived = true },
    angle = mm.turn(),
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    local outline = outlines.rectangle(p.length, p.width, p.corner_radius)
    return mm.prism { profile = outline, z = { -p.depth, 0 } }
  end,
  attach = { on = "top", to = "bottom" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  constraints = { "2 * corner_radius <= width", "2 * corner_radius <= length" },
  prefer = { "length >= width" },
  handles = function(p, r)
    return {
      length = { at = { p.length / 2, 0, 0 }, along = { 1, 0, 0 } },
      width = { at = { 0, p.width / 2, 0 }, along = { 0, 1, 0 } },
      angle = { at = { p.length / 2, p.width / 2, 0 }, along = r.axis },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }
  end,
  callout = { "{length} × {width}" },
  colour = "#c98a3a",
  icon = "M2 6h5v12H2z M17 6h5v12h-5z",
}
