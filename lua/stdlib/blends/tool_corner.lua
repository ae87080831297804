-- A cut is modelled with sharp edges, and this gives back what the corner of its tool could not reach. It
-- has no shape of its own, so it is only ever recognised on edges that the cuts have made.
mm.class {
  name = "tool_corner",
  about = "The radius that a cutter leaves in concave edges, such as those round a floor or at a shoulder.",
  nature = "additive",
  params = { radius = mm.length(1) },
  section = function(p)
    return { radius = p.radius }
  end,
  colour = "#4fa89a",
  icon = "M3 3h5v5a8 8 0 0 0 8 8h5v5H3z M12 3v4a5 5 0 0 0 5 5h4V3z",
}
