mm.class {
  name = "triangular_blind_step",
  about = "A notch that cuts straight across a corner.",
  nature = "subtractive",
  params = {
    length = mm.length(20),
    width = mm.length(12),
    depth = mm.length(8),
  },
  shape = function(p)
    return mm.prism {
      profile = { { 0, 0, "front" }, { p.width, 0, "wall" }, { 0, p.length, "side" } },
      z = { -p.depth, 0 },
      names = { bottom = "floor" },
    }
  end,
  attach = { on = "top", from = "front", against = "side" },
  handles = function(p)
    return {
      length = { at = { 0, p.length, 0 }, along = { 0, 1, 0 } },
      width = { at = { p.width, 0, 0 }, along = { 1, 0, 0 } },
      depth = { at = { 0, 0, -p.depth }, along = { 0, 0, 1 } },
    }
  end,
  colour = "#c8a860",
  icon = "M2 4h20v16H2z M2 10l10 10",
}
