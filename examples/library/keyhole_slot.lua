mm.class {
  name = "keyhole_slot",
  about = "A hole for a screw's head, and a narrower slot for its shank, to hang a part by.",
  nature = "subtractive",
  params = {
    head = mm.length(12), shank = mm.length(5), travel = mm.length(14),
    depth = mm.length { 8, derived = true }, angle = mm.turn(), x = mm.position(), y = mm.position(),
  },
  shape = function(p)
    local z = { -p.depth, 0 }
    return mm.union(
      mm.cylinder { diameter = p.head, z = z },
      mm.box { x = { 0, p.travel }, y = { -p.shank / 2, p.shank / 2 }, z = z },
      mm.move(mm.cylinder { diameter = p.shank, z = z, names = { side = "tip" } }, { p.travel, 0, 0 }))
  end,
  attach = { on = "top", to = "bottom" },
  constraints = { "shank < head", "head < 2 * travel" },
}
