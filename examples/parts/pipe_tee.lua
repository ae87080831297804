-- A flanged reducing tee: two solid pipes are shelled together, and the flanges come after.
local part = mm.product("pipe_tee")
local design = part:open("design")

local run = design:add("cylinder", { name = "run", diameter = 60, height = 160 })
local branch = design:add("boss", { name = "branch", diameter = 42, height = 50, on = run.side, x = 80 })
design:add("shell", { thickness = 4, open = { run.bottom, run.top, branch.top } })

local flange = design:add("add_revolution", {
  name = "flange", on = run.bottom, around = run.axis,
  profile = { { 26, -18 }, { 34, -18 }, { 36, -10, radius = 2 }, { 60, -10 }, { 60, 2, "face" }, { 26, 2 } },
})
local bolt = design:add("clearance_hole", { name = "bolt", size = "M12", on = flange.face, origin = { 48, 0, 0 } })
local bolts = design:add("circular_pattern", { name = "bolts", of = bolt, count = 6, around = run.axis })
design:add("mirror", { of = { flange, bolt, bolts }, origin = { 0, 0, "run.height / 2" }, axis = { 0, 0, 1 } })

local oval = mm.hull {
  mm.circle { diameter = 56 },
  mm.circle { diameter = 22, at = { 0, 38 } },
  mm.circle { diameter = 22, at = { 0, -38 } },
}
oval.islands = {
  mm.circle { diameter = 34 },
  mm.circle { diameter = 11, at = { 0, 38 } },
  mm.circle { diameter = 11, at = { 0, -38 } },
}
design:add("add_prism", { name = "oval", profile = oval, height = 10, offset = -10, on = branch.top })
return part
