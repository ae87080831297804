local outlines = require "moonmill.outlines"

mm.class {
  name = "hexagonal_passage",
  about = "A regular hexagonal opening from one face to another.",
  nature = "subtractive",
  params = {
    width = mm.length { 16, about = "across the flats" },
    depth = mm.length { 20, derived = true },
    angle = mm.turn(),
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    local outline = outlines.hexagon(p.width)
    return mm.prism { profile = outline, z = { -p.depth, 0 } }
  end,
  attach = { on = "top", to = "bottom" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  handles = function(p, r)
    return {
      width = { at = { 0, p.width / 2, 0 }, along = { 0, 1, 0 } },
      angle = { at = { p.width / 2, 0, 0 }, along = r.axis },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }
  end,
  colour = "#a8793a",
  icon = "M3 12l4.5-8h9l4.5 8-4.5 8h-9z",
}
