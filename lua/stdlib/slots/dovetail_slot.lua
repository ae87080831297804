mm.class {
  name = "dovetail_slot",
  about = "A channel that widens towards its floor, from one face to another.",
  nature = "subtractive",
  params = {
    width = mm.length { 12, about = "at the opening" },
    depth = mm.length(8),
    angle = mm.angle { 60, min = 5, max = 89, about = "between the floor and a wall" },
    length = mm.length { 40, derived = true },
    x = mm.position(),
  },
  shape = function(p)
    local opening, foot = p.width / 2, p.width / 2 + p.depth / mm.tan(p.angle)
    return mm.prism {
      profile = {
        { -opening, 0, "left" },
        { -foot, -p.depth, "floor" },
        { foot, -p.depth, "right" },
        { opening, 0, "top" },
      },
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
      angle = { kind = "slider", at = { -p.width / 2, 0, 0 } },
      x = { at = { 0, 0, 0 } },
    }
  end,
  colour = "#c8584a",
  icon = "M2 6h8l-3 9h10l-3-9h8v14H2z",
}
