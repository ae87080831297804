local hole_ends = require "moonmill.hole_ends"

local params = { diameter = mm.length(8), depth = mm.length(10), x = mm.position(), y = mm.position() }
hole_ends.with_options(params, "", hole_ends.ALL)

mm.class {
  name = "blind_hole",
  about = "A round hole with a flat floor.",
  nature = "subtractive",
  params = params,
  shape = function(p)
    local section = hole_ends.entry(p)
    if #section == 2 then
      return mm.cylinder { diameter = p.diameter, z = { -p.depth, 0 }, names = { bottom = "floor" } }
    end
    table.insert(section, { p.diameter / 2, -p.depth, "floor" })
    table.insert(section, { 0, -p.depth })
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
      depth = { at = { 0, 0, -p.depth }, along = r.axis },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }, p)
  end,
  callout = { "Ø{diameter}", "{depth} deep" },
  colour = "#7a6fd0",
  icon = "M2 6h7v9h6V6h7v14H2z M12 3v9",
}
