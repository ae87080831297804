local screws = require "moonmill.screws"

mm.class {
  name = "cap_screw_hole",
  about = "A clearance hole with a counterbore that takes the head of a standard socket cap screw.",
  nature = "subtractive",
  params = {
    size = screws.size(),
    fit = screws.fit(),
    head_clearance = mm.number { 0.4, min = 0, about = "how far the head lies below the face" },
    depth = mm.length { 50, derived = true },
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    local screw = screws.by_size[p.size]
    local r = screw.clearance[p.fit] / 2
    local wide = screw.counterbore / 2
    local seat = -screw.diameter - p.head_clearance
    return mm.revolve {
      profile = {
        { 0, 0, "top" },
        { wide, 0, "counterbore" },
        { wide, seat, "seat" },
        { r, seat, "side" },
        { r, -p.depth, "bottom" },
        { 0, -p.depth },
      },
    }
  end,
  attach = { on = "top", to = "bottom", around = "axis" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  data = screws.clearance_data,
  handles = function()
    return { position = { params = { "x", "y" }, at = { 0, 0, 0 } } }
  end,
  colour = "#4a74b0",
  icon = "M2 5h4v6h3v8H2z M22 5h-4v6h-3v8h7z M8 6h8v4H8z",
}
