mm.class {
  name = "woodruff_keyseat",
  about = "A seat for a Woodruff key (ISO 3912), cut into a shaft by a disc cutter.",
  nature = "subtractive",
  params = {
    cutter = mm.length { 19, about = "the diameter of the disc" }, width = mm.length(5), depth = mm.length(5.5),
    diameter = mm.length { 24, derived = true }, angle = mm.turn(), x = mm.position(),
  },
  shape = function(p)
    local disc = mm.cylinder { diameter = p.cutter, y = { -p.width / 2, p.width / 2 }, names = { side = "floor" } }
    local shaft = mm.cylinder { diameter = p.diameter, z = { -p.cutter, p.cutter }, names = { side = "outside" } }
    return mm.intersect(mm.move(disc, { p.diameter / 2 - p.depth + p.cutter / 2, 0, 0 }), shaft)
  end,
  attach = { on = "outside" },
  constraints = { "2 * depth < cutter", "3 * width < diameter", "3 * depth < diameter", "width < 2 * depth" },
}
