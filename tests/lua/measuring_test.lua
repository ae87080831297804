local check = require "check"

-- A block of 100 x 60 x 40 with two holes, whose axes are 30 and 40 apart in x and y, and so 50.
local function plate()
  local part, design, base = check.block(100, 60, 40)
  local function hole(diameter, x, y)
    return design:add("through_hole", {
      diameter = diameter, on = base.top, to = base.bottom, x = { base.left, x }, y = { base.front, y },
    })
  end
  return part, design, base, hole(8, 20, 10), hole(6, 50, 50)
end

local function ball(radius, centre)
  local part = mm.product("ball")
  part:open("design"):add("revolved_base", { profile = { { 0, -radius, bulge = 1 }, { 0, radius } }, origin = centre })
  return part:brep():faces()[1]
end

check.test("one face or edge has its sizes", function()
  local _, _, base, wide = plate()
  check.near(mm.measure(base.top).area, 6000 - math.pi * (16 + 9))
  check.near(mm.measure(wide.side).diameter, 8)
  check.near(mm.measure({ base.top, base.front }).length, 100)
  check.near(mm.measure({ base.top, wide.side }).length, 8 * math.pi)
  check.near(mm.measure({ base.top, wide.side }).radius, 4)
  check.equal(mm.measure(base.top).radius, nil)
end)

check.test("two holes have a wall between them, and a pitch", function()
  local _, _, base, wide, narrow = plate()
  local found = mm.measure(wide.side, narrow.side)
  check.near({ found.distance, found.offset, found.angle }, { 50 - 4 - 3, 50, 0 })
  check.near({ found.from[1], found.from[2] }, { 20 + 4 * 0.6, 10 + 4 * 0.8 }, 1e-5)
  check.near({ found.to[1], found.to[2] }, { 50 - 3 * 0.6, 50 - 3 * 0.8 }, 1e-5)
  check.equal(tostring(found), "least distance: 43 mm\naxis to axis: 50 mm\nangle: 0°")
  check.near(mm.measure(wide.axis, narrow.axis).distance, 50)
  check.near(mm.measure(wide.axis, narrow.side).distance, 47)
  local wall = mm.measure(base.left, wide.side)
  check.near({ wall.distance, wall.offset, wall.angle }, { 16, 20, 0 })
  local rims = mm.measure({ base.top, wide.side }, { base.bottom, narrow.side })
  check.near({ rims.distance, rims.offset }, { math.sqrt(43 ^ 2 + 40 ^ 2), math.sqrt(50 ^ 2 + 40 ^ 2) })
end)

check.test("faces count as they are trimmed, and their planes as endless", function()
  local _, design, base, wide = plate()
  local pad = design:add("protrusion", { length = 10, width = 10, height = 5, on = base.top, x = 80, y = 20 })
  local found = mm.measure(pad.left, base.left)
  check.near({ found.distance, found.offset }, { 75, 75 })
  found = mm.measure(pad.top, base.front)
  check.near({ found.distance, found.angle }, { math.sqrt(15 ^ 2 + 5 ^ 2), 90 })
  check.equal(found.offset, nil)
  -- Above the hole there is no top face, so the nearest point is on the rim.
  check.near(mm.measure({ 20, 10, 43 }, base.top).distance, 5)
  check.near(mm.measure(wide.axis, base.top).distance, 4)
  check.near(mm.measure(wide.axis, base.top).angle, 90)
  check.near(mm.measure(base.top, base.front).distance, 0)
end)

check.test("skew edges and a slanted face", function()
  local _, design, base = check.block(100, 60, 40)
  local found = mm.measure({ base.top, base.front }, { base.bottom, base.left })
  check.near({ found.distance, found.offset, found.angle }, { 40, 40, 90 })
  local slant = design:add("slant", { edge = { base.right, base.bottom }, angle = 30 })
  found = mm.measure(slant.face, base.left)
  check.near({ found.distance, found.angle }, { 100 - 40 * math.tan(math.pi / 6), 30 })
end)

check.test("nearest points inside both faces", function()
  local _, design, base = check.block(100, 60, 40)
  local down = design:add("through_hole", { diameter = 8, on = base.top, to = base.bottom, x = 30, y = 23 })
  local across = design:add("through_hole", {
    diameter = 10, on = base.front, to = base.back, x = { base.left, 39.25 }, y = { base.bottom, 17 },
  })
  local found = mm.measure(down.side, across.side)
  check.near({ found.distance, found.offset, found.angle }, { 0.25, 9.25, 90 })
  check.near(found.from, { 34, 23, 17 }, 1e-4)
  check.near(mm.measure(ball(5, { 71, 33, 52 }), base.top).distance, 7)
  found = mm.measure(ball(5, { 1, 2, 3 }), ball(2, { 3, 5, 9 }))
  check.near({ found.distance, found.offset }, { 0, 7 })
end)

check.test("an ellipse is measured at its nearest point", function()
  local _, design, base = check.block(100, 60, 40)
  local slant = design:add("slant", { edge = { base.right, base.bottom }, angle = 30 })
  local hole = design:add("through_hole", {
    diameter = 10, on = base.left, x = { base.front, 30 }, y = { base.bottom, 20 },
  })
  check.near(mm.measure({ slant.face, hole.side }, base.left).distance, 100 - 25 * math.tan(math.pi / 6))
  check.near(mm.measure({ slant.face, hole.side }, { base.top, slant.face }).distance, 15 / math.cos(math.pi / 6))
end)

check.test("what cannot be measured is refused", function()
  local _, _, base, wide = plate()
  check.refused("parameter", function() mm.measure(wide.top) end, "not on the boundary")
  check.refused("parameter", function() mm.measure({ base.top, base.bottom }) end, "no edge in common")
  check.refused("parameter", function() mm.measure(wide.axis) end, "has no size")
  check.refused("parameter", function() mm.measure(base, wide.side) end, "give a face")
end)

check.done()
