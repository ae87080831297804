local outlines = require "moonmill.outlines"

mm.class {
  name = "pocket",
  about = "A rectangular recess, with sharp or rounded corners.",
  nature = "subtractive",
  params = {
    length = mm.length(24),
    width = mm.length(16),
    depth = mm.length(8),
    corner_radius = mm.length { 0, min = 0 },
    angle = mm.turn(),
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    local outline = outlines.rectangle(p.length, p.width, p.corner_radius)
    return mm.prism { profile = outline, z = { -p.depth, 0 }, names = { bottom = "floor" } }
  end,
  attach = { on = "top" },
  references = function()
    return {
      centre_x = mm.plane { normal = { 1, 0, 0 } },
      centre_y = mm.plane { normal = { 0, 1, 0 } },
      axis = mm.axis { along = { 0, 0, 1 } },
    }
  end,
  constraints = { "2 * corner_radius <= width", "2 * corner_radius <= length" },
  prefer = { "length >= width" },
  handles = function(p, r)
    return {
      length = { at = { p.length / 2, 0, 0 }, along = { 1, 0, 0 } },
      width = { at = { 0, p.width / 2, 0 }, along = { 0, 1, 0 } },
      depth = { at = { 0, 0, -p.depth }, along = r.axis },
      corner_radius = { kind = "slider", at = { -p.length / 2, p.width / 2, 0 } },
      angle = { at = { p.length / 2, p.width / 2, 0 }, along = r.axis },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }
  end,
  callout = { "{length} × {width}", "{depth} deep" },
  colour = "#e0a040",
  icon = "M2 4h20v16H2z M7 9h10v6H7z",
}
