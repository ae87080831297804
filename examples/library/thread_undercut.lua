mm.class {
  name = "thread_undercut",
  about = "A relief for a thread at a shoulder (DIN 76 A), whose side continues that shoulder.",
  nature = "subtractive",
  params = { width = mm.length(4), depth = mm.length(1), radius = mm.length(0.5), diameter = mm.length { 16, derived = true } },
  shape = function(p)
    local r = p.diameter / 2
    return mm.revolve { profile = {
      { r, 0, "outside" }, { r, p.width, "ramp" },
      { r - p.depth, p.width - p.depth / mm.tan(30), "floor", radius = p.radius, corner = "ramp_corner" },
      { r - p.depth, 0, "shoulder", radius = p.radius, corner = "shoulder_corner" } } }
  end,
  attach = { on = "shoulder", against = "outside" },
  faces = { shoulder = "on" },
  constraints = { "radius < depth", "1.3 * radius + 1.74 * depth < width", "4 * depth < diameter" },
}
