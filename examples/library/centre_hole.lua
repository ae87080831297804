mm.class {
  name = "centre_hole",
  about = "A 60 degree centre hole with a protecting chamfer (DIN 332 B).",
  nature = "subtractive",
  params = {
    pilot = mm.length(3.15), cone = mm.length(6.7), guard = mm.length(10), depth = mm.length(9),
    x = mm.position(), y = mm.position(),
  },
  shape = function(p)
    local a = (p.guard - p.cone) / 2 / mm.tan(60)
    local b = a + (p.cone - p.pilot) / 2 / mm.tan(30)
    return mm.revolve { profile = {
      { 0, 0, "top" }, { p.guard / 2, 0, "guard_cone" }, { p.cone / 2, -a, "seat" }, { p.pilot / 2, -b, "side" },
      { p.pilot / 2, -p.depth, "point" }, { 0, -p.depth - p.pilot / 2 / mm.tan(60) } } }
  end,
  attach = { on = "top" },
  constraints = { "pilot < cone", "cone < guard", "0.29 * (guard - cone) + 0.87 * (cone - pilot) < depth" },
}
