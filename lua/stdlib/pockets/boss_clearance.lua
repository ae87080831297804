mm.class {
  name = "boss_clearance",
  about = "A box of material milled away round a boss. The boss may be anywhere in the box, or at its edge.",
  nature = "subtractive",
  params = {
    length = mm.length(40),
    width = mm.length(30),
    depth = mm.length(10),
    diameter = mm.length { 10, about = "of the boss" },
    boss_x = mm.number { 2, about = "from the middle of the box to the boss" },
    boss_y = mm.number(1),
  },
  shape = function(p)
    local z = { -p.depth, 0 }
    local box = mm.box { x = { -p.length / 2, p.length / 2 }, y = { -p.width / 2, p.width / 2 }, z = z }
    return mm.cut(box, mm.move(mm.cylinder { diameter = p.diameter, z = z }, { p.boss_x, p.boss_y, 0 }))
  end,
  faces = { left = "any", right = "any", front = "any", back = "any", bottom = "any", top = "any" },
  prefer = { "length >= width" },
  forbids = {},
  handles = function(p)
    return { diameter = { at = { p.boss_x + p.diameter / 2, p.boss_y, 0 }, along = { 1, 0, 0 } } }
  end,
  colour = "#c9a890",
  icon = "M3 4h18v16H3z M8 12a4 4 0 0 0 8 0a4 4 0 0 0-8 0",
}
