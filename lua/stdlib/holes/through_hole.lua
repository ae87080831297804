mm.class {
  name = "through_hole",
  about = "A round hole from one face to another.",
  nature = "subtractive",
  params = {
    diameter = mm.length(8),
    depth = mm.length { 20, derived = true },
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    return mm.cylinder { diameter = p.diameter, z = { -p.depth, 0 } }
  end,
  attach = { on = "top", to = "bottom", around = "axis" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  handles = function(p)
    return {
      diameter = { at = { p.diameter / 2, 0, 0 }, along = { 1, 0, 0 } },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }
  end,
  callout = { "Ø{diameter}" },
  colour = "#4f86c6",
  icon = "M2 6h7v12H2z M15 6h7v12h-7z M12 3v18",
}
