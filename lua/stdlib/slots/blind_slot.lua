mm.class {
  name = "blind_slot",
  about = "A rectangular channel that starts from a face and ends in the material.",
  nature = "subtractive",
  params = { width = mm.length(10), depth = mm.length(8), length = mm.length(20), x = mm.position() },
  shape = function(p)
    return mm.box {
      x = { -p.width / 2, p.width / 2 },
      y = { 0, p.length },
      z = { -p.depth, 0 },
      names = { bottom = "floor" },
    }
  end,
  attach = { on = "top", from = "front" },
  references = function()
    return { centre = mm.plane { normal = { 1, 0, 0 } } }
  end,
  prefer = { "length >= depth" },
  handles = function(p)
    return {
      width = { at = { p.width / 2, p.length / 2, 0 }, along = { 1, 0, 0 } },
      depth = { at = { 0, p.length / 2, -p.depth }, along = { 0, 0, 1 } },
      length = { at = { 0, p.length, 0 }, along = { 0, 1, 0 } },
      x = { at = { 0, 0, 0 } },
    }
  end,
  colour = "#cf5f8a",
  icon = "M2 4h20v16h-7V10H9v10H2z",
}
