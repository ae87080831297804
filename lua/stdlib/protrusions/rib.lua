mm.class {
  name = "rib",
  about = "A box in the corner between a face and a wall.",
  nature = "additive",
  params = { width = mm.length(5), length = mm.length(20), height = mm.length(12), x = mm.position() },
  shape = function(p)
    return mm.box { x = { -p.width / 2, p.width / 2 }, y = { -p.length, 0 }, z = { 0, p.height } }
  end,
  attach = { on = "bottom", against = "back" },
  references = function()
    return { centre = mm.plane { normal = { 1, 0, 0 } } }
  end,
  prefer = { "length >= height" },
  handles = function(p)
    return {
      width = { at = { p.width / 2, -p.length / 2, p.height / 2 }, along = { 1, 0, 0 } },
      length = { at = { 0, -p.length, p.height / 2 }, along = { 0, 1, 0 } },
      height = { at = { 0, -p.length / 2, p.height }, along = { 0, 0, 1 } },
      x = { at = { 0, -p.length, p.height } },
    }
  end,
  colour = "#7fbf5f",
  icon = "M3 3h4v14h14v4H3z M7 9h9v8",
}
