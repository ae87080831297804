mm.class {
  name = "round_stock",
  about = "The round bar that a part is turned from.",
  extends = "cylinder",
  colour = "#c9c3b4",
}
