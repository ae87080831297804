mm.class {
  name = "boss",
  about = "A cylinder standing on a face.",
  nature = "additive",
  params = { diameter = mm.length(12), height = mm.length(10), x = mm.position(), y = mm.position() },
  shape = function(p)
    return mm.cylinder { diameter = p.diameter, z = { 0, p.height } }
  end,
  attach = { on = "bottom", around = "axis" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  handles = function(p, r)
    return {
      diameter = { at = { p.diameter / 2, 0, p.height / 2 }, along = { 1, 0, 0 } },
      height = { at = { 0, 0, p.height }, along = r.axis },
      position = { params = { "x", "y" }, at = { -p.diameter / 2, 0, p.height } },
    }
  end,
  callout = { "Ø{diameter}", "{height} high" },
  colour = "#4fa89b",
  icon = "M7 6a5 2 0 0 0 10 0a5 2 0 0 0-10 0v11a5 2 0 0 0 10 0V6 M2 17h5 M17 17h5",
}
