-- A design view that is opened on a bare solid finds the features that the part was designed with.
local check = require "check"

-- `census` is given where blends of one size come back as one feature.
local function reads_back(name, size, build, census)
  check.test(name, function()
    local part, design, base = check.block(table.unpack(size))
    build(design, base)
    local found = part:open(mm.view { name = "again", extends = "design" })
    check.equal(check.census(found), census or check.census(design))
    assert(found:consistent())
  end)
end

local function at(base, x, y, fields)
  fields.on, fields.x, fields.y = fields.on or base.top, { base.left, x }, { base.front, y }
  return fields
end

reads_back("an angle with a fillet in its corner", { 80, 50, 8 }, function(design, base)
  local wall = design:add("protrusion", at(base, 4, 25, { length = 8, width = 50, height = 50 }))
  design:add("fillet", { radius = 4, edge = { base.top, wall.right } })
  design:add("through_hole", { diameter = 8, on = wall.left, to = wall.right, x = { base.front, 25 }, y = { base.bottom, 40 } })
end)

reads_back("an angle with a gusset in its corner", { 80, 50, 8 }, function(design, base)
  local wall = design:add("protrusion", at(base, 4, 25, { length = 8, width = 50, height = 50 }))
  design:add("gusset", { size = 4, edge = { base.top, wall.right } })
end)

reads_back("a bored boss with a fillet at its foot", { 80, 50, 8 }, function(design, base)
  local boss = design:add("boss", at(base, 40, 25, { diameter = 20, height = 20 }))
  design:add("fillet", { radius = 3, edge = { base.top, boss.side } })
  design:add("through_hole", at(base, 40, 25, { diameter = 8, on = boss.top, to = base.bottom }))
end)

reads_back("islands in a pocket", { 120, 80, 30 }, function(design, base)
  local pocket = design:add("pocket", at(base, 60, 40, { length = 100, width = 60, depth = 25, corner_radius = 6 }))
  design:add("boss", at(base, 30, 40, { diameter = 10, height = 12, on = pocket.floor }))
  design:add("protrusion", at(base, 70, 40, { length = 10, width = 20, height = 9, on = pocket.floor }))
end)

local function housing(design, base)
  local pocket = design:add("pocket", at(base, 60, 40, { length = 100, width = 60, depth = 25, corner_radius = 6 }))
  local post = design:add("boss", at(base, 25, 25, { diameter = 10, height = 12, on = pocket.floor }))
  design:add("blind_hole", at(base, 25, 25, { diameter = 3, depth = 8, on = post.top }))
  post = design:add("boss", at(base, 25, 55, { diameter = 14, height = 10, on = pocket.floor }))
  design:add("through_hole", at(base, 25, 55, { diameter = 5, on = post.top, to = base.bottom }))
  local pad = design:add("protrusion", at(base, 75, 40, { length = 30, width = 24, height = 9, on = pocket.floor }))
  local well = design:add("pocket", at(base, 75, 40, { length = 20, width = 14, depth = 3, on = pad.top }))
  design:add("blind_hole", at(base, 75, 40, { diameter = 4, depth = 3, on = well.floor }))
end

reads_back("islands with holes and pockets in them", { 120, 80, 30 }, housing)

check.test("a hole in a recognised island stands on it", function()
  local part, design, base = check.block(120, 80, 30)
  housing(design, base)
  part:close("design")
  local found, volume = part:open("design"), part:volume()
  for _, class in ipairs { "pocket", "boss", "blind_hole" } do
    local accepted = {}
    for _, trial in ipairs(found:trace { class = class }) do
      accepted[trial.reason] = accepted[trial.reason] or trial.verdict == "accepted"
    end
    for i, feature in ipairs(found:features(class)) do
      check.equal(feature.name, class .. "_" .. i)
      assert(accepted["it is " .. feature.name], feature.name)
    end
  end
  for _, post in ipairs(found:features("boss")) do
    post:set { height = post.height + 2 }
  end
  -- The blind hole rises with its boss, and the through hole grows.
  check.near(part:volume(), volume + 2 * math.pi * (5 ^ 2 + 7 ^ 2 - 2.5 ^ 2))
  check.equal(check.census(part:open(mm.view { name = "again", extends = "design" })), check.census(found))
end)

reads_back("holes and pockets of several forms", { 160, 80, 30 }, function(design, base)
  for i, class in ipairs { "counterbored_hole", "countersunk_hole", "pointed_hole", "hexagonal_pocket" } do
    design:add(class, at(base, 40 * i - 20, 20, {}))
  end
  for i, class in ipairs { "obround_pocket", "obround_passage", "triangular_pocket", "ring_groove" } do
    design:add(class, at(base, 40 * i - 20, 60, {}))
  end
end)

reads_back("a channel with chamfered lips", { 100, 60, 30 }, function(design, base)
  local slot = design:add("through_slot", { width = 20, depth = 10, on = base.top, between = { base.front, base.back }, x = 50 })
  design:add("chamfer", { size = 2, edge = { base.top, slot.left } })
  design:add("chamfer", { size = 2, edge = { base.top, slot.right } })
end, "block 1, chamfer 1, through_slot 1")

reads_back("a rounded plate with a chamfered boss", { 100, 60, 10 }, function(design, base)
  for _, edge in ipairs { { "left", "front" }, { "right", "front" }, { "left", "back" }, { "right", "back" } } do
    design:add("round", { radius = 8, edge = { base[edge[1]], base[edge[2]] } })
  end
  local boss = design:add("boss", at(base, 50, 30, { diameter = 24, height = 12 }))
  design:add("chamfer", { size = 1, edge = { boss.top, boss.side } })
end, "block 1, boss 1, chamfer 1, round 1")

check.done()
