mm.class {
  name = "profile_contour",
  about = "Walls of any outline, milled down to where they meet a blend, a slope or empty space.",
  extends = "profile_pocket",
  faces = { side = "any", floor = "any" },
  colour = "#c9a46a",
  icon = "M2 4h5v10a4 4 0 0 0 4 4h2a4 4 0 0 0 4-4V4h5v17H2z M7 14h10",
}
