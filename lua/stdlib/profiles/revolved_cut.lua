mm.class {
  name = "revolved_cut",
  about = "A cut with any section of lines and arcs, given as { radius, z } corners; z is negative in the material.",
  nature = "subtractive",
  params = { profile = mm.profile(), x = mm.position(), y = mm.position() },
  shape = function(p)
    return mm.revolve { profile = p.profile }
  end,
  attach = { on = "level", around = "axis" },
  faces = { side = "any" },
  references = function()
    return { level = mm.plane { normal = { 0, 0, 1 } }, axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  handles = function()
    return { position = { params = { "x", "y" }, at = { 0, 0, 0 } } }
  end,
  colour = "#6a8fd8",
  icon = "M2 5h4v4l3 3v4h6v-4l3-3V5h4v15H2z M12 2v11",
}
