mm.class {
  name = "add_cylinder",
  about = "A plain cylinder of material, with no validity rules.",
  nature = "additive",
  params = { diameter = mm.length(20), height = mm.length(40) },
  shape = function(p)
    return mm.cylinder { diameter = p.diameter, z = { 0, p.height } }
  end,
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  faces = { side = "any", bottom = "any", top = "any" },
  forbids = {},
  handles = function(p, r)
    return {
      diameter = { at = { p.diameter / 2, 0, p.height / 2 }, along = { 1, 0, 0 } },
      height = { at = { 0, 0, p.height }, along = r.axis },
    }
  end,
  colour = "#8fb5b0",
  icon = "M5 6a7 3 0 0 0 14 0a7 3 0 0 0-14 0v12a7 3 0 0 0 14 0V6",
}
