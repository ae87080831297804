mm.class {
  name = "revolved_boss",
  about = "A boss with any section of lines and arcs, given as { radius, z } corners.",
  extends = "revolved_cut",
  nature = "additive",
  references = function()
    return { level = mm.plane { normal = { 0, 0, -1 } }, axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  colour = "#4fb0a8",
  icon = "M2 20h20 M6 20v-5l3-3V7a3 3 0 0 1 6 0v5l3 3v5",
}
