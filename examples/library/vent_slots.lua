mm.class {
  name = "vent_slots",
  about = "A row of equal round-ended slots.",
  nature = "subtractive",
  params = {
    count = mm.count { 4, min = 2, max = 8 }, length = mm.length(20), width = mm.length(3), pitch = mm.length(7),
    depth = mm.length { 3, derived = true }, angle = mm.turn(), x = mm.position(), y = mm.position(),
  },
  shape = function(p)
    local slots = {}
    for i = 1, p.count do
      slots[i] = mm.prism { profile = mm.slot { length = p.length, width = p.width, at = { 0, (i - 1) * p.pitch } }, z = { -p.depth, 0 } }
    end
    return mm.union(slots)
  end,
  attach = { on = "top", to = "bottom" },
  constraints = { "width < pitch", "width < length" },
}
