local outlines = require "moonmill.outlines"

mm.class {
  name = "obround_passage",
  about = "An opening from one face to another with two straight sides and two round ends.",
  nature = "subtractive",
  params = {
    length = mm.length { 30, about = "over both ends" },
    width = mm.length(8),
    depth = mm.length { 20, derived = true },
    angle = mm.turn(),
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    local outline = outlines.obround(p.length, p.width)
    return mm.prism { profile = outline, z = { -p.depth, 0 } }
  end,
  attach = { on = "top", to = "bottom" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  constraints = { "width < length" },
  handles = function(p, r)
    return {
      length = { at = { p.length / 2, 0, 0 }, along = { 1, 0, 0 } },
      width = { at = { 0, p.width / 2, 0 }, along = { 0, 1, 0 } },
      angle = { at = { p.length / 2, p.width / 2, 0 }, along = r.axis },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }
  end,
  callout = { "{length} × {width}" },
  colour = "#c07040",
  icon = "M8 7h8a5 5 0 0 1 0 10H8A5 5 0 0 1 8 7",
}
