local outlines = require "moonmill.outlines"

mm.class {
  name = "triangular_pocket",
  about = "A triangular recess, given by one side and the angles at its ends.",
  nature = "subtractive",
  params = {
    length = mm.length(20),
    left_angle = mm.angle { 55, min = 1, max = 178 },
    right_angle = mm.angle { 50, min = 1, max = 178 },
    depth = mm.length(8),
    angle = mm.turn(),
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    local outline = outlines.triangle(p.length, p.left_angle, p.right_angle)
    return mm.prism { profile = outline, z = { -p.depth, 0 }, names = { bottom = "floor" } }
  end,
  attach = { on = "top" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  constraints = { "left_angle + right_angle < 180" },
  prefer = { "2 * left_angle + right_angle <= 180", "left_angle + 2 * right_angle <= 180" },
  handles = function(p, r)
    return {
      length = { at = { p.length / 2, 0, 0 }, along = { 1, 0, 0 } },
      angle = { at = { 0, p.length / 2, 0 }, along = r.axis },
      depth = { at = { 0, 0, -p.depth }, along = r.axis },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }
  end,
  colour = "#d9b05c",
  icon = "M2 4h20v16H2z M7 16h10l-5-8z",
}
