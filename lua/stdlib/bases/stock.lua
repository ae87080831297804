mm.class {
  name = "stock",
  about = "The box of raw material that a part is cut from.",
  extends = "block",
  colour = "#c9c3b4",
}
