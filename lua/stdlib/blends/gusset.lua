mm.class {
  name = "gusset",
  about = "A chamfer in concave edges, which adds material.",
  extends = "chamfer",
  nature = "additive",
  colour = "#a0c96f",
  icon = "M3 4h5v5l7 7h6v4H3z",
}
