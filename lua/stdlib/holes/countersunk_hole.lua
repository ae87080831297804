local hole_ends = require "moonmill.hole_ends"

local params = {
  diameter = mm.length(6),
  countersink_diameter = mm.length(12),
  countersink_angle = mm.angle { 90, min = 1, max = 179, about = "the whole angle of the cone" },
  depth = mm.length { 20, derived = true },
  x = mm.position(),
  y = mm.position(),
}
hole_ends.with_options(params, "exit_", { "countersink_diameter", "countersink_angle" })

mm.class {
  name = "countersunk_hole",
  about = "A through hole with a conical recess at its entrance.",
  nature = "subtractive",
  params = params,
  shape = function(p)
    return mm.revolve { profile = hole_ends.through(p) }
  end,
  attach = { on = "top", to = "bottom", around = "axis" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  constraints = hole_ends.constraints(params),
  handles = function(p)
    return hole_ends.with_handles({
      diameter = { at = { p.diameter / 2, 0, -p.depth }, along = { 1, 0, 0 } },
      countersink_diameter = { at = { 0, p.countersink_diameter / 2, 0 }, along = { 0, 1, 0 } },
      countersink_angle = { kind = "slider", at = { -p.countersink_diameter / 2, 0, 0 } },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }, p)
  end,
  callout = { "Ø{diameter}", "countersink Ø{countersink_diameter} × {countersink_angle}°" },
  colour = "#4a9bd4",
  icon = "M2 5h3l4 5v9H2z M22 5h-3l-4 5v9h7z",
}
