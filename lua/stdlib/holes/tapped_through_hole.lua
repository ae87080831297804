local screws = require "moonmill.screws"

mm.class {
  name = "tapped_through_hole",
  about = "A through hole at the tap drill of a standard screw. Its thread is in its data.",
  nature = "subtractive",
  params = {
    size = screws.size(),
    depth = mm.length { 50, derived = true },
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    return mm.cylinder { diameter = screws.by_size[p.size].tap_drill, z = { -p.depth, 0 } }
  end,
  attach = { on = "top", to = "bottom", around = "axis" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  data = screws.thread_data,
  handles = function()
    return { position = { params = { "x", "y" }, at = { 0, 0, 0 } } }
  end,
  colour = "#6a84c8",
  icon = "M2 6h7v12H2z M15 6h7v12h-7z M9 10l6-2 M9 13l6-2 M9 16l6-2",
}
