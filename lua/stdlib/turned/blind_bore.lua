mm.class {
  name = "blind_bore",
  about = "A flat-bottomed hole in the end of a round part, on its axis.",
  extends = "bore",
  params = { depth = mm.length { 10, derived = false } },
  shape = function(p)
    return mm.cylinder { diameter = p.diameter, z = { -p.depth, 0 }, names = { bottom = "floor" } }
  end,
  attach = { to = false },
  handles = function(p, r)
    return {
      diameter = { at = { p.diameter / 2, 0, 0 }, along = { 1, 0, 0 } },
      depth = { at = { 0, 0, -p.depth }, along = r.axis },
    }
  end,
  colour = "#6f7fd0",
  icon = "M2 6h7v9h6V6h7v14H2z M12 3v9",
}
