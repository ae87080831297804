mm.class {
  name = "step",
  about = "A rectangular notch along the whole of an edge.",
  nature = "subtractive",
  params = { width = mm.length(12), depth = mm.length(8), length = mm.length { 40, derived = true } },
  shape = function(p)
    return mm.box {
      x = { 0, p.width },
      y = { 0, p.length },
      z = { -p.depth, 0 },
      names = { left = "side", right = "wall", bottom = "floor" },
    }
  end,
  attach = { on = "top", against = "side", between = { "front", "back" } },
  prefer = { "width >= depth" },
  handles = function(p)
    return {
      width = { at = { p.width, p.length / 2, 0 }, along = { 1, 0, 0 } },
      depth = { at = { 0, p.length / 2, -p.depth }, along = { 0, 0, 1 } },
    }
  end,
  colour = "#d8b84a",
  icon = "M2 13h9V5h11v15H2z",
}
