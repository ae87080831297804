mm.class {
  name = "bridge",
  about = "A bar between two faces that face each other.",
  nature = "additive",
  params = {
    length = mm.length(12),
    width = mm.length(6),
    span = mm.length { 20, derived = true },
    angle = mm.turn(),
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    return mm.box { x = { -p.length / 2, p.length / 2 }, y = { -p.width / 2, p.width / 2 }, z = { 0, p.span } }
  end,
  attach = { between = { "bottom", "top" } },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  prefer = { "length >= width" },
  handles = function(p, r)
    return {
      length = { at = { p.length / 2, 0, p.span / 2 }, along = { 1, 0, 0 } },
      width = { at = { 0, p.width / 2, p.span / 2 }, along = { 0, 1, 0 } },
      angle = { at = { p.length / 2, p.width / 2, p.span / 2 }, along = r.axis },
      position = { params = { "x", "y" }, at = { -p.length / 2, -p.width / 2, p.span / 2 } },
    }
  end,
  colour = "#5fae6f",
  icon = "M2 4h4v16H2z M18 4h4v16h-4z M6 9h12v4H6z",
}
