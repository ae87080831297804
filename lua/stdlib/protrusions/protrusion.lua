mm.class {
  name = "protrusion",
  about = "A box standing on a face.",
  nature = "additive",
  params = {
    length = mm.length(20),
    width = mm.length(12),
    height = mm.length(10),
    angle = mm.turn(),
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    return mm.box { x = { -p.length / 2, p.length / 2 }, y = { -p.width / 2, p.width / 2 }, z = { 0, p.height } }
  end,
  attach = { on = "bottom" },
  references = function()
    return {
      centre_x = mm.plane { normal = { 1, 0, 0 } },
      centre_y = mm.plane { normal = { 0, 1, 0 } },
      axis = mm.axis { along = { 0, 0, 1 } },
    }
  end,
  prefer = { "length >= width" },
  handles = function(p, r)
    return {
      length = { at = { p.length / 2, 0, p.height / 2 }, along = { 1, 0, 0 } },
      width = { at = { 0, p.width / 2, p.height / 2 }, along = { 0, 1, 0 } },
      height = { at = { 0, 0, p.height }, along = r.axis },
      angle = { at = { p.length / 2, p.width / 2, p.height }, along = r.axis },
      position = { params = { "x", "y" }, at = { -p.length / 2, -p.width / 2, p.height } },
    }
  end,
  callout = { "{length} × {width}", "{height} high" },
  colour = "#6fb07f",
  icon = "M2 20v-6h6V5h8v9h6v6z",
}
