mm.class {
  name = "pointed_step",
  about = "A step with two walls that meet in a V, where it is widest.",
  nature = "subtractive",
  params = {
    width = mm.length(20),
    depth = mm.length(8),
    slant = mm.angle { 18, min = 0.01, max = 89, about = "between each wall and the edge" },
    offset = mm.length { 15, about = "from the front to the point" },
    length = mm.length { 40, derived = true },
  },
  shape = function(p)
    local slope = mm.tan(p.slant)
    return mm.prism {
      profile = {
        { 0, 0, "front" },
        { p.width - slope * p.offset, 0, "front_wall" },
        { p.width, p.offset, "back_wall" },
        { p.width - slope * (p.length - p.offset), p.length, "back" },
        { 0, p.length, "side" },
      },
      z = { -p.depth, 0 },
      names = { bottom = "floor" },
    }
  end,
  attach = { on = "top", against = "side", between = { "front", "back" } },
  constraints = { "offset < length", "tan(slant) * offset < width", "tan(slant) * (length - offset) < width" },
  handles = function(p)
    return {
      width = { at = { p.width, p.offset, 0 }, along = { 1, 0, 0 } },
      offset = { at = { 0, p.offset, 0 }, along = { 0, 1, 0 } },
      depth = { at = { 0, p.length / 2, -p.depth }, along = { 0, 0, 1 } },
    }
  end,
  colour = "#b8b848",
  icon = "M2 4h20v16H2z M8 4l6 8-6 8",
}
