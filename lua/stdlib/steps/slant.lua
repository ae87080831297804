mm.class {
  name = "slant",
  about = "Leans one flat face inwards by an angle: `edge = { face, face }` are that face and the one square to it "
    .. "at the edge that stays.",
  nature = "subtractive",
  params = {
    angle = mm.angle { 10, min = 0.01, max = 89 },
    height = mm.length { 20, derived = true },
    length = mm.length { 40, derived = true },
  },
  shape = function(p)
    local lean = p.height * mm.tan(p.angle)
    return mm.prism {
      profile = { { 0, 0, "face" }, { lean, p.height, "top" }, { 0, p.height, "outside" } },
      y = { 0, p.length },
    }
  end,
  attach = { edge = { "outside", "hinge", ends = { "front", "back" } }, to = "top" },
  references = function()
    return { hinge = mm.plane { normal = { 0, 0, -1 } } }
  end,
  handles = function(p)
    local at = { p.height * mm.tan(p.angle), p.length / 2, p.height }
    return { angle = { at = at, along = { 0, 1, 0 } } }
  end,
  colour = "#cf8f78",
  icon = "M3 20L9 4h12v16z M3 20V4h3",
}
