mm.class {
  name = "dogbone_pocket",
  about = "A pocket with a relief drilled at each corner, so that a square part fits it.",
  nature = "subtractive",
  params = {
    length = mm.length(28), width = mm.length(18), depth = mm.length(6), tool = mm.length(5),
    angle = mm.turn(), x = mm.position(), y = mm.position(),
  },
  shape = function(p)
    local a, b, z = p.length / 2, p.width / 2, { -p.depth, 0 }
    local solids = { mm.box { x = { -a, a }, y = { -b, b }, z = z, names = { bottom = "floor" } } }
    for _, corner in ipairs { { a, b, 0 }, { -a, b, 0 }, { -a, -b, 0 }, { a, -b, 0 } } do
      table.insert(solids, mm.move(mm.cylinder { diameter = p.tool, z = z }, corner))
    end
    return mm.union(solids)
  end,
  attach = { on = "top" },
  constraints = { "tool < width", "tool < length" },
}
