local hole_ends = require "moonmill.hole_ends"

local params = {
  diameter = mm.length(6),
  counterbore_diameter = mm.length(12),
  counterbore_depth = mm.length(4),
  depth = mm.length { 20, derived = true },
  x = mm.position(),
  y = mm.position(),
}
hole_ends.with_options(params, "", hole_ends.ALL)
hole_ends.with_options(params, "exit_", hole_ends.ALL)

mm.class {
  name = "counterbored_hole",
  about = "A through hole with a flat recess at its entrance.",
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
  handles = function(p, r)
    return hole_ends.with_handles({
      diameter = { at = { p.diameter / 2, 0, -p.counterbore_depth }, along = { 1, 0, 0 } },
      counterbore_diameter = { at = { 0, p.counterbore_diameter / 2, 0 }, along = { 0, 1, 0 } },
      counterbore_depth = { at = { -p.counterbore_diameter / 2, 0, -p.counterbore_depth }, along = r.axis },
      position = { params = { "x", "y" }, at = { 0, 0, 0 } },
    }, p)
  end,
  callout = { "Ø{diameter}", "counterbore Ø{counterbore_diameter} × {counterbore_depth}" },
  colour = "#3f6fb5",
  icon = "M2 5h4v6h3v8H2z M22 5h-4v6h-3v8h7z",
}
