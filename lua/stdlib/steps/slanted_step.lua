mm.class {
  name = "slanted_step",
  about = "A step whose wall is not parallel to its edge.",
  nature = "subtractive",
  params = {
    width = mm.length { 10, about = "at the front" },
    slant = mm.angle { 15, min = -89, max = 89, about = "by how much it widens towards the back" },
    depth = mm.length(8),
    length = mm.length { 40, derived = true },
  },
  shape = function(p)
    return mm.prism {
      profile = {
        { 0, 0, "front" },
        { p.width, 0, "wall" },
        { p.width + p.length * mm.tan(p.slant), p.length, "back" },
        { 0, p.length, "side" },
      },
      z = { -p.depth, 0 },
      names = { bottom = "floor" },
    }
  end,
  attach = { on = "top", against = "side", between = { "front", "back" } },
  constraints = { "0 < width + length * tan(slant)" },
  handles = function(p)
    return {
      width = { at = { p.width, 0, 0 }, along = { 1, 0, 0 } },
      slant = { kind = "slider", at = { 0, p.length, 0 } },
      depth = { at = { 0, p.length / 2, -p.depth }, along = { 0, 0, 1 } },
    }
  end,
  colour = "#c9c050",
  icon = "M2 4h20v16H2z M8 4l6 16",
}
