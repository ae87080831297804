mm.class {
  name = "mitred_fillet",
  about = "A `fillet`, as recognition names one that ends on slanted faces.",
  extends = "mitred_round",
  nature = "additive",
  colour = "#7cc4b4",
  icon = "M3 3h5v5a8 8 0 0 0 8 8h5l-3 5H3z",
}
