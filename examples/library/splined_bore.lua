mm.class {
  name = "splined_bore",
  about = "A bore with straight-sided splines (ISO 14).",
  nature = "subtractive",
  params = {
    splines = mm.count { 6, min = 4, max = 10 }, minor = mm.length(23), height = mm.length(2), width = mm.length(4),
    depth = mm.length { 20, derived = true }, angle = mm.turn(), x = mm.position(), y = mm.position(),
  },
  shape = function(p)
    local z, major = { -p.depth, 0 }, p.minor + 2 * p.height
    local solids = { mm.cylinder { diameter = p.minor, z = z, names = { side = "minor_side" } } }
    for i = 1, p.splines do
      local names = { front = "front_" .. i, back = "back_" .. i }
      local slot = mm.box { x = { 0, major }, y = { -p.width / 2, p.width / 2 }, z = z, names = names }
      table.insert(solids, mm.rotate(slot, "z", 360 * (i - 1) / p.splines))
    end
    return mm.intersect(mm.union(solids), mm.cylinder { diameter = major, z = z, names = { side = "major_side" } })
  end,
  attach = { on = "top", to = "bottom" },
  constraints = { "width < 0.9 * minor * sin(180 / splines)" },
}
