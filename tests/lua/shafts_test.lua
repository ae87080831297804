-- Features on cylinders, holes by standard, screws in them, and what validity lets be.
local check = require "check"
local test, near, equal, refused, pi = check.test, check.near, check.equal, check.refused, math.pi

local function shaft()
  local part = mm.product("shaft")
  local design = part:open("design")
  return part, design, design:add("cylinder", { name = "bar", diameter = 40, height = 100 })
end
local BAR = 40000 * pi

-- The volume between the plane through a cylinder's axis and its surface, over an outline with
-- round ends: `straight` between them, and `half` to each side of the axis.
local function under(radius, half, straight, is_round)
  local sum = 0
  for i = 1, 20000 do
    local angle = pi * (i - 0.5) / 20000
    local y, dy = half * math.cos(angle), half * math.sin(angle) * pi / 20000
    sum = sum + (straight + (is_round and 2 * half * math.sin(angle) or 0)) * math.sqrt(radius ^ 2 - y ^ 2) * dy
  end
  return sum
end

test("a flat and a keyway follow their shaft", function()
  local part, design, bar = shaft()
  design:add("flat", { width = 10, depth = 4, on = bar.side, x = 5 })
  design:add("keyway", { length = 30, width = 8, depth = 5, on = bar.side, x = { bar.top, 30 }, angle = 90 })
  for _, r in ipairs { 20, 15 } do
    bar:set { diameter = 2 * r }
    local flat = 10 * (r ^ 2 * math.acos(1 - 4 / r) - (r - 4) * math.sqrt(8 * r - 16))
    near(part:volume(), 100 * pi * r ^ 2 - flat - under(r, 4, 22, true) + (r - 5) * (176 + 16 * pi), 1e-8)
    assert(not part:contains { r - 3, 0, 5 } and not part:contains { 0, r - 4, 70 } and part:contains { 0, r - 6, 70 })
  end
  refused("dimension", function() design:add("flat", { depth = 31, on = bar.side }) end, "depth < shaft_diameter")
end)

test("both are recognised, and edits of them reach the design", function()
  local part, design, bar = shaft()
  local flat = design:add("flat", { width = 10, depth = 4, on = bar.side, x = 20, angle = 30 })
  local keyway = design:add("keyway", { length = 30, width = 8, depth = 5, on = bar.side, x = 65, angle = 200 })
  local milled = part:open("manufacturing")
  equal(check.census(milled), "flat 1, keyway 1, round_stock 1")
  near({ milled:features("flat")[1].depth, milled:features("keyway")[1].depth }, { 4, 5 })
  milled:features("flat")[1]:set { depth = 3 }
  milled:features("keyway")[1]:set { width = 10 }
  near({ flat.depth, flat.angle, keyway.width, keyway.angle }, { 3, 30, 10, 200 })
  part:close("design")
  equal(check.census(part:open("design")), "cylinder 1, flat 1, keyway 1")
end)

test("holes, bosses and pockets are radial, and are measured from the surface", function()
  local part, design, bar = shaft()
  local function gain(class, fields)
    fields.on = bar.side
    local feature = design:add(class, fields)
    local path = os.tmpname()
    part:save(path)
    local change = mm.load(path):volume() - BAR
    os.remove(path)
    feature:remove()
    return change
  end
  near(gain("blind_hole", { diameter = 8, depth = 6, x = 30, angle = 40 }), 14 * 16 * pi - under(20, 4, 0, true), 1e-7)
  near(gain("through_hole", { diameter = 8 }), -2 * under(20, 4, 0, true), 1e-7)
  near(gain("boss", { diameter = 30, height = 5, angle = -70 }), 25 * 225 * pi - under(20, 15, 0, true), 1e-7)
  near(gain("pocket", { length = 30, width = 10, depth = 4, angle = 90 }), 16 * 300 - under(20, 5, 30), 1e-7)
  near(gain("add_prism", { profile = mm.rectangle { length = 30, width = 10 }, height = 4 }), 7200 - under(20, 5, 30), 1e-7)
  near(gain("counterbored_hole", { diameter = 6, counterbore_diameter = 12, counterbore_depth = 5 }),
    15 * 27 * pi - under(20, 6, 0, true) - under(20, 3, 0, true), 1e-7)

  part:variable("turn", 90)
  local hole = design:add("blind_hole", { diameter = 8, depth = 6, on = bar.side, x = 30, angle = "turn" })
  bar:set { diameter = 30 }
  near(hole.frame.origin, { 0, 15, 30 })
  part:variable("turn", 180)
  near({ hole.angle, table.unpack(hole.frame.origin) }, { 180, -15, 0, 30 })
  refused("constraint", function() hole:set { y = { bar.axis, 3 } } end, "on a cylinder")
  refused("parameter", function() design:add("blind_hole", { on = bar.top, angle = 3 }) end, "on a cylinder")
end)

test("on a tube, a boss leaves the bore clear, and a hole goes through one wall or both", function()
  local part, design, bar = shaft()
  local bore = design:add("through_hole", { diameter = 36, on = bar.top, around = bar.axis })
  local tube = part:volume()
  local wall = under(20, 4, 0, true) - under(18, 4, 0, true)
  local function gain(class, fields)
    local feature = design:add(class, fields)
    local change = part:volume() - tube
    feature:remove()
    return change
  end
  near(gain("boss", { diameter = 30, height = 5, on = bar.side }), 25 * 225 * pi - under(20, 15, 0, true), 1e-7)
  near(gain("through_hole", { diameter = 8, on = bar.side }), -wall, 1e-6)
  near(gain("through_hole", { diameter = 8, on = bar.side, to = bar.side }), -2 * wall, 1e-6)
  near(gain("through_hole", { diameter = 8, on = bore.side }), -wall, 1e-6)
  near(gain("pocket", { length = 30, width = 10, depth = 1, on = bore.side }), under(18, 5, 30) - 19 * 300, 1e-7)
  near(gain("keyway", { length = 120, width = 10, depth = 1, on = bore.side }), under(18, 5, 100) - 19000, 1e-7)
  near(gain("boss", { diameter = 8, height = 3, on = bore.side }), under(18, 4, 0, true) - 15 * 16 * pi, 1e-7)
end)

test("standard holes take their sizes from the screw, and a thread is data", function()
  local part, design, base = check.block()
  local tapped = design:add("tapped_hole", { size = "M8", depth = 10, on = base.top, x = 10, y = 10 })
  design:add("tapped_through_hole", { size = "1/4-20", on = base.top, x = 30, y = 10 })
  local clear = design:add("clearance_hole", { size = "M5", on = base.top, x = 50, y = 10 })
  design:add("cap_screw_hole", { size = "M6", fit = "close", on = base.top, x = 70, y = 10 })
  local squares = 6.8 ^ 2 * 10 + (0.201 * 25.4) ^ 2 * 40 + 5.5 ^ 2 * 40 + 11 ^ 2 * 6.4 + 6.4 ^ 2 * 33.6
  near(part:volume(), 240000 - pi / 4 * squares)
  equal(tapped.data.thread, "M8x1.25")
  tapped:set { size = "M10" }
  clear:set { fit = "loose" }
  near({ tapped.data.pitch, tapped.side.radius, clear.side.radius }, { 1.5, 4.25, 2.9 })
  refused("parameter", function() clear:set { size = "M7" } end, "M6, M8")
end)

test("pin_hole seats a screw in every kind of hole, and in a copy", function()
  local part, design, base = check.block(100, 60, 20)
  local function hole(class, x, fields)
    fields.on, fields.x, fields.y = base.top, x, 10
    return design:add(class, fields)
  end
  local bored = hole("counterbored_hole", 10, { diameter = 6.4, counterbore_diameter = 11, counterbore_depth = 6 })
  local row = design:add("linear_pattern", { of = bored, count = 3, spacing = 15, angle = 90 })
  local screw = mm.product("screw")
  local head = screw:open("design"):add("cylinder", { diameter = 10, height = 6 })
  local shank = screw:open("design"):add("boss", { diameter = 6, height = 12, on = head.top, around = head.axis })
  -- Each with where the top of the screw's head comes to lie.
  for _, case in ipairs {
    { { hole = bored }, { 10, 10, 20 } },
    { { hole = bored, from = "bottom" }, { 10, 10, -6 } },
    { { hole = row, instance = 3 }, { 10, 40, 20 } },
    { { hole = row.side_2 }, { 10, 25, 20 } },
    { { hole = hole("countersunk_hole", 30, { diameter = 6.4, countersink_diameter = 12.4 }) }, { 30, 10, 23 } },
    { { hole = hole("pointed_hole", 50, { diameter = 6, depth = 14 }) }, { 50, 10, 26 } },
    { { hole = hole("tapped_hole", 70, { size = "M6", depth = 14 }) }, { 70, 10, 26 } },
    { { hole = hole("cap_screw_hole", 90, { size = "M6" }) }, { 90, 10, 19.6 } },
  } do
    local assembly = mm.assembly("joint")
    assembly:add(part)
    local placed = assembly:add(screw)
    case[1].pin = shank
    assembly:connect("pin_hole", case[1])
    near(placed.frame.origin, case[2], 1e-7)
  end
end)

test("added material may run into its neighbours, but an edit does not take it there unasked", function()
  local part, design, base = check.block()
  local slot = design:add("through_slot", { width = 12, depth = 8, on = base.top, between = { base.front, base.back }, x = 45 })
  local pad = design:add("protrusion", {
    length = 12, width = 10, height = 8, on = slot.floor, x = { base.left, 45 }, y = { base.front, 25 },
  })
  design:add("rib", { width = 4, length = 12, height = 5, on = slot.floor, against = slot.left, x = { base.front, 50 } })
  design:add("profile_protrusion", {
    profile = { { 0, 0 }, { 20, 0 }, { 0, 20 } }, height = 5, origin = { 10, 30, 40 }, axis = { 0, -1, 0 },
  })
  near(part:volume(), 240000 - 5760 + 960 + 240 + 1000)
  equal(#pad:violations(), 0)
  pad:set { height = 6 }
  pad:set { length = 8 }
  refused("transmutation", function() pad:set { length = 12 } end)
  pad:set({ length = 12 }, { retype = true })
  near(part:volume(), 240000 - 5760 + 720 + 240 + 1000)
  refused("transmutation", function() design:add("blind_hole", { depth = 50, on = base.top, x = 80, y = 30 }) end)
end)

check.done()
