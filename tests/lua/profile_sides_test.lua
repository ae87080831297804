-- The sides of a profile keep their identity through edits, and so does all that is placed by them.
local check = require "check"
local test, near, equal, refused, pi = check.test, check.near, check.equal, check.refused, math.pi

local RECTANGLE = { { 0, 0 }, { 90, 0 }, { 90, 60 }, { 0, 60 } }

-- A plate with a hole that is 25 from the left side and 12 from the back.
local function plate(profile)
  local part = mm.product()
  local design = part:open("design")
  local base = design:add("extruded_base", { name = "base", profile = profile or RECTANGLE, height = 8 })
  local hole = design:add("through_hole", {
    name = "hole", diameter = 6, on = base.top, to = base.bottom, x = { base.side_4, 25 }, y = { base.side_3, 12 },
  })
  return base, hole, design, part
end

local function circle(x, y, radius, name)
  return { { x + radius, y, name, bulge = 1 }, { x - radius, y, name, bulge = 1 } }
end

-- The same outline from every start, and both ways round.
local function spellings(corners)
  local all = {}
  for start = 1, #corners do
    local forwards, backwards = {}, {}
    for i = 1, #corners do
      forwards[i] = corners[(start + i - 2) % #corners + 1]
      backwards[#corners + 1 - i] = forwards[i]
    end
    table.move({ forwards, backwards }, 1, 2, #all + 1, all)
  end
  return all
end

test("unnamed sides are found however the new outline is written", function()
  for what, case in pairs {
    unchanged = { { 25, 48 }, RECTANGLE },
    resized = { { 20, 58 }, { { -5, -5 }, { 99, -5 }, { 99, 70 }, { -5, 70 } } },
    notched = { { 25, 48 }, { { 0, 0 }, { 30, 0 }, { 30, 9 }, { 50, 9 }, { 50, 0 }, { 90, 0 }, { 90, 60 }, { 0, 60 } } },
    bevelled = { { 25, 48 }, { { 0, 0 }, { 90, 0 }, { 90, 60 }, { 7, 60 }, { 0, 53 } } },
    pointed = { { 25, 48 }, { { 0, 0 }, { 90, 0 }, { 110, 30 }, { 90, 60 }, { 0, 60 } } },
    triangular = { { 25, 48 }, { { 0, 0 }, { 90, 60 }, { 0, 60 } } },
    rounded = { { 25, 48 }, { { 0, 0, radius = 5 }, { 90, 0 }, { 90, 60, radius = 9 }, { 0, 60, radius = 4 } } },
    rounded_and_grown = { { 22, 53 }, { { -3, -2, radius = 5 }, { 95, -2 }, { 95, 65 }, { -3, 65, radius = 4 } } },
    skewed = { { 25, 48 }, { { 0, -4 }, { 70, 6 }, { 95, 60 }, { 0, 60 } } },
  } do
    for number, profile in ipairs(spellings(case[2])) do
      local base, hole = plate()
      local ok, err = pcall(function()
        base:set { profile = profile }
        near(hole.frame.origin, case[1])
      end)
      assert(ok, what .. " " .. number .. ": " .. tostring(err))
    end
  end
end)

test("a side that is turned takes its hole with it", function()
  local base, hole = plate()
  base:set { profile = { { -45, 0 }, { 90, 0 }, { 90, 60 }, { 0, 60 } } }
  -- The left side is now 4x - 3y + 180 = 0, and the hole is 25 from it at y = 48.
  near(hole.frame.origin, { (125 - 180 + 144) / 4, 48 })
end)

test("a new profile is numbered in order, arcs of corners included, and no number is used twice", function()
  local design = mm.product():open("design")
  local base = design:add("extruded_base", { profile = { { 0, 0 }, { 40, 0, radius = 5 }, { 40, 30 }, { 0, 30 } } })
  equal(base.side_2.surface, "cylinder")
  local arc = base.side_2
  base:set { profile = { { 0, 0 }, { 40, 0 }, { 40, 30 }, { 0, 30 } } }
  near(base.side_3.direction, { 1, 0, 0 })
  base:set { profile = { { 0, 0 }, { 40, 0 }, { 40, 30, radius = 5 }, { 0, 30 } } }
  equal(base.side_6.surface, "cylinder")
  refused("reference", function() return arc.surface end, "no face 'side_2'")
  base:set { profile = circle(0, 0, 9) }
  equal(base.side_1.surface, "cylinder")
end)

test("a side that is needed cannot go, or be left in doubt", function()
  local base, hole, design, part = plate()
  for _, profile in ipairs {
    { { 0, 0 }, { 90, 0 }, { 90, 60 }, { 0, 60 }, { -10, 30 } },
    { { 0, 0 }, { 90, 0 }, { 90, 60 }, { 0, 60 }, { -8, 50 }, { -8, 10 } },
    { { -4, 0 }, { 90, 0 }, { 90, 60 }, { -9, 60 }, { -9, 30 }, { -4, 30 } },
    { { 0, 0 }, { 90, 0 }, { 90, 60 }, { 0, 60, bulge = 0.3 } },
  } do
    refused("reference", function() base:set { profile = profile } end, "hole needs base.side_4")
  end
  near(part:volume(), 8 * (5400 - 9 * pi))
  base:set { profile = { { -4, 0 }, { 90, 0 }, { 90, 60 }, { -9, 60, "side_4" }, { -9, 30 }, { -4, 30 } } }
  near(hole.frame.origin, { 16, 48 })
  design:constrain("parallel", { base.side_2, base.side_4, name = "square" })
  local pointed = base.profile
  table.insert(pointed, 3, { 99, 30 })
  refused("reference", function() base:set { profile = pointed } end, "square needs base.side_2")
end)

test("a row of notches that may have moved on, or lost its first, is refused", function()
  local function comb(first)
    local corners = { { 0, 0 } }
    for x = first, first + 20, 20 do
      table.move({ { x, 0 }, { x, 8 }, { x + 10, 8 }, { x + 10, 0 } }, 1, 4, #corners + 1, corners)
    end
    return table.move({ { 90, 0 }, { 90, 60 }, { 0, 60 } }, 1, 3, #corners + 1, corners)
  end
  local design = mm.product():open("design")
  local base = design:add("extruded_base", { profile = comb(10) })
  local pin = design:add("boss", { diameter = 4, on = base.top, x = { base.side_6, 5 }, y = { base.side_1, 20 } })
  refused("reference", function() base:set { profile = comb(30) } end, "side_6")
  base:set { profile = comb(14) }
  near(pin.frame.origin, { 29, 20 })
end)

test("a chamfer stays on the part of a divided side that it touches, and on sides that join", function()
  local base, _, design, part = plate()
  local notched = { { 0, 0 }, { 60, 0 }, { 60, 9 }, { 80, 9 }, { 80, 0 }, { 90, 0 }, { 90, 60 }, { 0, 60 } }
  design:add("chamfer", { size = 2, edge = { base.side_1, base.side_2 } })
  base:set { profile = notched }
  near(part:volume(), 8 * (5400 - 9 * pi - 180 - 2))
  base:set { profile = RECTANGLE }
  near(part:volume(), 8 * (5400 - 9 * pi - 2))
  base, _, design = plate()
  design:add("chamfer", { name = "bevel", size = 2, edge = { base.side_1, base.top } })
  refused("reference", function() base:set { profile = notched } end, "bevel needs base.side_1", "divided")
end)

test("names are kept, move with their sides, and can be changed", function()
  local named = { { 0, 0, "foot" }, { 90, 0, "toe" }, { 90, 60, "ridge" }, { 0, 60, "heel" } }
  local base, hole, _, part = plate(named)
  equal(base.side_4, base.heel)
  equal(base.faces.side_4, base.faces.heel)
  equal(tostring(hole.datums.x[1]), "base.heel")
  equal(base.profile[2][3], "toe")
  -- The names outweigh the geometry: these two change places.
  base:set { profile = { { 0, 0, "foot" }, { 90, 0, "heel" }, { 90, 60, "ridge" }, { 0, 60, "toe" } } }
  near(hole.frame.origin, { 65, 48 })
  part:undo()
  base:set { profile = { { 0, 0, radius = 4, corner = "nose" }, { 90, 0 }, { 90, 60 }, { 0, 60, "spine" } } }
  near(hole.frame.origin, { 25, 48 })
  equal(tostring(hole.datums.x[1]), "base.spine")
  equal(base.nose.surface, "cylinder")
  near(base.ridge.direction, { 0, 1, 0 })
  base:set { profile = { { 0, 0 }, { 90, 0 }, { 90, 60 }, { 0, 60, "side_20" } } }
  equal(hole.datums.x[1], base.side_20)
end)

test("a name that is taken leaves the side its number, and the other face its name", function()
  local base = plate { { 0, 0, "bottom" }, { 90, 0, "height" }, { 90, 60, "wall" }, { 0, 60, "wall" } }
  near(base.bottom.direction, { 0, 0, -1 })
  near(base.side_1.direction, { 0, -1, 0 })
  near(base.side_4.direction, { -1, 0, 0 })
  equal(base.height, 8)
  equal(base.faces.wall, nil)
end)

test("islands keep their sides when they are added, removed, moved and reordered", function()
  local function with(...)
    return { RECTANGLE[1], RECTANGLE[2], RECTANGLE[3], RECTANGLE[4], islands = { ... } }
  end
  local base, _, design = plate(with(circle(50, 20, 3), circle(70, 20, 3)))
  local seat = design:add("blind_hole", { diameter = 10, depth = 2, on = base.top, around = base.side_7 })
  for _, case in ipairs {
    { 70, with(circle(70, 20, 3), circle(50, 20, 3)) },
    { 70, with(circle(15, 20, 2), circle(50, 20, 3), circle(70, 20, 4)) },
    { 72, with(circle(72, 20, 4), circle(49, 20, 3)) },
    { 49, with(circle(49, 20, 4), circle(26, 20, 3)) },
    { 49, with(circle(49, 20, 4, "bore")) },
  } do
    base:set { profile = case[2] }
    near(seat.frame.origin, { case[1], 20 })
  end
  equal(seat.datums.around, base.bore)
  refused("reference", function() base:set { profile = RECTANGLE } end, "base.bore")
end)

test("every class with a profile names its sides, and keeps their roles", function()
  local tried = 0
  for _, class in ipairs(mm.classes()) do
    if table.concat(class.params, " "):find("profile") then
      local design = mm.product():open("design")
      if class.nature == "subtractive" then
        design:add("add_box", { length = 200, width = 200, height = 200, origin = { -100, -100, -100 } })
      end
      local profile = { { 5, -6, "first" }, { 12, -6 }, { 12, 0 }, { 5, 0, "last" } }
      -- The feature is looked at before the batch ends, since standing alone may be invalid for it.
      local _, outcome = pcall(design.product.batch, design.product, function()
        local feature = design:add(class, { profile = profile, origin = { 0, 0, 0 } })
        equal(feature.first, feature.side_1)
        equal(feature.first.role, feature.side_2.role)
        feature:set { profile = { { 12, 0 }, { 5, 0 }, { 5, -6 }, { 11, -6 }, { 12, -5 } } }
        equal(feature.last, feature.side_4)
        error("held", 0)
      end)
      equal(outcome, "held")
      tried = tried + 1
    end
  end
  assert(tried >= 11)
end)

test("a groove stays on its diameter of a shaft when a step is added before it", function()
  local part = mm.product()
  local design = part:open("design")
  local shaft = design:add("revolved_base", { profile = { { 0, 0 }, { 10, 0 }, { 10, 50 }, { 0, 50 } } })
  design:add("groove", { width = 3, diameter = 18, on = shaft.side_2, x = { shaft.side_3, 10 } })
  shaft:set { profile = { { 0, 0 }, { 15, 0 }, { 15, 8 }, { 10, 8 }, { 10, 50 }, { 0, 50 } } }
  near(part:volume(), pi * (225 * 8 + 100 * 42 - 19 * 3))
  equal(part:contains { 9.5, 0, 40 }, false)
end)

test("a pocket's own flush side, and the sides of its copies, are followed too", function()
  local _, design, base = check.block()
  local pocket = design:add("profile_pocket", {
    profile = { { 0, 0 }, { 20, 0 }, { 20, 10 }, { 0, 10 } }, depth = 4,
    on = base.top, x = { base.left, 10, side = "side_4" }, y = { base.front, 10 },
  })
  local row = design:add("linear_pattern", { of = pocket, count = 2, spacing = 40 })
  local pin = design:add("boss", { diameter = 4, on = base.top, x = { row.side_4_2, 5 }, y = { base.front, 40 } })
  pocket:set { profile = { { 0, 10, "wall" }, { 0, 0 }, { 17, 0 }, { 20, 3 }, { 20, 10 } } }
  near(pocket:bounds().min, { 10, 10 })
  near(pin.frame.origin, { 55, 40 })
  equal(pin.datums.x[1], row.wall_2)
  equal(row.side_4_2, row.wall_2)
end)

test("names and numbers are saved, in a format that older programs refuse", function()
  local base, _, _, part = plate()
  local function saved_format(product)
    product:save("sides.json")
    local file <close> = assert(io.open("sides.json"))
    return file:read("a"):match('"format": (%d+)')
  end
  local disc = mm.product()
  local turned = disc:open("design"):add("revolved_base", { profile = RECTANGLE })
  equal(saved_format(disc), "1")
  turned:set { profile = { { 0, 0, "foot" }, { 90, 0 }, { 90, 60 }, { 0, 60 } } }
  equal(saved_format(disc), "2")
  base:set { profile = { { 0, 0, "foot" }, { 80, 0 }, { 90, 10 }, { 90, 60 }, { 0, 60 } } }
  equal(saved_format(part), "2")
  local design = mm.load("sides.json"):open("design")
  os.remove("sides.json")
  base = design:feature("base")
  near(base.foot.direction, { 0, -1, 0 })
  base:set { profile = { { -5, 0 }, { 90, 0 }, { 90, 60 }, { -5, 60, radius = 3 } } }
  near(design:feature("hole").frame.origin, { 20, 48 })
  equal(base.side_6.surface, "cylinder")
end)

check.done()
