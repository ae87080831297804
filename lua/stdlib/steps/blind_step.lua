mm.class {
  name = "blind_step",
  about = "A rectangular notch at a corner.",
  nature = "subtractive",
  params = {
    length = mm.length(20),
    width = mm.length(12),
    depth = mm.length(8),
    hand = mm.choice { "left", "right", derived = true, about = "the side on which it is open, seen from its front" },
  },
  shape = function(p)
    return mm.box {
      x = p.hand == "left" and { 0, p.width } or { -p.width, 0 },
      y = { 0, p.length },
      z = { -p.depth, 0 },
      names = { [p.hand] = "side", [p.hand == "left" and "right" or "left"] = "wall", bottom = "floor" },
    }
  end,
  attach = { on = "top", from = "front", against = "side" },
  prefer = { "length >= depth", "width >= depth" },
  handles = function(p)
    return {
      length = { at = { 0, p.length, 0 }, along = { 0, 1, 0 } },
      width = { at = { p.hand == "left" and p.width or -p.width, 0, 0 } },
      depth = { at = { 0, 0, -p.depth }, along = { 0, 0, 1 } },
    }
  end,
  colour = "#d8a04a",
  icon = "M2 4h20v16H12v-8H2z",
}
