mm.class {
  name = "profile_passage",
  about = "A cut with any outline of lines and arcs, from one face to another.",
  nature = "subtractive",
  params = {
    profile = mm.profile(),
    depth = mm.length { 20, derived = true },
    angle = mm.turn(),
    x = mm.position(),
    y = mm.position(),
    draft = mm.angle { 3, optional = true, min = -89, max = 89, about = "positive narrows it away from its outline" },
  },
  shape = function(p)
    return mm.prism { profile = p.profile, z = { -p.depth, 0 }, draft = p.draft }
  end,
  attach = { on = "top", to = "bottom" },
  faces = { side = "any" },
  handles = function()
    return { position = { params = { "x", "y" }, at = { 0, 0, 0 } } }
  end,
  colour = "#b9854a",
  icon = "M2 4h20v16H2z M6 16v-5l4-3h4a4 4 0 0 1 4 4v4z M6 16l10-7",
}
