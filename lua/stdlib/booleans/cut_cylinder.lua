mm.class {
  name = "cut_cylinder",
  about = "A plain cylinder taken away, with no validity rules.",
  extends = "add_cylinder",
  nature = "subtractive",
  colour = "#9aa3cf",
}
