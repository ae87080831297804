mm.class {
  name = "round_end_slot",
  about = "A blind slot that ends in half a cylinder, as an end mill leaves it.",
  nature = "subtractive",
  params = {
    width = mm.length(10),
    depth = mm.length(8),
    length = mm.length { 20, about = "to the tip" },
    x = mm.position(),
  },
  shape = function(p)
    local x, y = p.width / 2, p.length - p.width / 2
    return mm.prism {
      profile = { { -x, 0, "front" }, { x, 0, "right" }, { x, y, "back", bulge = 1 }, { -x, y, "left" } },
      z = { -p.depth, 0 },
      names = { bottom = "floor" },
    }
  end,
  attach = { on = "top", from = "front" },
  references = function()
    return { centre = mm.plane { normal = { 1, 0, 0 } } }
  end,
  constraints = { "width < 2 * length" },
  handles = function(p)
    return {
      width = { at = { p.width / 2, p.length / 2, 0 }, along = { 1, 0, 0 } },
      depth = { at = { 0, p.length / 2, -p.depth }, along = { 0, 0, 1 } },
      length = { at = { 0, p.length, 0 }, along = { 0, 1, 0 } },
      x = { at = { 0, 0, 0 } },
    }
  end,
  colour = "#c9609a",
  icon = "M2 4h20v16h-7v-8a3 3 0 0 0-6 0v8H2z",
}
