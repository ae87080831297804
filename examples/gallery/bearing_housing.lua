-- A machined bearing housing: a flange with bolt holes and dowels, a hub with a stepped bore and a ring
-- of screws for its cap, and two pockets that save weight.
local part = mm.product("bearing_housing")
local design = part:open("design")

local flange = design:add("block", { name = "flange", length = 170, width = 96, height = 16 })

--- Puts a feature on the flange, measured from its middle.
---@param x number
---@param y number
---@param fields table
---@return table
local function at(x, y, fields)
  fields.on, fields.x, fields.y = flange.top, { flange.left, 85 + x }, { flange.front, 48 + y }
  return fields
end

local hub = design:add("boss", at(0, 0, { name = "hub", diameter = 80, height = 24 }))
design:add("counterbored_hole", {
  name = "bore", diameter = 36, counterbore_diameter = 52, counterbore_depth = 15,
  on = hub.top, to = flange.bottom, around = hub.axis,
})
local screw = design:add("blind_hole", {
  name = "screw", diameter = 5, depth = 12, on = hub.top, x = { hub.axis, 33 }, y = { hub.axis, 0 },
})
design:add("circular_pattern", { name = "screws", of = screw, count = 6, around = hub.axis })

local bolt = design:add("counterbored_hole", at(-70, -33, {
  name = "bolt", diameter = 9, counterbore_diameter = 15, counterbore_depth = 6, to = flange.bottom,
}))
design:add("grid_pattern", { name = "bolts", of = bolt, columns = 2, rows = 2, column_spacing = 140, row_spacing = 66 })
for side = -1, 1, 2 do
  design:add("pocket", at(63 * side, 0, { length = 26, width = 36, depth = 9, corner_radius = 6 }))
  design:add("through_hole", at(46 * side, -36 * side, { diameter = 6, to = flange.bottom }))
end

design:add("round", {
  name = "corners", radius = 12,
  edges = {
    { flange.left, flange.front }, { flange.front, flange.right },
    { flange.right, flange.back }, { flange.back, flange.left },
  },
})
return part
