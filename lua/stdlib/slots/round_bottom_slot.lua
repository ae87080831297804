mm.class {
  name = "round_bottom_slot",
  about = "A blind slot whose walls are quarter cylinders that run into its floor.",
  nature = "subtractive",
  params = {
    width = mm.length(20),
    depth = mm.length { 4, about = "also the radius of its walls" },
    length = mm.length(20),
    x = mm.position(),
  },
  shape = function(p)
    local x, quarter = p.width / 2, mm.tan(90 / 4)
    return mm.prism {
      profile = {
        { -x, 0, "left", bulge = quarter },
        { p.depth - x, -p.depth, "floor" },
        { x - p.depth, -p.depth, "right", bulge = quarter },
        { x, 0, "top" },
      },
      y = { 0, p.length },
    }
  end,
  attach = { on = "top", from = "front" },
  references = function()
    return { centre = mm.plane { normal = { 1, 0, 0 } } }
  end,
  constraints = { "2 * depth < width" },
  handles = function(p)
    return {
      width = { at = { p.width / 2, p.length / 2, 0 }, along = { 1, 0, 0 } },
      depth = { at = { 0, p.length / 2, -p.depth }, along = { 0, 0, 1 } },
      length = { at = { 0, p.length, 0 }, along = { 0, 1, 0 } },
      x = { at = { 0, 0, 0 } },
    }
  end,
  colour = "#b85f9f",
  icon = "M2 7h3a5 5 0 0 0 5 5h4a5 5 0 0 0 5-5h3v13H2z",
}
