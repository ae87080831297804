local check = require "check"
local test, equal, near = check.test, check.equal, check.near

-- A plate with a hole at each point, as another CAD program would hand it over.
local function drilled(points, class, sizes)
  local part, design, base = check.block(200, 120, 12)
  for _, point in ipairs(points) do
    local fields = { diameter = point.diameter or 6.6, on = base.top, x = { base.left, point[1] }, y = { base.front, point[2] } }
    for key, value in pairs(sizes or {}) do
      fields[key] = value
    end
    design:add(class or "through_hole", fields)
  end
  part:export("drilled.step")
  return mm.import("drilled.step"):open("manufacturing")
end

local function circle(count, step, radius, points)
  points = points or {}
  for i = 0, count - 1 do
    table.insert(points, { 100 + radius * math.cos(math.rad(10 + i * step)), 60 + radius * math.sin(math.rad(10 + i * step)) })
  end
  return points
end

local function summary(view)
  local words = {}
  for i, pattern in ipairs(view:patterns()) do
    equal(#pattern.features, pattern.count)
    words[i] = pattern.kind .. " " .. pattern.count
  end
  table.sort(words)
  return table.concat(words, ", ")
end

test("four counterbores are a grid, and are still four features", function()
  local corners = { { 10, 10 }, { 190, 10 }, { 10, 110 }, { 190, 110 } }
  local view = drilled(corners, "counterbored_hole", { counterbore_diameter = 11, counterbore_depth = 6.5 })
  equal(summary(view), "grid 4")
  equal(check.census(view), "counterbored_hole 4, stock 1")
  local grid = view:patterns()[1]
  near({ math.max(grid.column_spacing, grid.row_spacing), math.min(grid.column_spacing, grid.row_spacing) }, { 180, 100 })
  check.contains(view:patterns(), "4 × Ø6.6, counterbore Ø11 × 6.5, in a 2 × 2 grid")
  grid.features[1]:set { diameter = 7 }
  equal(summary(view):find("grid"), nil)
end)

test("a slanting row is listed along itself", function()
  local view = drilled { { 60, 50 }, { 20, 20 }, { 100, 80 }, { 40, 35 }, { 80, 65 } }
  equal(summary(view), "row 5")
  local row = view:patterns()[1]
  near(row.spacing, 25)
  for i, hole in ipairs(row.features) do
    near(hole.frame.origin[1], row.features[1].frame.origin[1] + (i - 1) * 25 * row.direction[1])
  end
end)

test("two bolt circles of one drill are two patterns", function()
  local view = drilled(circle(7, 360 / 7, 50, circle(5, 72, 20)))
  equal(summary(view), "circle 5, circle 7")
  for _, pattern in ipairs(view:patterns()) do
    near(pattern.centre, { 100, 60, 6 })
    near({ pattern.diameter, pattern.angle }, pattern.count == 7 and { 100, 360 / 7 } or { 40, 72 })
  end
end)

test("part of a circle has its angle", function()
  local view = drilled(circle(5, 25, 40))
  equal(summary(view), "circle 5")
  check.contains(view:patterns()[1].text, "on a Ø80 circle, 25° apart")
end)

test("a square of holes is a circle on a flange", function()
  local part = mm.product("flange")
  local design = part:open("design")
  local disc = design:add("cylinder", { diameter = 80, height = 8 })
  for _, at in ipairs { { 20, 20 }, { -20, 20 }, { -20, -20 }, { 20, -20 } } do
    design:add("through_hole", { diameter = 5, on = disc.top, x = { disc.axis, at[1] }, y = { disc.axis, at[2] } })
  end
  equal(summary(design), "circle 4")
end)

test("a large grid is whole, whatever stands beside it", function()
  local points = { { 190, 7 } }
  for i = 0, 59 do
    table.insert(points, { 20 + i % 12 * 10, 20 + i // 12 * 18 })
  end
  equal(summary(drilled(points)), "grid 60")
end)

test("features that face each other are a mirror pair", function()
  local _, design, base = check.block()
  for _, side in ipairs { "left", "right" } do
    design:add("blind_slot", { width = 10, depth = 5, length = 20, on = base.top, from = base[side], x = { base.front, 25 } })
  end
  equal(summary(design), "mirror 2")
  near({ design:patterns()[1].point[1], math.abs(design:patterns()[1].normal[1]) }, { 50, 1 })
end)

test("chance makes no pattern", function()
  equal(summary(drilled { { 20, 20 }, { 47, 81 }, { 133, 35 }, { 170, 99 } }), "")
  equal(summary(drilled { { 20, 20 }, { 40, 20 }, { 60.02, 20 } }), "")
  equal(summary(drilled { { 20, 20 }, { 40, 30, diameter = 6.7 }, { 60, 40 } }), "")
end)

test("equal pockets that are turned differently are no row", function()
  local _, design, base = check.block()
  for i, angle in ipairs { 0, 30, 75 } do
    design:add("pocket", { length = 14, width = 6, depth = 4, on = base.top, x = 22 * i, y = 30, angle = angle })
  end
  equal(summary(design), "")
end)

test("a class has its own words, and names what it has no words for", function()
  local _, design, base = check.block()
  mm.class { name = "dowel_hole", extends = "blind_hole", callout = { "Ø{diameter} H7" } }
  for i = 1, 3 do
    design:add("dowel_hole", { diameter = 5, depth = 8, on = base.top, x = 20 * i, y = 30 })
  end
  equal(design:patterns()[1].text, "3 × Ø5 H7, depth = 8, in a row, 20 apart")
  check.refused("reference", function()
    mm.class { name = "misspelt", extends = "blind_hole", callout = { "Ø{diametre}" } }
  end, "misspelt.callout", "diameter")
end)

check.done()
