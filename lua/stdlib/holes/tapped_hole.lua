local screws = require "moonmill.screws"

mm.class {
  name = "tapped_hole",
  about = "A blind hole at the tap drill of a standard screw. Its thread is in its data.",
  nature = "subtractive",
  params = {
    size = screws.size(),
    depth = mm.length(12),
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    local diameter = screws.by_size[p.size].tap_drill
    return mm.cylinder { diameter = diameter, z = { -p.depth, 0 }, names = { bottom = "floor" } }
  end,
  attach = { on = "top", around = "axis" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  data = screws.thread_data,
  handles = function()
    return { position = { params = { "x", "y" }, at = { 0, 0, 0 } } }
  end,
  colour = "#8478cc",
  icon = "M2 6h7v10h6V6h7v14H2z M9 10l6-2 M9 13l6-2",
}
