mm.class {
  name = "v_slot",
  about = "A channel with two equally slanted walls, from one face to another.",
  nature = "subtractive",
  params = {
    width = mm.length(12),
    depth = mm.length(8),
    length = mm.length { 40, derived = true },
    x = mm.position(),
  },
  shape = function(p)
    return mm.prism {
      profile = { { -p.width / 2, 0, "left" }, { 0, -p.depth, "right" }, { p.width / 2, 0, "top" } },
      y = { 0, p.length },
    }
  end,
  attach = { on = "top", between = { "front", "back" } },
  references = function()
    return { centre = mm.plane { normal = { 1, 0, 0 } } }
  end,
  handles = function(p)
    return {
      width = { at = { p.width / 2, p.length / 2, 0 }, along = { 1, 0, 0 } },
      depth = { at = { 0, p.length / 2, -p.depth }, along = { 0, 0, 1 } },
      x = { at = { 0, 0, 0 } },
    }
  end,
  colour = "#d9805f",
  icon = "M2 6h5l5 9 5-9h5v14H2z",
}
