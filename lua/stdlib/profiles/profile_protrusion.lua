mm.class {
  name = "profile_protrusion",
  about = "A protrusion with any outline of lines and arcs. x and y place the outline's origin.",
  nature = "additive",
  params = {
    profile = mm.profile(),
    height = mm.length(10),
    angle = mm.turn(),
    x = mm.position(),
    y = mm.position(),
    draft = mm.angle { 3, optional = true, min = -89, max = 89, about = "positive narrows it away from its outline" },
  },
  shape = function(p)
    return mm.prism { profile = p.profile, z = { 0, p.height }, draft = p.draft }
  end,
  attach = { on = "bottom" },
  handles = function(p)
    return {
      height = { at = { 0, 0, p.height }, along = { 0, 0, 1 } },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }
  end,
  colour = "#62a88a",
  icon = "M4 18V8l6-4h4a6 6 0 0 1 6 6v8z",
}
