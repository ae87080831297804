local outlines = require "moonmill.outlines"

mm.class {
  name = "obround_pocket",
  about = "A recess with two straight sides and two round ends.",
  nature = "subtractive",
  params = {
    length = mm.length { 30, about = "over both ends" },
    width = mm.length(8),
    depth = mm.length(8),
    angle = mm.turn(),
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    local outline = outlines.obround(p.length, p.width)
    return mm.prism { profile = outline, z = { -p.depth, 0 }, names = { bottom = "floor" } }
  end,
  attach = { on = "top" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  constraints = { "width < length" },
  handles = function(p, r)
    return {
      length = { at = { p.length / 2, 0, 0 }, along = { 1, 0, 0 } },
      width = { at = { 0, p.width / 2, 0 }, along = { 0, 1, 0 } },
      angle = { at = { p.length / 2, p.width / 2, 0 }, along = r.axis },
      depth = { at = { 0, 0, -p.depth }, along = r.axis },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }
  end,
  callout = { "{length} × {width}", "{depth} deep" },
  colour = "#e08a50",
  icon = "M2 4h20v16H2z M9 9h6a3 3 0 0 1 0 6H9a3 3 0 0 1 0-6",
}
