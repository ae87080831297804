local sketched = require "moonmill.sketched"

-- On a face it goes into the material. Placed in space it goes along its z, as `cut_box` does.
---@param p table
---@return integer
local function sense(p)
  return p.way == "inwards" and -1 or 1
end

mm.class {
  name = "cut_prism",
  about = "Any profile extruded from any plane, as a cut, with no validity rules.",
  nature = "subtractive",
  params = sketched.params {
    profile = mm.profile(),
    height = mm.length(10),
    draft = mm.angle { 0, min = -89, max = 89, about = "positive narrows it away from its sketch" },
    symmetric = mm.boolean { false, about = "whether half the height lies on each side of the sketch" },
    through = mm.boolean { false, about = "whether it goes through everything, whatever its height" },
    way = mm.choice { "inwards", "along_z", default = "along_z", derived = true },
    reach = mm.reach(),
  },
  shape = function(p)
    local length = p.through and (p.reach + mm.abs(p.offset)) * (p.symmetric and 2 or 1) or p.height
    return sketched.prism(p, sense(p) * length, { bottom = "start", top = "floor" })
  end,
  attach = { on = "sketch", to = { "floor", decides = "height" }, around = "axis" },
  references = function(p)
    return sketched.references(-sense(p))
  end,
  faces = sketched.free("start", "floor", "middle"),
  forbids = {},
  handles = function(p, r)
    local floor = p.offset + sense(p) * p.height / (p.symmetric and 2 or 1)
    local position = { params = { "x", "y" }, at = { 0, 0, p.offset } }
    if p.through then
      return { position = position }
    end
    return { height = { at = { 0, 0, floor }, along = r.axis }, position = position }
  end,
  colour = "#c99468",
  icon = "M2 8h5l2 7h6l2-7h5v12H2z M12 2v8 M10 8l2 2 2-2",
}
