-- A moulded enclosure: drafted, rounded and shelled, with four screw bosses and a cable hole.
-- It returns the box, and then its lid.
local outline = mm.rectangle { length = 100, width = 70, radius = 8 }
---@type table<string, any>
local corners = { columns = 2, rows = 2, column_spacing = 80, row_spacing = 50 }

local box = mm.product("enclosure")
local design = box:open("design")
-- The sketch is the rim, and the body narrows downwards so that it leaves its mould.
local body = design:add("add_prism", { name = "body", profile = outline, height = 35, draft = 2, axis = { 0, 0, -1 } })
design:add("round", { radius = 4, edges = body.top })
local shell = design:add("shell", { thickness = 2, open = { body.bottom } })
local post = design:add("add_prism", {
  name = "post", profile = mm.circle { diameter = 7 }, origin = { -40, 25, -2 }, axis = { 0, 0, -1 }, to = shell.body_top,
})
local screw = design:add("tapped_hole", { name = "screw", size = "M3", depth = 10, on = post.bottom, around = post.axis })
corners.of = { post, screw }
design:add("grid_pattern", corners)
design:add("cut_prism", {
  name = "cable", profile = mm.circle { diameter = 12 }, through = true, origin = { 0, 0, -18 }, axis = { 1, 0, 0 },
})

local lid = mm.product("lid")
design = lid:open("design")
local plate = design:add("extruded_base", { name = "plate", profile = outline, height = 3 })
design:add("add_prism", { name = "spigot", profile = mm.offset(outline, -2.3), height = 2, on = plate.bottom })
design:add("chamfer", { size = 1, edges = plate.top })
corners.of = design:add("clearance_hole", { size = "M3", on = plate.top, origin = { -40, -25, 3 } })
design:add("grid_pattern", corners)
return box, lid
