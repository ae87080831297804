mm.class {
  name = "sector_window",
  about = "A window between two radii and two spokes, as in a wheel.",
  nature = "subtractive",
  params = {
    inner = mm.length(10), band = mm.length(9), sweep = mm.angle { 60, min = 10, max = 330 },
    depth = mm.length { 10, derived = true }, angle = mm.turn(), x = mm.position(), y = mm.position(),
  },
  shape = function(p)
    local a, b = p.inner, p.inner + p.band
    local section = { { a, 0, "top" }, { b, 0, "rim" }, { b, -p.depth, "bottom" }, { a, -p.depth, "hub" } }
    return mm.revolve { profile = section, sweep = { 0, p.sweep } }
  end,
  attach = { on = "top", to = "bottom" },
}
