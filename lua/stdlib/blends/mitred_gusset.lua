mm.class {
  name = "mitred_gusset",
  about = "A `gusset`, as recognition names one that ends on slanted faces.",
  extends = "mitred_chamfer",
  nature = "additive",
  colour = "#acc87c",
  icon = "M3 4h5v5l7 7h6l-3 4H3z",
}
