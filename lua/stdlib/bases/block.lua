mm.class {
  name = "block",
  about = "A box to start a part from, with a corner at the origin.",
  nature = "additive",
  base = true,
  params = { length = mm.length(100), width = mm.length(60), height = mm.length(40) },
  shape = function(p)
    return mm.box { x = { 0, p.length }, y = { 0, p.width }, z = { 0, p.height } }
  end,
  references = function(p)
    return {
      centre_x = mm.plane { at = { p.length / 2, 0, 0 }, normal = { 1, 0, 0 } },
      centre_y = mm.plane { at = { 0, p.width / 2, 0 }, normal = { 0, 1, 0 } },
      centre_z = mm.plane { at = { 0, 0, p.height / 2 }, normal = { 0, 0, 1 } },
    }
  end,
  prefer = { "length >= width", "width >= height" },
  forbids = { "disconnection", "closure", "absorption" },
  handles = function(p)
    return {
      length = { at = { p.length, p.width / 2, p.height / 2 }, along = { 1, 0, 0 } },
      width = { at = { p.length / 2, p.width, p.height / 2 }, along = { 0, 1, 0 } },
      height = { at = { p.length / 2, p.width / 2, p.height }, along = { 0, 0, 1 } },
    }
  end,
  colour = "#b9c2cc",
  icon = "M3 9h13v11H3z M3 9l5-5h13l-5 5 M21 4v11l-5 5",
}
