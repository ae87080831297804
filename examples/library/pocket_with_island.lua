mm.class {
  name = "pocket_with_island",
  about = "A rectangular closed pocket with a circular boss in it (ISO 10303-224).",
  nature = "subtractive",
  params = {
    length = mm.length(36), width = mm.length(26), depth = mm.length(9), island = mm.length(9), height = mm.length(5),
    angle = mm.turn(), x = mm.position(), y = mm.position(),
  },
  shape = function(p)
    return mm.cut(
      mm.box { x = { -p.length / 2, p.length / 2 }, y = { -p.width / 2, p.width / 2 }, z = { -p.depth, 0 } },
      mm.cylinder { diameter = p.island, z = { -p.depth - 1, p.height - p.depth } })
  end,
  attach = { on = "top" },
  constraints = { "island < width", "island < length", "height < depth" },
}
