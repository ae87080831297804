-- What tests/window/run works on: a pocket, a hole placed from it, and a second view.
-- luacheck: no unused

local part = mm.product("plate")
local design = part:open("design")
local base = design:add("block", { name = "base", length = 100, width = 60, height = 20 })
local pocket = design:add("pocket", {
  name = "pocket", length = 30, width = 24, depth = 6,
  on = base.top, x = { base.left, 30 }, y = { base.front, 30 },
})
local hole = design:add("through_hole", {
  name = "hole", diameter = 8,
  on = base.top, to = base.bottom, x = { pocket.right, -20 }, y = { pocket.front, 12 },
})
local shop = part:open("manufacturing")

local function is_at(feature, x, y)
  local box = feature:bounds()
  return math.abs(box.min[1] + box.max[1] - 2 * x) + math.abs(box.min[2] + box.max[2] - 2 * y) < 1e-6
end

local function near(found, expected)
  return found ~= nil and math.abs(found - expected) < 1e-6
end
