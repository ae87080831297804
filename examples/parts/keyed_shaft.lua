-- A gearbox shaft: three steps, a keyway, a flat for a grub screw, a cross hole and a tapped end.
local part = mm.product("keyed_shaft")
local design = part:open("design")

local shaft = design:add("revolved_base", {
  name = "shaft",
  profile = {
    { 0, 0, "drive_end" }, { 10, 0, "drive" }, { 10, 45, radius = 1 },
    { 15, 45, "seat" }, { 15, 105 },
    { 12.5, 105, "journal", radius = 1 }, { 12.5, 140, "tail" }, { 0, 140 },
  },
})
design:add("chamfer", { size = 1, edges = { shaft.drive_end, shaft.tail } })
design:add("keyway", { length = 36, width = 8, depth = 4, on = shaft.seat, x = { shaft.drive_end, 75 } })
design:add("flat", { width = 16, depth = 2, on = shaft.drive, x = { shaft.drive_end, 20 }, angle = 90 })
design:add("through_hole", { name = "pin", diameter = 5, on = shaft.journal, x = { shaft.tail, 12 }, angle = 45 })
design:add("tapped_hole", { size = "M6", depth = 16, on = shaft.drive_end, around = shaft.axis })
return part
