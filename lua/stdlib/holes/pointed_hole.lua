local hole_ends = require "moonmill.hole_ends"

local params = {
  diameter = mm.length(8),
  depth = mm.length { 10, about = "of the full diameter" },
  point_angle = mm.angle { 118, min = 1, max = 179, about = "the whole angle of the cone" },
  x = mm.position(),
  y = mm.position(),
}
hole_ends.with_options(params, "", hole_ends.ALL)

mm.class {
  name = "pointed_hole",
  about = "A blind hole that ends in the cone of the drill's point.",
  nature = "subtractive",
  params = params,
  shape = function(p)
    local r = p.diameter / 2
    local section = hole_ends.entry(p)
    table.insert(section, { r, -p.depth, "floor" })
    table.insert(section, { 0, -p.depth - r / mm.tan(p.point_angle / 2) })
    return mm.revolve { profile = section }
  end,
  attach = { on = "top", around = "axis" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  constraints = hole_ends.constraints(params),
  handles = function(p, r)
    return hole_ends.with_handles({
      diameter = { at = { p.diameter / 2, 0, 0 }, along = { 1, 0, 0 } },
      depth = { at = { p.diameter / 2, 0, -p.depth }, along = r.axis },
      point_angle = { kind = "slider", at = { 0, 0, -p.depth } },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }, p)
  end,
  callout = { "Ø{diameter}", "{depth} deep", "{point_angle}° point" },
  colour = "#8f6fc8",
  icon = "M2 5h6v8l4 3 4-3V5h6v15H2z",
}
