mm.class {
  name = "profile_pocket",
  about = "A recess with any outline of lines and arcs, and any islands. x and y place the outline's origin.",
  nature = "subtractive",
  params = {
    profile = mm.profile(),
    depth = mm.length(8),
    angle = mm.turn(),
    x = mm.position(),
    y = mm.position(),
    draft = mm.angle { 3, optional = true, min = -89, max = 89, about = "positive narrows it away from its outline" },
  },
  shape = function(p)
    return mm.prism { profile = p.profile, z = { -p.depth, 0 }, draft = p.draft, names = { bottom = "floor" } }
  end,
  attach = { on = "top" },
  -- Its outline may run through the air, as that of a contour does.
  faces = { side = "any" },
  handles = function(p)
    return {
      depth = { at = { 0, 0, -p.depth }, along = { 0, 0, 1 } },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }
  end,
  colour = "#d49a5a",
  icon = "M2 4h20v16H2z M6 16v-5l4-3h4a4 4 0 0 1 4 4v4z",
}
