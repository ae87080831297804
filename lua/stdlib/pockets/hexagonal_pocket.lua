local outlines = require "moonmill.outlines"

mm.class {
  name = "hexagonal_pocket",
  about = "A regular hexagonal recess.",
  nature = "subtractive",
  params = {
    width = mm.length { 16, about = "across the flats" },
    depth = mm.length(8),
    angle = mm.turn(),
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    local outline = outlines.hexagon(p.width)
    return mm.prism { profile = outline, z = { -p.depth, 0 }, names = { bottom = "floor" } }
  end,
  attach = { on = "top" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  handles = function(p, r)
    return {
      width = { at = { 0, p.width / 2, 0 }, along = { 0, 1, 0 } },
      angle = { at = { p.width / 2, 0, 0 }, along = r.axis },
      depth = { at = { 0, 0, -p.depth }, along = r.axis },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }
  end,
  colour = "#e0c070",
  icon = "M2 4h20v16H2z M7 12l2.5-4h5l2.5 4-2.5 4h-5z",
}
