mm.class {
  name = "fillet",
  about = "Concave edges filled in smoothly.",
  extends = "round",
  nature = "additive",
  colour = "#6fc0a8",
  icon = "M3 3h5v5a8 8 0 0 0 8 8h5v5H3z",
}
