local check = require "check"

local function handle(feature, name)
  for _, found in ipairs(feature:handles()) do
    if found.name == name then
      return found
    end
  end
end

-- A pocket, and a hole that is placed from its right wall.
local function plate()
  local part, design, base = check.block()
  local pocket = design:add("pocket", {
    name = "pocket", length = 24, width = 16, depth = 8,
    on = base.top, x = { base.left, 30 }, y = { base.front, 30 },
  })
  local hole = design:add("through_hole", {
    name = "hole", diameter = 6, on = base.top, to = base.bottom, x = { pocket.right, -20 }, y = { base.front, 30 },
  })
  return part, design, base, pocket, hole
end

check.test("a slot dragged across a hole that forbids it is valid, invalid, valid", function()
  mm.class { name = "whole_hole", extends = "through_hole", faces = { side = "wholly_on" } }
  local part, design, base = check.block()
  design:add("whole_hole", {
    name = "hole", diameter = 10, on = base.top, to = base.bottom, x = { base.left, 50 }, y = { base.front, 30 },
  })
  local slot = design:add("through_slot", {
    width = 10, depth = 5, on = base.top, between = { base.front, base.back }, x = { base.left, 15 },
  })
  local volume, drag = part:volume(), slot:drag("x")
  for x = 17, 83, 2 do
    local preview = drag:to(x)
    check.equal(preview.valid, math.abs(x - 50) > 10)
    check.equal(preview.violations[1] and preview.violations[1].feature, not preview.valid and "hole" or nil)
    check.equal(slot.x, 15)
  end
  drag:to(50)
  check.refused("boundary", function() drag:apply() end, "hole")
  assert(drag:to(80).valid)
  drag:apply()
  check.equal(slot.x, 80)
  check.near(part:volume(), volume)
end)

check.test("handles are placed in space", function()
  local _, _, _, pocket = plate()
  local expected = {
    length = { "linear", { 42, 30, 40 }, { 1, 0, 0 } },
    depth = { "linear", { 30, 30, 32 }, { 0, 0, -1 } },
    angle = { "angular", { 42, 38, 40 }, { 0, 0, 1 } },
    position = { "planar", { 30, 30, 40 }, { 1, 0, 0 } },
    y = { "linear", { 30, 30, 40 }, { 0, 1, 0 } },
    corner_radius = { "slider", { 18, 38, 40 }, {} },
  }
  for name, facts in pairs(expected) do
    local found = handle(pocket, name)
    check.equal(found.kind, facts[1])
    check.near(found.at, facts[2])
    check.near(found.along or {}, facts[3])
  end
  check.contains(pocket:handles(), "corner_radius", "x = 30, y = 30")
end)

check.test("a class that declares no handles gets them on the faces that move", function()
  mm.class {
    name = "peg", nature = "additive", attach = { on = "bottom" },
    params = { diameter = mm.length(10), height = mm.length(5), x = mm.position(), y = mm.position() },
    shape = function(p) return mm.cylinder { diameter = p.diameter, z = { 0, p.height } } end,
  }
  local _, design, base = check.block()
  local peg = design:add("peg", { on = base.top })
  check.near(handle(peg, "height").at, { 50, 30, 45 })
  check.near(handle(peg, "diameter").at, { 55, 30, 42.5 })
  check.near(peg:drag("diameter"):aim({ 58, 30, 99 }, { 0, 0, -1 }).value, 16)
  check.near(peg:drag("x"):aim({ 70, 0, 99 }, { 0, 0, -1 }).features[peg.name].frame.origin, { 70, 30, 40 })
end)

check.test("a ray drives each kind of handle", function()
  local _, _, _, pocket = plate()
  local function aimed(name, ...)
    local drag, preview = pocket:drag(name), nil
    for _, ray in ipairs { ... } do
      preview = drag:aim(ray[1], ray[2] or { 0, 0, -1 })
    end
    drag:dismiss()
    return preview.value
  end
  check.near(aimed("length", { { 45, 7, 99 } }), 30)
  check.near(aimed("position", { { 25, 10, 50 }, { 1, 1, -1 } }), { 35, 20 })
  check.near(aimed("angle", { { 30 - 8, 30 + 12, 99 } }), 90, 1e-6)
  check.near(aimed("angle", { { 22, 42, 99 } }, { { 18, 22, 99 } }, { { 38, 18, 99 } }), 270, 1e-6)
  check.near(aimed("corner_radius", { { 0, -50, 43 }, { 0, 1, 0 } }), 3)
  check.near(aimed("depth", { { 30, 30, 99 } }), 8)
end)

check.test("the handle of a held side moves to the free one", function()
  local _, design, base = check.block()
  local pocket = design:add("pocket", {
    length = 20, on = base.top, x = { base.left, 60, side = "right" }, y = { base.front, 30 },
  })
  check.near(handle(pocket, "length").at, { 40, 30, 40 })
  check.near(pocket:drag("length"):aim({ 35, 30, 99 }, { 0, 0, -1 }).value, 25)
end)

check.test("a preview shows dependants and other views, and changes nothing", function()
  local part, _, _, pocket, hole = plate()
  local shop = part:open("manufacturing")
  local twin = shop:features("pocket")[1]
  local drag = pocket:drag("length")
  local preview = drag:to(30)
  check.equal(preview.features.pocket.length, 30)
  check.near(preview.features.hole.frame.origin, { 65, 30, 40 })
  check.equal(preview.features.base, nil)
  check.equal(preview.views.manufacturing.outcome, "propagated")
  check.equal(preview.views.manufacturing.features[twin.name].length, 30)
  check.near({ pocket.length, twin.length, hole.frame.origin[1] }, { 24, 24, 62 })
  check.equal(drag:apply().views.manufacturing.outcome, "propagated")
  check.near({ pocket.length, twin.length, hole.frame.origin[1] }, { 30, 30, 65 })
end)

check.test("a preview says that a reopen is needed, and makes it when it is asked for the result", function()
  local part, design, base = check.block()
  local pad = design:add("protrusion", {
    length = 20, width = 20, height = 10, on = base.top, x = { base.left, 50 }, y = { base.front, 30 },
  })
  local shop = part:open("manufacturing")
  local before = check.census(shop)
  local drag = pad:drag("position")
  check.equal(#drag:to({ 52, 30 }).reopens, 0)

  -- Flush with two sides, the pad needs no cut on either.
  local preview = drag:to { 10, 10 }
  assert(preview.valid)
  check.equal(table.concat(preview.reopens), "manufacturing")
  check.contains(tostring(preview), "manufacturing: to be reopened")
  check.equal(preview.views.manufacturing.outcome, "reopened")
  local removed = table.concat(preview.views.manufacturing.removed, " ")
  check.equal(check.census(shop), before)

  local report = drag:apply()
  check.equal(report.views.manufacturing.outcome, "reopened")
  check.equal(table.concat(report.views.manufacturing.removed, " "), removed)
  assert(shop:consistent())
  check.near(part:volume(), 100 * 60 * 40 + 20 * 20 * 10)
end)

check.test("drags gather into one edit, which a line of Lua repeats", function()
  local part, _, _, pocket, hole = plate()
  local twin = part:open("manufacturing"):features("pocket")[1]
  local volume = part:volume()
  pocket:drag("position"):to { 35, 25 }
  hole:drag("diameter"):to(10)
  assert(twin:drag("depth"):to(12).valid)
  local drag = pocket:drag("width")
  drag:to(20)
  local _, line = drag:apply()
  local expected = 100 * 60 * 40 - 24 * 20 * 12 - math.pi * 25 * 40
  check.near(part:volume(), expected)
  part:undo()
  check.near(part:volume(), volume)
  assert(load(line, "line", "t", { part = part }))()
  check.near({ part:volume(), pocket.x, pocket.y }, { expected, 35, 25 })
end)

check.test("dismiss forgets every drag since the last apply", function()
  local part, _, _, pocket, hole = plate()
  pocket:drag("depth"):to(20)
  local drag = hole:drag("diameter")
  drag:to(9)
  drag:dismiss()
  check.equal(select(2, drag:apply()), "")
  check.near({ pocket.depth, hole.diameter }, { 8, 6 })
  part:undo()
  assert(not hole.exists)
end)

check.test("impossible values never stop a drag, and apply takes options", function()
  local _, _, _, pocket = plate()
  local drag = pocket:drag("depth")
  for value, kind in pairs { [-3] = "parameter", [math.huge] = "parameter", [45] = "transmutation" } do
    check.equal(drag:to(value).violations[1].kind, kind)
  end
  drag:to(45)
  check.refused("transmutation", function() drag:apply() end)
  check.contains(select(2, drag:apply { retype = true }), "depth = 45", "retype = true")
  check.equal(pocket.class, "passage")
end)

check.test("a drag follows edits that are made meanwhile", function()
  local _, _, base, pocket, hole = plate()
  hole:drag("diameter"):to(9)
  local drag = pocket:drag("depth")
  assert(not drag:to(45).valid)
  base:set { height = 50 }
  hole:remove()
  assert(drag:to(45).valid)
  drag:apply()
  check.equal(pocket.depth, 45)
end)

check.test("a step calls no function of the class", function()
  local calls = 0
  mm.class {
    name = "counted", nature = "subtractive", attach = { on = "top" }, params = { size = mm.length(5) },
    shape = function(p)
      calls = calls + 1
      return mm.box { x = { 0, p.size }, y = { 0, p.size }, z = { -p.size, 0 } }
    end,
  }
  local _, design, base = check.block()
  local drag = design:add("counted", { on = base.top }):drag("size")
  local before = calls
  assert(drag:to(7).valid and drag:to(9).valid)
  check.equal(calls, before)
end)

check.test("wrong handles and values are explained", function()
  local _, _, _, pocket, hole = plate()
  check.refused("reference", function() pocket:drag("lenght") end, "did you mean 'length'")
  check.refused("reference", function() hole:drag("depth") end, "attachments")
  check.refused("parameter", function() pocket:drag("position"):to(3) end, "{ x, y }")
  check.refused("parameter", function() pocket:drag("x"):to("far") end, "give a number")
end)

check.done()
