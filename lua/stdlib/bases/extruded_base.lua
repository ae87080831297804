mm.class {
  name = "extruded_base",
  about = "A plate or a bar with any outline of lines and arcs, to start a part from.",
  nature = "additive",
  base = true,
  params = {
    profile = mm.profile(),
    height = mm.length(10),
    draft = mm.angle { 3, optional = true, min = -89, max = 89, about = "positive narrows it away from its outline" },
  },
  shape = function(p)
    return mm.prism { profile = p.profile, z = { 0, p.height }, draft = p.draft }
  end,
  forbids = { "disconnection", "closure", "absorption" },
  handles = function(p)
    return { height = { at = { 0, 0, p.height }, along = { 0, 0, 1 } } }
  end,
  colour = "#b9c2cc",
  icon = "M3 20V7h5v5a3 3 0 0 0 3 3h6v5z M3 7l4-3h5v5 M17 15l4-3v5l-4 3",
}
