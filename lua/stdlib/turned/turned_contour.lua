mm.class {
  name = "turned_contour",
  about = "Any section of lines and arcs, turned from a round part about its axis.",
  extends = "revolved_cut",
  rules = mm.class("bore").rules,
  colour = "#7f9fe0",
}
