mm.class {
  name = "tapered_pocket",
  about = "A pocket whose walls lean outwards. Length and width are measured at its opening.",
  nature = "subtractive",
  params = {
    length = mm.length(24),
    width = mm.length(16),
    depth = mm.length(8),
    draft = mm.angle { 10, min = -80, max = 80, about = "of each wall, from upright" },
    angle = mm.turn(),
    x = mm.position(),
    y = mm.position(),
  },
  shape = function(p)
    local out, down = mm.cos(p.draft), -mm.sin(p.draft)
    return mm.polyhedron {
      left = mm.plane { at = { -p.length / 2, 0, 0 }, normal = { -out, 0, down } },
      right = mm.plane { at = { p.length / 2, 0, 0 }, normal = { out, 0, down } },
      front = mm.plane { at = { 0, -p.width / 2, 0 }, normal = { 0, -out, down } },
      back = mm.plane { at = { 0, p.width / 2, 0 }, normal = { 0, out, down } },
      floor = mm.plane { at = { 0, 0, -p.depth }, normal = { 0, 0, -1 } },
      top = mm.plane { normal = { 0, 0, 1 } },
    }
  end,
  attach = { on = "top" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  constraints = { "2 * depth * tan(draft) < min(length, width)" },
  prefer = { "length >= width" },
  handles = function(p, r)
    return {
      length = { at = { p.length / 2, 0, 0 }, along = { 1, 0, 0 } },
      width = { at = { 0, p.width / 2, 0 }, along = { 0, 1, 0 } },
      depth = { at = { 0, 0, -p.depth }, along = r.axis },
      draft = { kind = "slider", at = { -p.length / 2, 0, 0 } },
      angle = { at = { p.length / 2, p.width / 2, 0 }, along = r.axis },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }
  end,
  colour = "#e0b060",
  icon = "M2 6h4l3 9h6l3-9h4v14H2z",
}
