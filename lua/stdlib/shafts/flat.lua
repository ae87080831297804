mm.class {
  name = "flat",
  about = "A flat milled across a round face. x is measured along the axis, to its middle.",
  nature = "subtractive",
  params = {
    width = mm.length { 12, about = "along the axis" },
    depth = mm.length(3),
    shaft_diameter = mm.length { 40, derived = true },
    shoulders = mm.choice { "two", "one", "none", about = "at how many ends the round face goes on" },
    angle = mm.turn { about = "about the axis" },
    x = mm.position(),
  },
  shape = function(p)
    local level = p.shaft_diameter / 2 - p.depth
    local half = mm.sqrt(p.depth * (p.shaft_diameter - p.depth))
    return mm.prism {
      profile = { { level, -half, "outside", bulge = p.depth / half }, { level, half, "floor" } },
      z = { -p.width / 2, p.width / 2 },
      names = { bottom = p.shoulders == "none" and "left_end" or "left", top = p.shoulders == "two" and "right" or "right_end" },
    }
  end,
  attach = { on = "outside" },
  faces = { left_end = "off", right_end = "off" },
  references = function()
    return { centre = mm.plane { normal = { 0, 0, 1 } }, axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  constraints = { "depth < shaft_diameter" },
  -- One that runs off the end of the shaft is still a flat.
  forbids = { "disconnection", "closure", "absorption" },
  handles = function(p, r)
    local level = p.shaft_diameter / 2 - p.depth
    return {
      width = { at = { level, 0, p.width / 2 }, along = r.axis },
      depth = { at = { level, 0, 0 }, along = { 1, 0, 0 } },
      angle = { at = { p.shaft_diameter / 2, 0, 0 }, along = r.axis },
      x = { at = { level, 0, -p.width / 2 } },
    }
  end,
  colour = "#d98a4f",
  icon = "M6 6h12a8.5 8.5 0 1 1-12 0z",
}
