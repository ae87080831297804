mm.class {
  name = "half_round_slot",
  about = "A channel that is half a cylinder, from one face to another.",
  nature = "subtractive",
  params = {
    width = mm.length(12),
    length = mm.length { 40, derived = true },
    x = mm.position(),
  },
  shape = function(p)
    return mm.prism {
      profile = { { -p.width / 2, 0, "floor", bulge = 1 }, { p.width / 2, 0, "top" } },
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
      x = { at = { 0, 0, 0 } },
    }
  end,
  colour = "#d96f7a",
  icon = "M2 7h4a6 6 0 0 0 12 0h4v13H2z",
}
