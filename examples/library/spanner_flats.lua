mm.class {
  name = "spanner_flats",
  about = "Two opposite flats at the end of a shaft, for a spanner.",
  nature = "subtractive",
  params = { across = mm.length(17), length = mm.length(12), diameter = mm.length { 22, derived = true }, angle = mm.turn() },
  shape = function(p)
    local d = p.diameter
    return mm.cut(
      mm.cylinder { diameter = d, z = { -p.length, 0 }, names = { side = "outside", bottom = "shoulder" } },
      mm.box { x = { -p.across / 2, p.across / 2 }, y = { -d, d }, z = { -2 * p.length, p.length } })
  end,
  attach = { on = "top", against = "outside" },
  constraints = { "across < diameter" },
}
