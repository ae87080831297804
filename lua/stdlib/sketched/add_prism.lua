local sketched = require "moonmill.sketched"

mm.class {
  name = "add_prism",
  about = "Any profile extruded from any plane, as material, with no validity rules.",
  nature = "additive",
  params = sketched.params {
    profile = mm.profile(),
    height = mm.length(10),
    draft = mm.angle { 0, min = -89, max = 89, about = "positive narrows it away from its sketch" },
    symmetric = mm.boolean { false, about = "whether half the height lies on each side of the sketch" },
  },
  shape = function(p)
    return sketched.prism(p, p.height)
  end,
  attach = { on = "sketch", to = { "top", decides = "height" }, around = "axis" },
  references = function()
    return sketched.references(-1)
  end,
  faces = sketched.free("bottom", "top", "middle"),
  forbids = {},
  handles = function(p, r)
    return {
      height = { at = { 0, 0, p.offset + p.height / (p.symmetric and 2 or 1) }, along = r.axis },
      position = { params = { "x", "y" }, at = { 0, 0, p.offset } },
    }
  end,
  colour = "#74b092",
  icon = "M3 20V11l5-3h8v9l-5 3z M3 11h8l5-3 M11 11v9 M20 14V4 M18 6l2-2 2 2",
}
