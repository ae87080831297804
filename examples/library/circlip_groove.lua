mm.class {
  name = "circlip_groove",
  about = "A groove in a bore for a retaining ring (DIN 472).",
  nature = "subtractive",
  params = { width = mm.length(1.6), depth = mm.length(1), diameter = mm.length { 35, derived = true }, x = mm.position() },
  shape = function(p)
    local z = { -p.width / 2, p.width / 2 }
    return mm.cut(
      mm.cylinder { diameter = p.diameter + 2 * p.depth, z = z, names = { side = "floor" } },
      mm.cylinder { diameter = p.diameter, z = { -p.width, p.width }, names = { side = "inside" } })
  end,
  attach = { on = "inside" },
}
