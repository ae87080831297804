mm.class {
  name = "cut_part",
  about = "The solid of another product, as it is now, taken away as one feature. `origin` and `axes` place it.",
  extends = "add_part",
  nature = "subtractive",
  colour = "#c48f84",
  icon = "M3 8h11v12H3z M16 8h6",
}
