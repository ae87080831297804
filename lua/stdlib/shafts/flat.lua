mm.class {
  name = "flat",
  about = "A flat milled across a round face. x is measured along the axis, to its middle.",
  nature = "subtractive",
  params = {
    width = mm.length { 12, about = "along the axis" },
    depth = mm.length(3),
    diameter = mm.length { 40, derived = true },
    angle = mm.turn { about = "about the axis" },
    x = mm.position(),
  },
  shape = function(p)
    local level = p.diameter / 2 - p.depth
    local half = mm.sqrt(p.depth * (p.diameter - p.depth))
    return mm.prism {
      profile = { { level, -half, "outside", bulge = p.depth / half }, { level, half, "floor" } },
      z = { -p.width / 2, p.width / 2 },
      names = { bottom = "left", top = "right" },
    }
  end,
  attach = { on = "outside" },
  references = function()
    return { centre = mm.plane { normal = { 0, 0, 1 } }, axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  constraints = { "depth < diameter" },
  -- One that runs off the end of the shaft is still a flat.
  forbids = { "disconnection", "closure", "absorption" },
  handles = function(p, r)
    local level = p.diameter / 2 - p.depth
    return {
      width = { at = { level, 0, p.width / 2 }, along = r.axis },
      depth = { at = { level, 0, 0 }, along = { 1, 0, 0 } },
      angle = { at = { p.diameter / 2, 0, 0 }, along = r.axis },
      x = { at = { level, 0, -p.width / 2 } },
    }
  end,
  colour = "#d98a4f",
  icon = "M6 6h12a8.5 8.5 0 1 1-12 0z",
}
