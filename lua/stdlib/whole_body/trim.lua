local sketched = require "moonmill.sketched"

local OUTER = {}
for _, face in ipairs { "left", "right", "front", "back", "bottom", "top" } do
  OUTER[face] = "outer_" .. face
end

mm.class {
  name = "trim",
  about = "Keeps only what lies within a profile, all the way through the features before it.",
  nature = "subtractive",
  params = { profile = mm.profile(), reach = mm.reach(), angle = mm.turn(), x = mm.position(), y = mm.position() },
  shape = function(p)
    local span = { -p.reach, p.reach }
    local everything = mm.box { x = span, y = span, z = span, names = OUTER }
    local ends = { bottom = "outer_1", top = "outer_2" }
    return mm.cut(everything, mm.prism { profile = p.profile, z = { -2 * p.reach, 2 * p.reach }, names = ends })
  end,
  attach = { on = "sketch", around = "axis" },
  references = function()
    return sketched.references(1)
  end,
  faces = sketched.free("outer", OUTER.left, OUTER.right, OUTER.front, OUTER.back, OUTER.bottom, OUTER.top),
  forbids = {},
  handles = function()
    return { position = { params = { "x", "y" }, at = { 0, 0, 0 } } }
  end,
  colour = "#c9806a",
  icon = "M3 3h18v18H3z M7 17V10a5 5 0 0 1 10 0v7z",
}
