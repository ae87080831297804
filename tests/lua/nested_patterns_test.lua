-- A pattern of a pattern repeats all of it: the copies and the original.
local check = require "check"
local test, near, equal, refused = check.test, check.near, check.equal, check.refused
local samples = arg[0]:gsub("[^/\\]*$", "") .. "../samples/"

local SIZE, THICKNESS = 400, 5

local function drilled()
  local part, design, base = check.block(SIZE, SIZE, THICKNESS)
  local hole = design:add("through_hole", {
    name = "hole", diameter = 2, on = base.top, to = base.bottom, x = { base.left, 230 }, y = { base.front, 210 },
  })
  return part, design, base, hole
end

local function holes(part)
  return (SIZE * SIZE * THICKNESS - part:volume()) / (math.pi * THICKNESS)
end

local function reloaded(part)
  part:save("nested.json")
  local loaded = mm.load("nested.json")
  os.remove("nested.json")
  return loaded
end

test("the three patterns nest in any order, and are saved so", function()
  local kinds = { "linear_pattern", "grid_pattern", "circular_pattern" }
  local counts = { linear_pattern = 2, grid_pattern = 4, circular_pattern = 3 }
  for _, inner in ipairs(kinds) do
    for _, outer in ipairs(kinds) do
      local part, design, base, hole = drilled()
      local hub = design:add("add_cylinder", { diameter = 3, height = THICKNESS, origin = { 200, 200, 0 } })
      local function add(kind, of, step)
        local fields = {
          linear_pattern = { count = 2, spacing = step },
          grid_pattern = { columns = 2, rows = 2, column_spacing = step, row_spacing = step },
          circular_pattern = { count = 3, sweep = step * 8, around = hub.side },
        }
        fields[kind].of = of
        return design:add(kind, fields[kind])
      end
      add(outer, add(inner, hole, 7), 37)
      near(holes(part), counts[inner] * counts[outer], 1e-7)
      near(holes(reloaded(part)), counts[inner] * counts[outer], 1e-7)
      equal(base.exists, true)
    end
  end
end)

test("three levels follow edits of each, and go with their original", function()
  local part, design, _, hole = drilled()
  local row = design:add("linear_pattern", { of = hole, count = 3, spacing = 10 })
  local rows = design:add("linear_pattern", { of = row, count = 2, spacing = 20, angle = 90 })
  local blocks = design:add("linear_pattern", { of = rows, count = 2, spacing = 50 })
  near(holes(part), 12, 1e-7)
  equal(part:contains { 230, 280, 2 }, false)
  near(blocks.side_1_2_2.point, { 230, 280 })
  near(blocks.side_3_1_2.point, { 250, 260 })
  row:set { count = 4 }
  near(holes(part), 16, 1e-7)
  hole:set { diameter = 4, x = 100 }
  near(holes(part), 64, 1e-7)
  equal(part:contains { 100, 280, 2 }, false)
  refused("reference", function() row:remove { dependants = "keep" } end, "cannot stay without it")
  rows:remove { dependants = "remove" }
  near(holes(part), 16, 1e-7)
  part:undo()
  hole:remove { dependants = "remove" }
  near(holes(part), 0, 1e-7)
end)

test("copies may fall on each other, and a pattern may copy a later one", function()
  local part, design, _, hole = drilled()
  local outer = design:add("linear_pattern", { of = hole, count = 2, spacing = 20, angle = 90 })
  local row = design:add("linear_pattern", { of = hole, count = 3, spacing = 10 })
  outer:set { of = row }
  near(holes(reloaded(part)), 6, 1e-7)
  part:undo()
  outer:remove()
  design:add("linear_pattern", { of = row, count = 2, spacing = 20 })
  near(holes(part), 5, 1e-7)
end)

test("bosses nest as holes do", function()
  local part, design, base = check.block()
  local boss = design:add("boss", { diameter = 4, height = 3, on = base.top, x = 10, y = 10 })
  local row = design:add("linear_pattern", { of = boss, count = 4, spacing = 10 })
  design:add("linear_pattern", { of = row, count = 3, spacing = 15, angle = 90 })
  near(part:volume(), 240000 + 12 * 12 * math.pi)
end)

test("nested counts come under the limit", function()
  local _, design, _, hole = drilled()
  local row = design:add("linear_pattern", { of = hole, count = 20, spacing = 3 })
  refused("parameter", function() design:add("linear_pattern", { of = row, count = 5001 }) end,
    "5001 × 20 = 100020 instances", "limit of 100000")
  local rows = design:add("linear_pattern", { of = row, count = 3, spacing = 3, angle = 90 })
  refused("parameter", function() design:add("grid_pattern", { of = rows, columns = 50, rows = 40 }) end,
    "2000 × 3 × 20", "limit of 100000")
end)

test("a pattern of a pattern that was saved in format 1 keeps its five holes until it is given anew", function()
  local part = mm.load(samples .. "format-1-nested-pattern.json")
  local function count()
    return (120 * 70 * 8 - part:volume()) / (4 * math.pi * 8)
  end
  near(count(), 5, 1e-7)
  part = reloaded(part)
  near(count(), 5, 1e-7)
  local design = part:open("design")
  design:feature("rows"):set { spacing = 25 }
  near(count(), 5, 1e-7)
  design:feature("rows"):set { of = design:feature("row") }
  part = reloaded(part)
  near(count(), 6, 1e-7)
end)

check.done()
