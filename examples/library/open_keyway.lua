mm.class {
  name = "open_keyway",
  about = "A keyway that is open at the end of its shaft, and round at the other end (DIN 6885 C).",
  nature = "subtractive",
  params = {
    length = mm.length(25), width = mm.length(8), depth = mm.length(4),
    diameter = mm.length { 30, derived = true }, angle = mm.turn(),
  },
  shape = function(p)
    local r, w = p.diameter / 2, p.width / 2
    local outline = { { w, 0, "top" }, { -w, 0, "front" }, { -w, w - p.length, "tip", bulge = 1 }, { w, w - p.length, "back" } }
    return mm.intersect(
      mm.prism { profile = outline, x = { r - p.depth, 2 * r }, names = { left = "floor" } },
      mm.cylinder { diameter = p.diameter, z = { -2 * p.length, 0 }, names = { side = "outside" } })
  end,
  attach = { on = "outside", from = "top" },
  constraints = { "width < length", "3 * depth < diameter", "width * width < 3 * depth * (diameter - depth)" },
}
