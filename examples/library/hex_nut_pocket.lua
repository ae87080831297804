mm.class {
  name = "hex_nut_pocket",
  about = "A bolt hole with a hexagonal recess that holds its nut.",
  nature = "subtractive",
  params = {
    diameter = mm.length(5.5), across = mm.length(10), recess = mm.length(4),
    depth = mm.length { 16, derived = true }, angle = mm.turn(), x = mm.position(), y = mm.position(),
  },
  shape = function(p)
    return mm.union(
      mm.prism { profile = mm.polygon { sides = 6, across_flats = p.across }, z = { -p.recess, 0 }, names = { bottom = "seat" } },
      mm.cylinder { diameter = p.diameter, z = { -p.depth, 0 }, names = { side = "bore" } })
  end,
  attach = { on = "top", to = "bottom" },
  constraints = { "diameter < across", "recess < depth" },
}
