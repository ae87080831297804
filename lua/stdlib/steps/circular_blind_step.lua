mm.class {
  name = "circular_blind_step",
  about = "A notch at a corner that is a quarter of a cylinder.",
  nature = "subtractive",
  params = {
    radius = mm.length(12),
    depth = mm.length(8),
  },
  shape = function(p)
    return mm.prism {
      profile = { { 0, 0, "front" }, { p.radius, 0, "wall", bulge = mm.tan(90 / 4) }, { 0, p.radius, "side" } },
      z = { -p.depth, 0 },
      names = { bottom = "floor" },
    }
  end,
  attach = { on = "top", from = "front", against = "side" },
  handles = function(p)
    return {
      radius = { at = { p.radius, 0, 0 }, along = { 1, 0, 0 } },
      depth = { at = { 0, 0, -p.depth }, along = { 0, 0, 1 } },
    }
  end,
  colour = "#b89858",
  icon = "M2 4h20v16H2z M2 10a10 10 0 0 1 10 10",
}
