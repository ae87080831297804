local sketched = require "moonmill.sketched"

mm.class {
  name = "add_revolution",
  about = "Any section of { radius, z } corners revolved about any axis, as material, with no validity rules.",
  nature = "additive",
  params = sketched.params {
    profile = mm.profile(),
    sweep = mm.angle { 360, min = 0.01, max = 360, about = "anticlockwise from its x direction" },
    symmetric = mm.boolean { false, about = "whether half the sweep lies on each side of that direction" },
  },
  shape = function(p)
    local sweep = p.symmetric and { -p.sweep / 2, p.sweep / 2 } or { 0, p.sweep }
    return mm.move(mm.revolve { profile = p.profile, sweep = sweep }, { 0, 0, p.offset })
  end,
  attach = { on = "sketch", around = "axis" },
  references = function()
    return sketched.references(-1)
  end,
  faces = sketched.free("start", "finish"),
  forbids = {},
  handles = function(p)
    return {
      sweep = { kind = "slider", at = { 0, 0, p.offset } },
      position = { params = { "x", "y" }, at = { 0, 0, p.offset } },
    }
  end,
  colour = "#62b2b4",
  icon = "M12 2v20 M12 6h4v6l4 3v4h-8 M8 8a6 3 0 0 0 0 6",
}
