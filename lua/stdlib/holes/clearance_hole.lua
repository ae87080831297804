local screws = require "moonmill.screws"

mm.class {
  name = "clearance_hole",
  about = "A through hole that a standard screw passes through.",
  nature = "subtractive",
  params = {
    size = screws.size(),
    fit = screws.fit(),
    depth = mm.length { 50, derived = true },
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    return mm.cylinder { diameter = screws.by_size[p.size].clearance[p.fit], z = { -p.depth, 0 } }
  end,
  attach = { on = "top", to = "bottom", around = "axis" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  data = screws.clearance_data,
  handles = function()
    return { position = { params = { "x", "y" }, at = { 0, 0, 0 } } }
  end,
  colour = "#5a92c8",
  icon = "M2 6h6v12H2z M16 6h6v12h-6z M10 3h4v18h-4z",
}
