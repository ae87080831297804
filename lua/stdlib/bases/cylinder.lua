mm.class {
  name = "cylinder",
  about = "A cylinder to start a part from, standing on the origin.",
  extends = "add_cylinder",
  base = true,
  params = { diameter = mm.length(40), height = mm.length(80) },
  forbids = { "disconnection", "closure", "absorption" },
  colour = "#b9c2cc",
}
