mm.class {
  name = "groove",
  about = "A groove turned into a round face. x is measured along the axis, to its middle.",
  nature = "subtractive",
  params = {
    diameter = mm.length { 24, about = "at its floor" },
    width = mm.length(4),
    outer_diameter = mm.length { 40, derived = true },
    x = mm.position(),
  },
  shape = function(p)
    local inner, outer, z = p.diameter / 2, p.outer_diameter / 2, p.width / 2
    return mm.revolve {
      profile = { { inner, z, "floor" }, { inner, -z, "left" }, { outer, -z, "outside" }, { outer, z, "right" } },
    }
  end,
  attach = { on = "outside" },
  references = function()
    return { centre = mm.plane { normal = { 0, 0, 1 } }, axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  constraints = { "diameter < outer_diameter" },
  handles = function(p, r)
    return {
      diameter = { at = { p.diameter / 2, 0, 0 }, along = { 1, 0, 0 } },
      width = { at = { p.outer_diameter / 2, 0, p.width / 2 }, along = r.axis },
      x = { at = { 0, p.outer_diameter / 2, 0 } },
    }
  end,
  colour = "#d9694f",
  icon = "M2 6h8v3h4V6h8v12h-8v-3h-4v3H2z",
}
