mm.class {
  name = "through_slot",
  about = "A rectangular channel from one face to another.",
  nature = "subtractive",
  params = {
    width = mm.length(10),
    depth = mm.length(8),
    length = mm.length { 40, derived = true },
    x = mm.position(),
  },
  shape = function(p)
    return mm.box {
      x = { -p.width / 2, p.width / 2 },
      y = { 0, p.length },
      z = { -p.depth, 0 },
      names = { bottom = "floor" },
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
  callout = { "{width} wide", "{depth} deep" },
  colour = "#d9694f",
  icon = "M2 6h6v8h8V6h6v14H2z",
}
