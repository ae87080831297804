-- A cast bearing bracket: a drafted foot, an upright with a bored hub, and two ribs.
local part = mm.product("cast_bracket")
local design = part:open("design")
part:variable("centre_height", 70)

local foot = design:add("add_prism", {
  name = "foot", profile = mm.rectangle { length = 120, width = 70, radius = 10 }, height = 12, draft = 3,
})
-- Seen from the front, so the sketch's y is up.
local upright = design:add("add_prism", {
  name = "upright", height = 12, origin = { 0, 30, 0 }, axis = { 0, -1, 0 },
  profile = mm.hull { { -34, 6 }, { 34, 6 }, mm.circle { diameter = 52, at = { 0, "centre_height" } } },
})
local hub = design:add("boss", {
  name = "hub", diameter = 44, height = 14, on = upright.top, origin = { 0, 0, "centre_height" },
})
design:add("through_hole", { name = "bore", diameter = 28, on = hub.top, around = hub.axis })
design:add("fillet", { radius = 3, edges = { { hub, upright.top } } })

local rib = design:add("add_prism", {
  name = "rib", height = 6, symmetric = true, origin = { 22, 0, 0 }, axis = { 1, 0, 0 },
  profile = { { -28, 12 }, { 18, 12 }, { 18, 46, arc = -120 } },
})
local pad = design:add("add_prism", {
  name = "pad", profile = mm.circle { diameter = 22 }, height = 3, draft = 5, on = foot.top, origin = { 45, -12, 0 },
})
local bolt = design:add("clearance_hole", { name = "bolt", size = "M10", on = pad.top, around = pad.axis })
design:add("tapped_through_hole", { name = "grease", size = "M5", on = hub.side, x = 8, angle = 90 })
design:add("mirror", { of = { rib, pad, bolt }, origin = { 0, 0, 0 }, axis = { 1, 0, 0 } })
return part
