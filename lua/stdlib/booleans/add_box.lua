mm.class {
  name = "add_box",
  about = "A plain box of material, with no validity rules.",
  extends = "block",
  base = false,
  faces = { left = "any", right = "any", front = "any", back = "any", bottom = "any", top = "any" },
  forbids = {},
  colour = "#9db8a4",
}
