-- A vee pulley: one revolved section, belt grooves, lightening slots and a hexagonal bore.
local part = mm.product("vee_pulley")
local design = part:open("design")
part:variable("rim", 60)

local wheel = design:add("revolved_base", {
  name = "wheel",
  profile = {
    { 0, 0 }, { 18, 0 }, { 18, 12, radius = 3 }, { "rim - 16", 12, radius = 3 }, { "rim - 16", 2 }, { "rim", 2 },
    { "rim", 34 }, { "rim - 16", 34 }, { "rim - 16", 24, radius = 3 }, { 18, 24, radius = 3 }, { 18, 36, "face" },
    { 0, 36 },
  },
})
local groove = design:add("cut_revolution", {
  name = "groove", origin = { 0, 0, 10.5 },
  profile = { { "rim + 1", -6 }, { "rim + 1", 6 }, { "rim - 11", 2, radius = 1 }, { "rim - 11", -2, radius = 1 } },
})
design:add("mirror", { of = groove, origin = { 0, 0, 18 } })

local window = design:add("cut_prism", {
  name = "window", profile = mm.slot { length = 20, width = 10, at = { 31, 0 }, angle = 90 }, through = true,
})
design:add("circular_pattern", { of = window, count = 5, around = wheel.axis })
design:add("cut_prism", { profile = mm.polygon { sides = 6, across_flats = 17 }, on = wheel.face, through = true })
return part
