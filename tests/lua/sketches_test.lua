-- Profiles without trigonometry, formulas in them, and their extrusions, against areas worked out by hand.
local check = require "check"
local test, near, equal, refused, pi = check.test, check.near, check.equal, check.refused, math.pi

local function area(profile)
  local part = mm.product()
  part:open("design"):add("extruded_base", { profile = profile, height = 1 })
  return part:volume()
end

-- The area between an arc and its chord.
local function segment(radius, chord)
  local angle = 2 * math.asin(chord / 2 / radius)
  return radius ^ 2 * (angle - math.sin(angle)) / 2
end

local function reloaded(part)
  local path = os.tmpname()
  part:save(path)
  local loaded = mm.load(path)
  os.remove(path)
  near(loaded:volume(), part:volume())
  return loaded
end

test("an arc is given by its radius, by a point, or by its tangent", function()
  near(area { { 0, 0 }, { 20, 0, arc = 13 }, { 20, 10 }, { 0, 10 } }, 200 + segment(13, 10))
  near(area { { 0, 0 }, { 20, 0, arc = -13 }, { 20, 10 }, { 0, 10 } }, 200 - segment(13, 10))
  near(area { { 0, 0 }, { 20, 0, arc = 5 }, { 20, 10 }, { 0, 10 } }, 200 + 12.5 * pi)
  near(area { { 0, 0 }, { 20, 0, through = { 21, 5 } }, { 20, 10 }, { 0, 10 } }, 200 + segment(13, 10))
  near(area { { 0, 0, through = { 3, -9 } }, { 6, 0 } }, 25 * pi - segment(5, 6))
  -- An S of two quarter circles adds what it takes.
  near(area { { 0, 0 }, { 10, 0, tangent = true }, { 15, 5, tangent = true }, { 20, 10 }, { 20, 20 }, { 0, 20 } }, 350)
end)

test("an arc that cannot be drawn is refused with its corner", function()
  refused("parameter", function() area { { 0, 0 }, { 20, 0, arc = 4 }, { 20, 10 } } end, "profile[2]", "at least 5")
  refused("parameter", function() area { { 0, 0, through = { 30, 0 } }, { 20, 0 }, { 0, 9 } } end, "profile[1]")
  refused("parameter", function() area { { 0, 0, tangent = true }, { 9, 0, tangent = true } } end, "every side")
  refused("parameter", function() area { { 0, 0, arc = 9, bulge = 1 }, { 9, 0 } } end, "two ways")
  refused("parameter", function() area { { 0, 0, radius = 30 }, { 20, 0 }, { 0, 20 } } end, "too large")
  refused("parameter", function() area { { -9, 0, radius = 6 }, { 9, 0, bulge = 1 } } end, "profile[1]")
end)

test("a corner is rounded between a line and an arc, and between two arcs", function()
  -- A half disc of radius 8 with rounds of 3, whose centres are at (±4, 3): 5 from the centre.
  local angle = math.atan(3, 4)
  local rounded = 32 * (pi - 2 * angle) + 12 + 9 * (pi / 2 + angle)
  near(area { { -8, 0, radius = 3 }, { 8, 0, bulge = 1, radius = 3 } }, rounded)
  near(area { { 8, 0, radius = 3 }, { -8, 0, bulge = -1, radius = 3 } }, rounded)
  -- A lens of circles of radius 7 at (0, ±3), with rounds of 2 at (±4, 0).
  local tip = math.sqrt(40)
  local lens = 2 * 49 * math.atan(4, 3) - 24 + 2 * 4 * angle
  near(area { { -tip, 0, arc = 7, radius = 2 }, { tip, 0, arc = 7, radius = 2 } }, lens)
end)

test("circles, rectangles, polygons and slots, also as islands", function()
  near(area(mm.circle { diameter = 10, at = { 3, 4 } }), 25 * pi)
  near(area(mm.rectangle { length = 30, width = 10, radius = 2, angle = 20 }), 300 - (4 - pi) * 4)
  near(area(mm.polygon { sides = 6, across_flats = 10 }), 50 * math.sqrt(3))
  near(area(mm.polygon { sides = 4, diameter = 10 }), 50)
  local plate = mm.rectangle { length = 60, width = 60 }
  plate.islands = { mm.slot { length = 30, width = 10, angle = 45 } }
  near(area(plate), 3600 - 200 - 25 * pi)
end)

test("a hull lies round circles and points like a belt", function()
  local lean = math.asin(6 / 30)
  local belt = 14 * math.sqrt(900 - 36) + 50 * (pi + 2 * lean) + 8 * (pi - 2 * lean)
  near(area(mm.hull { mm.circle { diameter = 20 }, mm.circle { diameter = 8, at = { 18, 24 } } }), belt)
  near(area(mm.hull { mm.circle { diameter = 6 }, { 5, 0 }, { 1, 1 } }), 12 + 9 * (pi - math.atan(4, 3)))
  near(area(mm.hull { mm.circle { diameter = 20 }, mm.circle { diameter = 4, at = { 2, 1 } } }), 100 * pi)
  equal(#mm.hull { { 0, 0 }, { 5, 0 }, { 9, 0 }, { 2, 2 }, { 0, 9 } }, 3)
end)

test("an offset keeps corners sharp or rounds them, and loses the sides that it uses up", function()
  local ell = { { 0, 0 }, { 30, 0 }, { 30, 10 }, { 10, 10 }, { 10, 30 }, { 0, 30 } }
  near(area(mm.offset(ell, 2)), 34 * 14 + 20 * 14)
  near(area(mm.offset(ell, 2, { round = true })), 34 * 14 + 20 * 14 - 5 * (4 - pi))
  near(area(mm.offset(mm.rectangle { length = 30, width = 20, radius = 2 }, -3)), 24 * 14)
  near(area(mm.offset({ { -8, 0 }, { 8, 0, bulge = 1 } }, -3)), segment(5, 8))
  near(area(mm.offset(mm.circle { diameter = 10 }, 1)), 36 * pi)
  refused("parameter", function() mm.offset(ell, -6) end, "closes up", "5.0")
end)

test("formulas stand in profiles, origins and axes, and are saved", function()
  local part = mm.product()
  local design = part:open("design")
  part:variable("w", 30)
  part:variable("turn", 0)
  local base = design:add("extruded_base", {
    name = "base", height = 5, profile = { { 0, 0, "foot" }, { "w", 0 }, { "w", "4 * height", radius = "w / 10" }, { 0, 20 } },
  })
  design:add("through_hole", { diameter = 4, on = base.top, x = { base.side_2, 5 }, y = { base.foot, 5 } })
  local pad = design:add("add_prism", {
    profile = mm.hull { mm.circle { diameter = "w / 10" }, mm.circle { diameter = "w / 10", at = { 5, 0 } } },
    height = 2, origin = { "w / 4", 10, "base.height" }, axes = { x = { "cos(turn)", "sin(turn)", 0 }, z = { 0, 0, 1 } },
  })
  local function volume(w)
    return 5 * (20 * w - (1 - pi / 4) * (w / 10) ^ 2 - 4 * pi) + 2 * (w / 2 + pi * (w / 20) ^ 2)
  end
  near(part:volume(), volume(30))
  base:set { name = "plate" }
  equal(pad.formulas.origin, "w / 4; plate.height")
  for _, own in ipairs { reloaded(part), part } do
    own:variable("w", 40)
    own:variable("turn", 90)
    near(own:volume(), volume(40))
    assert(own:contains { 10, 16, 6 } and not own:contains { 35, 5, 2 })
  end
  refused("parameter", function() part:variable("w", 400) end, "plate.profile[3]", "too large")
  refused("reference", function() pad:set { origin = { "q", 0, 0 } } end, "no variable 'q'")
  refused("reference", function() base:remove() end, "add_prism_1")
  pad:set { origin = { 10, 10, 5 } }
  equal(pad.formulas.origin, nil)
end)

test("an edit in another view takes only the formula that it contradicts", function()
  local part = mm.product()
  local design = part:open("design")
  part:variable("w", 60)
  part:variable("h", 30)
  local base = design:add("extruded_base", { height = 10, profile = { { 0, 0 }, { "w", 0 }, { "w", "h" }, { 0, "h" } } })
  local stock = part:open("manufacturing"):features("stock")[1]
  equal(#stock:set { height = 12 }.views.design.lost, 0)
  local lost = stock:set { width = 34 }.views.design.lost
  equal(#lost, 1)
  check.contains(lost[1].message, '"h"')
  equal(base.formulas.profile, "w")
  part:variable("w", 70)
  near(part:volume(), 70 * 34 * 12)
end)

local square = mm.rectangle { length = 10, width = 10 }

test("a prism goes to a depth, both ways, up to a face or through all", function()
  local part, design, base = check.block()
  local function gain(class, fields)
    fields.profile = square
    local before = part:volume()
    local feature = design:add(class, fields)
    local change = reloaded(part):volume() - before
    feature:remove()
    return change
  end
  near(gain("add_prism", { on = base.right, height = 7 }), 700)
  near(gain("add_prism", { on = base.top, offset = -2, height = 7 }), 500)
  near(gain("add_prism", { on = base.top, height = 8, symmetric = true }), 400)
  near(gain("add_prism", { on = base.centre_x, origin = { 0, 30, 20 }, height = 60 }), 1000)
  near(gain("add_prism", { origin = { 20, 20, -9 }, to = base.bottom }), 900)
  near(gain("add_prism", { origin = { 20, 20, -9 }, to = "next" }), 900)
  near(gain("cut_prism", { on = base.top, height = 7 }), -700)
  near(gain("cut_prism", { on = base.top, offset = 2, height = 7 }), -500)
  near(gain("cut_prism", { origin = { 20, 20, 35 }, height = 20 }), -500)
  near(gain("cut_prism", { on = base.top, to = base.centre_z }), -2000)
  near(gain("cut_prism", { on = base.front, to = "next" }), -6000)
  near(gain("cut_prism", { on = base.left, through = true }), -10000)
  near(gain("cut_prism", { on = base.centre_y, origin = { 50, 0, 20 }, through = true, symmetric = true }), -6000)
  refused("parameter", function() gain("cut_prism", { on = base.top, to = base.bottom, height = 3 }) end, "both")
  refused("parameter", function() gain("add_prism", { on = base.top, symmetric = 1 }) end, "true or false")

  local cut = design:add("cut_prism", { profile = square, on = base.top, through = true })
  base:set { height = 400 }
  near(part:volume(), 400 * 5900)
  cut:set { through = false, to = base.centre_z }
  equal(cut.height, 200)
  cut:set { height = 10 }
  near(part:volume(), 400 * 6000 - 1000)
end)

test("revolutions turn all or part of the way, and trim follows the model", function()
  local part, design, base = check.block()
  local ring = { { 5, 0 }, { 10, 0 }, { 10, 4 }, { 5, 4 } }
  local collar = design:add("add_revolution", { profile = ring, on = base.top })
  near(part:volume(), 240000 + 300 * pi)
  collar:set { sweep = 90 }
  near(part:volume(), 240000 + 75 * pi)
  design:add("cut_revolution", { profile = ring, on = base.bottom, offset = -4, sweep = 180, symmetric = true })
  near(part:volume(), 240000 - 75 * pi)
  design:add("trim", { profile = mm.circle { diameter = 50 }, on = base.top })
  near(part:volume(), (625 * 40 - 75) * pi)
  base:set { height = 900 }
  near(reloaded(part):volume(), (625 * 900 - 75) * pi)
end)

-- Simpson's rule over the areas at each height.
local function stacked(height, section)
  local sum = 0
  for i = 0, 2000 do
    sum = sum + section(height * i / 2000) * ((i == 0 or i == 2000) and 1 or i % 2 == 1 and 4 or 2)
  end
  return sum * height / 6000
end

test("draft gives planes and cones, and loses a corner radius that it uses up", function()
  local slope = math.tan(math.rad(10))
  local function drafted(profile, fields)
    local part = mm.product()
    fields.profile = profile
    return part, part:open("design"):add("add_prism", fields)
  end
  local function rounded(inset)
    return (40 - 2 * inset) * (30 - 2 * inset) - (4 - pi) * math.max(0, 2 - inset) ^ 2
  end
  local outline = mm.rectangle { length = 40, width = 30, radius = 2 }
  for _, case in ipairs { { 10, 8 }, { 10, 30 }, { -10, 30 }, { 10, 2 / slope } } do
    local part, prism = drafted(outline, { draft = case[1], height = case[2] })
    near(reloaded(part):volume(), stacked(case[2], function(z) return rounded(z * slope * case[1] / 10) end))
    equal(prism.side_1.surface, "cone")
    near(prism.side_2.direction[3], math.sin(math.rad(case[1])))
    prism:set { draft = 0 }
    equal(prism.side_1.surface, "cylinder")
  end
  near(drafted(outline, { draft = 10, height = 16, symmetric = true }):volume(),
    2 * stacked(8, function(z) return rounded(z * slope) end))

  -- The corners of a half disc rise along parabolas, and an island widens.
  local dee = { { -20, 0 }, { 20, 0, bulge = 1 }, islands = { mm.circle { diameter = 4, at = { 0, 10 } } } }
  near(drafted(dee, { draft = 10, height = 12 }):volume(), stacked(12, function(z)
    local inset = z * slope
    return segment(20 - inset, 2 * math.sqrt(400 - 40 * inset)) - pi * (2 + inset) ^ 2
  end), 1e-8)
  refused("dimension", function() drafted(square, { draft = 45, height = 8 }) end, "height of 5.0")

  local part, design, base = check.block()
  design:add("cut_prism", { profile = outline, on = base.top, height = 30, draft = 10 })
  near(part:volume(), 240000 - stacked(30, function(z) return rounded(z * slope) end))
end)

test("a slant leans one face by an angle, which a constraint can drive", function()
  local part, design, base = check.block()
  local slant = design:add("slant", { edge = { base.left, base.bottom }, angle = 20 })
  near(part:volume(), 240000 - 60 * 800 * math.tan(math.rad(20)))
  design:constrain("angle", { slant.face, base.top, value = 100, free = { slant.name .. ".angle" } })
  base:set { height = 30 }
  near(part:volume(), 180000 - 60 * 450 * math.tan(math.rad(10)), 1e-8)
end)

test("a class may use spheres, cones, tori, mirrors, draft, arcs and booleans", function()
  local count = 0
  local function volume(shape, fields)
    count = count + 1
    local name = "sample_" .. count
    mm.class { name = name, nature = "additive", params = { d = mm.length(10), twin = mm.boolean() }, shape = shape }
    local part = mm.product()
    local feature = part:open("design"):add(name, fields)
    return reloaded(part):volume(), feature.faces
  end
  near(volume(function(p) return mm.sphere { diameter = p.d } end, { d = 6 }), 36 * pi)
  near(volume(function(p) return mm.cone { diameter = p.d, z = { 0, 4 } } end, { d = 6 }), 12 * pi)
  near(volume(function(p) return mm.cone { diameter = p.d, top_diameter = 2, z = { 0, 3 } } end, { d = 6 }), 13 * pi)
  near(volume(function(p) return mm.torus { diameter = 20, tube_diameter = p.d / 2 } end, { d = 4 }), 20 * pi ^ 2)
  near(volume(function(p)
    return mm.prism { profile = mm.circle { diameter = p.d }, y = { -2, 0 }, draft = 45 }
  end, { d = 6 }), 26 / 3 * pi)
  near(volume(function(p)
    return mm.prism { profile = { { 0, 0 }, { 9, 0, tangent = true }, { 9, p.d }, { 0, p.d } }, z = { 0, 1 } }
  end, { d = 6 }), 54 + 4.5 * pi)
  local function wedge(p)
    local half = mm.prism { profile = { { 0, 0 }, { p.d, 0, "slope" }, { 0, 5 } }, z = { 0, 2 } }
    return p.twin and mm.union(half, mm.mirror(half, "x")) or half
  end
  near(volume(wedge, { d = 6 }), 30)
  local whole, faces = volume(wedge, { d = 6, twin = true })
  near(whole, 60)
  assert(faces.slope_mirrored and not faces.top_mirrored)
end)

check.done()
