mm.class {
  name = "face_groove",
  about = "A circular groove in the end of a round part, about its axis.",
  extends = "ring_groove",
  rules = mm.class("bore").rules,
  colour = "#4fa8c0",
}
