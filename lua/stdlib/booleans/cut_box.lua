mm.class {
  name = "cut_box",
  about = "A plain box taken away, with no validity rules.",
  extends = "add_box",
  nature = "subtractive",
  colour = "#c99a8c",
}
