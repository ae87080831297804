-- A bell crank: an outline of tangent arcs, trimmed to a taper from the side, with a keyed hub.
local part = mm.product("bell_crank")
local design = part:open("design")
part:variable("arm", 90)

design:add("extruded_base", {
  name = "web", height = 16,
  profile = {
    { 0, -12 }, { "arm", -12, tangent = true }, { "arm", 12 },
    { 12, 12, radius = 15 },
    { 12, 60, tangent = true }, { -12, 60 }, { -12, 0, tangent = true },
  },
})
design:add("trim", {
  origin = { 0, 0, 8 }, axis = { 0, -1, 0 },
  profile = { { -20, -9 }, { 30, -9 }, { "arm + 20", -3 }, { "arm + 20", 3 }, { 30, 9 }, { -20, 9 } },
})
local hub = design:add("add_cylinder", { name = "hub", diameter = 36, height = 28, origin = { 0, 0, -6 } })
local bore = design:add("through_hole", { name = "bore", diameter = 20, on = hub.top, around = hub.axis })
design:add("cut_prism", {
  name = "key", profile = mm.rectangle { length = 12.8, width = 6, at = { 6.4, 0 } }, on = hub.top, through = true,
})
design:add("tapped_through_hole", { name = "grub", size = "M5", on = hub.side, to = bore.side, x = 14, angle = 225 })
design:add("cut_prism", {
  name = "adjuster", profile = mm.slot { length = 30, width = 9, at = { "arm - 10", 0 } }, through = true,
})
design:add("cut_prism", { name = "eye", profile = mm.circle { diameter = 10, at = { 0, 60 } }, through = true })
return part
