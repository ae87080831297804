mm.class {
  name = "turned_step",
  about = "An end of a round part turned down to a smaller diameter.",
  nature = "subtractive",
  params = {
    diameter = mm.length(24),
    length = mm.length(15),
    outer_diameter = mm.length { 40, derived = true },
  },
  shape = function(p)
    local inner, outer = p.diameter / 2, p.outer_diameter / 2
    return mm.revolve {
      profile = {
        { inner, 0, "side" },
        { inner, -p.length, "shoulder" },
        { outer, -p.length, "outside" },
        { outer, 0, "top" },
      },
    }
  end,
  attach = { on = "top", against = "outside" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  constraints = { "diameter < outer_diameter" },
  handles = function(p, r)
    return {
      diameter = { at = { p.diameter / 2, 0, -p.length / 2 }, along = { 1, 0, 0 } },
      length = { at = { p.outer_diameter / 2, 0, -p.length }, along = r.axis },
    }
  end,
  colour = "#d8b84a",
  icon = "M2 6h11v3h9v6h-9v3H2z",
}
