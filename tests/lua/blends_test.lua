-- Blends on any edges, against arithmetic.

local check = require "check"
local test, near, equal, refused = check.test, check.near, check.equal, check.refused
local pi, sqrt = math.pi, math.sqrt
local BLOCK = 240000

-- A round of radius r between square faces takes this area, whose centroid is `offset` from each.
local function area(r)
  return r * r * (1 - pi / 4)
end
local function offset(r)
  return r * (10 - 3 * pi) / (12 - 3 * pi)
end

-- What a square mitre takes less, at a convex corner, or more, at a reflex one.
local function mitre(r)
  return 2 * area(r) * offset(r)
end

-- Simpson's rule.
local function integral(f, from, to, steps)
  steps = steps or 2000
  local h, sum = (to - from) / steps, f(from) + f(to)
  for i = 1, steps - 1 do
    sum = sum + f(from + i * h) * (i % 2 == 1 and 4 or 2)
  end
  return sum * h / 3
end

-- A box with all its edges rounded is the points within r of a smaller box.
local function rounded_box(length, width, height, r)
  local a, b, c = length - 2 * r, width - 2 * r, height - 2 * r
  return a * b * c + 2 * r * (a * b + b * c + c * a) + pi * r * r * (a + b + c) + 4 / 3 * pi * r ^ 3
end

local function upright_edges(f)
  return { { f.left, f.front }, { f.left, f.back }, { f.right, f.front }, { f.right, f.back } }
end

local function change(part, edit)
  local before = part:volume()
  edit()
  return part:volume() - before
end

test("all the edges of a block meet in balls, at sizes a hundredfold apart", function()
  for _, s in ipairs { 0.01, 1, 100 } do
    local part, design, base = check.block(100 * s, 60 * s, 40 * s)
    design:add("round", { radius = 7 * s, edges = base })
    near(part:volume() / s ^ 3, rounded_box(100, 60, 40, 7))
    check.contains(part, "26 faces")
  end
end)

test("a blend may use faces up", function()
  for _, size in ipairs { { 100, 60, 40 }, { 100, 40, 40 }, { 40, 40, 40 } } do
    local part, design, base = check.block(table.unpack(size))
    design:add("round", { radius = 20, edges = base })
    near(part:volume(), rounded_box(size[1], size[2], 40, 20))
  end
  local part, design, base = check.block(40, 40, 30)
  design:add("chamfer", { size = 20, edges = base.top })
  near(part:volume(), 1600 * 10 + 1600 * 20 / 3)
  part = mm.product()
  design = part:open("design")
  design:add("round", { radius = 5, edges = design:add("cylinder", { diameter = 10, height = 30 }) })
  near(part:volume(), pi * 25 * 20 + 4 / 3 * pi * 125)
end)

test("a short side between two mitres is used up", function()
  local part = mm.product()
  local design = part:open("design")
  local profile = { { 0, 0 }, { 39, 0 }, { 40, 1 }, { 40, 30 }, { 0, 30 } }
  local base = design:add("extruded_base", { profile = profile, height = 10 })
  design:add("chamfer", { size = 4, edges = base.top })
  -- At a depth d the cut corner has legs of 1 - d (2 - √2), until it is gone.
  local gone = 1 / (2 - sqrt(2))
  local plan = integral(function(d) return (40 - 2 * d) * (30 - 2 * d) end, 0, 4)
  near(part:volume(), 1199.5 * 6 + plan - gone / 6)
end)

test("three chamfers are mitred to a point", function()
  local part, design, base = check.block()
  design:add("chamfer", { size = 4, edges = base })
  near(part:volume(), BLOCK - 8 * 800 + 8 * 0.75 * 64)
  check.contains(part, "18 faces")
end)

test("a chamfer takes two distances, or a distance and an angle", function()
  local part, design, base = check.block()
  local bevel = design:add("chamfer", { size = 6, second_size = 2, edges = { { base.top, base.front } } })
  near(part:volume(), BLOCK - 6 * 100)
  near(base.top:area(), 100 * 54)
  refused("dimension", function() bevel:set { angle = 30 } end, "both a second distance and an angle")
  bevel:set { second_size = false, angle = 30 }
  equal(bevel.second_size, nil)
  near(part:volume(), BLOCK - 18 * mm.tan(30) * 100)
  bevel:set { edges = base.top }
  local depth = 6 * mm.tan(30)
  near(part:volume(), BLOCK - 3 * depth * 320 + 4 * 36 * depth / 3)
  bevel:set { edge = { base.front, base.top }, angle = false, second_size = 3 }
  near(part:volume(), BLOCK - 9 * 100)
end)

test("an L-bracket has ball corners, reflex mitres and a fillet", function()
  local part = mm.product()
  local design = part:open("design")
  local profile = { { 0, 0 }, { 60, 0 }, { 60, 10 }, { 10, 10 }, { 10, 40 }, { 0, 40 } }
  local base = design:add("extruded_base", { profile = profile, height = 30 })
  local round = design:add("round", { radius = 2, edges = base })
  local ball = 8 * (1 - pi / 6)
  near(part:volume(), 27000 - area(2) * (2 * (200 - 20) + 5 * 26) - 10 * ball - 2 * mitre(2))
  round:remove()
  design:add("fillet", { radius = 5, edges = base })
  design:add("round", { radius = 2, edges = base })
  local straight = 2 * (200 - 20 - 10) + 5 * 26
  near(part:volume(), 27000 + area(5) * 30 - area(2) * (straight + pi * (5 + offset(2))) - 10 * ball)
end)

test("a round as large as the corners that it goes round ends in spheres", function()
  local part, design, base = check.block()
  design:add("round", { radius = 5, edges = upright_edges(base) })
  design:add("round", { radius = 5, edges = { base.top, base.bottom } })
  near(part:volume(), rounded_box(100, 60, 40, 5))
end)

test("a round on the mitre of two like it makes the same ball as one round on all three", function()
  local part, design, base = check.block()
  design:add("round", { radius = 4, edges = { base.top, base.bottom } })
  design:add("round", { radius = 4, edges = upright_edges(base) })
  near(part:volume(), rounded_box(100, 60, 40, 4))
  check.contains(part, "26 faces")
end)

test("a fillet tapers to a point along the mitre of two smaller rounds", function()
  local part = mm.product()
  local design = part:open("design")
  local profile = { { -20, -20 }, { 40, -20 }, { 40, 0 }, { 0, 0 }, { 0, 40 }, { -20, 40 } }
  local base = design:add("extruded_base", { profile = profile, height = 30 })
  design:add("round", { radius = 2, edges = base.top })
  design:add("fillet", { radius = 4, edges = base })
  -- The ball is 2 + 4 from both rounds' axes. Its lowest point is on their plane of symmetry.
  for _, angle in ipairs { 10, 40, 70 } do
    local out, up = mm.cos(angle), mm.sin(angle)
    local length = sqrt(out * out / 2 + up * up)
    for _, reach in ipairs { 4 - 1e-5, 4 + 1e-5 } do
      local x = 6 * out - 2 - reach * out / 2 / length
      equal(part:contains { x, x, 28 + 6 * up - reach * up / length }, reach > 4)
    end
  end
end)

test("a round runs on to the B-spline face of an earlier fillet", function()
  local part = mm.product()
  local design = part:open("design")
  local pipe = design:add("cylinder", { diameter = 30, height = 60 })
  local branch = design:add("add_cylinder", { diameter = 14, height = 40, origin = { 0, 0, 30 }, axis = { 1, 0, 0 } })
  design:add("fillet", { radius = 3, edges = { { pipe, branch } } })
  local cut = design:add("cut_box", { origin = { -50, 2, -1 }, length = 100, width = 50, height = 80 })
  design:add("round", { radius = 1, edges = cut })
  -- Its ball is at y = 1, and 3 + 1 from the centre of the fillet's ball, which is in line with it.
  local angle = math.asin(0.12)
  for _ = 1, 60 do
    local y = 10 * math.sin(angle)
    local bisector = { -sqrt(324 - y * y) / 18, -y / 18 - math.sin(angle), -math.cos(angle) }
    local length = sqrt(bisector[1] ^ 2 + bisector[2] ^ 2 + bisector[3] ^ 2)
    local centre = { sqrt(324 - y * y), y, 30 + 10 * math.cos(angle) }
    for k = 1, 3 do
      centre[k] = centre[k] + 4 * bisector[k] / length
    end
    if math.abs(centre[2] - 1) < 1e-12 then
      local way = { -bisector[1] / length, 1 - bisector[2] / length, -bisector[3] / length }
      for _, reach in ipairs { 1 - 1e-5, 1 + 1e-5 } do
        local far = reach / sqrt(way[1] ^ 2 + way[2] ^ 2 + way[3] ^ 2)
        equal(part:contains { centre[1] + far * way[1], 1 + far * way[2], centre[3] + far * way[3] }, reach < 1)
      end
      return
    end
    angle = angle - (centre[2] - 1) / 6
  end
  error("the ball was not found")
end)

test("an edge goes on along those that continue it", function()
  local part, design, base = check.block()
  design:add("round", { radius = 10, edges = upright_edges(base) })
  local taken = change(part, function() design:add("chamfer", { size = 3, edges = { { base.top, base.front } } }) end)
  near(taken, -4.5 * (240 + 2 * pi * 9))
end)

test("ends run out through slanted and curved faces, and stop on walls", function()
  local part = mm.product()
  local design = part:open("design")
  local shaft = design:add("cylinder", { diameter = 40, height = 30 })
  local flat = design:add("cut_box", { origin = { 12, -25, -1 }, length = 20, width = 50, height = 40 })
  local taken = change(part, function() design:add("chamfer", { size = 3, edges = { { flat, shaft.top } } }) end)
  near(taken, -integral(function(x) return (x - 9) * 2 * sqrt(400 - x * x) end, 9, 12))

  local plate, base
  plate, design, base = check.block(100, 60, 10)
  design:add("add_cylinder", { diameter = 20, height = 30, origin = { 50, 0, 0 } })
  taken = change(plate, function() design:add("chamfer", { size = 3, edges = { { base.top, base.front } } }) end)
  near(taken, -integral(function(y) return (3 - y) * (100 - 2 * sqrt(100 - y * y)) end, 0, 3))
end)

test("a chamfer goes on under a flat or a notch that is shallower than it is", function()
  local part = mm.product()
  local design = part:open("design")
  local shaft = design:add("cylinder", { diameter = 40, height = 30 })
  design:add("cut_box", { origin = { 19, -25, -1 }, length = 20, width = 50, height = 40 })
  design:add("chamfer", { size = 3, edges = { { shaft.side, shaft.top } } })
  local function plan(r)
    return pi * r * r - (r > 19 and r * r * math.acos(19 / r) - 19 * sqrt(r * r - 361) or 0)
  end
  near(part:volume(), plan(20) * 27 + integral(plan, 17, 19) + integral(plan, 19, 20), 1e-8)

  local block, base
  block, design, base = check.block()
  design:add("cut_box", { origin = { 50, -1, 39 }, length = 2, width = 2, height = 2 })
  design:add("chamfer", { size = 5, edges = { { base.top, base.front } } })
  near(block:volume(), BLOCK - 12.5 * 100)
end)

test("a round goes round a boss that stands in its way, and over a hole", function()
  for class, sign in pairs { add_cylinder = 1, cut_cylinder = -1 } do
    local part, design, base = check.block()
    design:add(class, { diameter = 10, height = 20, origin = { 50, 7, 30 } })
    local taken = change(part, function() design:add("chamfer", { size = 4, edges = { { base.top, base.front } } }) end)
    -- With y = 7 - 5 cos a, the circle is 10 sin a wide.
    local spared = integral(function(a) return (5 * math.cos(a) - 3) * 50 * math.sin(a) ^ 2 end, 0, math.acos(0.6))
    near({ taken, sign }, { spared - 800, sign })
  end
end)

test("a fillet is trimmed by the sides of its plate, and by a hole beside it", function()
  local function height(d)
    return 3 - sqrt(9 - (3 - d) ^ 2)
  end
  local part, design, base = check.block(60, 60, 10)
  local pad = design:add("protrusion", { length = 20, width = 20, height = 10, on = base.top, x = 30, y = 11 })
  local added = change(part, function() design:add("fillet", { radius = 3, edges = { { pad, base.top } } }) end)
  local overhang = integral(function(d) return height(d) * (20 + 2 * d) end, 1, 3)
  -- Beyond the plate's side, each of the two side fillets also loses its end.
  local ends = 2 * integral(function(d) return height(d) * (d - 1) end, 1, 3)
  near(added, 80 * area(3) + 4 * mitre(3) - overhang - ends)
  near(part:bounds().size, { 60, 60, 20 })

  part, design, base = check.block(60, 60, 10)
  local wall = design:add("protrusion", { length = 60, width = 10, height = 10, on = base.top, x = 30, y = 5 })
  design:add("cut_box", { origin = { 20, 11, 0 }, length = 8, width = 8, height = 10 })
  added = change(part, function() design:add("fillet", { radius = 3, edges = { { wall, base.top } } }) end)
  near(added, 60 * area(3) - 8 * integral(height, 1, 3))
end)

test("a gusset round a rib that runs down into its plate", function()
  local part, design, base = check.block(100, 60, 10)
  local wedge = mm.product()
  wedge:open("design"):add("extruded_base", { profile = { { 0, 0 }, { 40, 0 }, { 0, 20 } }, height = 6 })
  local axes = { x = { 1, 0, 0 }, z = { 0, -1, 0 } }
  local rib = design:add("add_part", { part = wedge, origin = { 20, 33, 10 }, axes = axes })
  design:add("gusset", { size = 2, edges = { { rib, base.top } } })
  -- Each level is a rectangle: the rib's own, or as far out as the gussets reach.
  local toe = 2 / sqrt(5)
  local function level(z)
    local front = z < toe and 42 - z * (2 + 2 * toe) / toe or 40 - 2 * z
    return (front + 2 - z) * (6 + 2 * (2 - z))
  end
  local above = 6 * 18 * 18
  near(part:volume(), 60000 + integral(level, 0, toe) + integral(level, toe, 2) + above)
end)

test("a pattern's copies are blended, and a blend is patterned", function()
  local part, design, base = check.block()
  local hole = design:add("through_hole", { diameter = 8, on = base.top, to = base.bottom, x = 20, y = 30 })
  local row = design:add("linear_pattern", { of = hole, count = 3, spacing = 20 })
  local bevel = design:add("chamfer", { size = 1, edges = { { hole, base.top }, { row, base.top } } })
  local each = pi * 16 * 40 + pi * (4 + 1 / 3)
  near(part:volume(), BLOCK - 3 * each)
  row:set { count = 4 }
  near(part:volume(), BLOCK - 4 * each)
  bevel:set { edges = { { hole, base.top } } }
  design:add("linear_pattern", { of = bevel, count = 4, spacing = 20 })
  near(part:volume(), BLOCK - 4 * each)
end)

test("a blend follows its edges through edits, and keeps the names of its faces", function()
  local part, design, base = check.block()
  local pocket = design:add("pocket", { length = 30, width = 20, depth = 10, corner_radius = 0, on = base.top, x = 30, y = 30 })
  local round = design:add("round", { radius = 2, edges = base.top })
  local function expected(length, corner)
    local rim = corner == 0 and area(2) * 100 + 4 * mitre(2) or area(2) * (100 - 8 * corner + 2 * pi * (corner + offset(2)))
    return length * 2400 - (600 - 4 * area(corner)) * 10 - area(2) * (2 * length + 120) + 4 * mitre(2) - rim
  end
  near(part:volume(), expected(100, 0))
  local areas = {}
  for i = 1, 8 do
    areas[i] = round["face_" .. i]:area()
  end
  pocket:set { corner_radius = 5 }
  base:set { length = 120, name = "plate" }
  near(part:volume(), expected(120, 5))
  assert(round.face_12:area() > 0)
  base:set { length = 100 }
  pocket:set { corner_radius = 0 }
  for i = 1, 8 do
    near(round["face_" .. i]:area(), areas[i])
  end
  pocket:remove()
  near(part:volume(), BLOCK - area(2) * 320 + 4 * mitre(2))
  part:undo()
  near(part:volume(), expected(100, 0))
  refused("reference", function() base:remove() end, "round_1")
end)

test("a blend finds the edges that an edit makes far from it", function()
  local part, design, base = check.block()
  local first = design:add("cut_cylinder", { diameter = 10, height = 60, origin = { 10, 10, -5 } })
  local second = design:add("cut_cylinder", { diameter = 10, height = 20, origin = { 80, 40, -5 } })
  design:add("chamfer", { size = 1, edges = { { first, base.top }, { second, base.top } } })
  second:set { height = 60 }
  near(part:volume(), BLOCK - 2 * (pi * 25 * 40 + pi * (5 + 1 / 3)))
  second:remove { dependants = "keep" }
  near(part:volume(), BLOCK - pi * 25 * 40 - pi * (5 + 1 / 3))
end)

test("blends on blends follow together", function()
  local part, design, base = check.block()
  local corners = design:add("round", { radius = 10, edges = upright_edges(base) })
  design:add("round", { radius = "round_1.radius / 4", edges = base.top })
  for _, size in ipairs { { 30, 12 }, { 200, 25 }, { 12, 2 } } do
    part:batch(function()
      corners:set { radius = 1 }
      base:set { length = size[1] }
      corners:set { radius = size[2] }
    end)
    local big, r = size[2], size[2] / 4
    local path = 2 * size[1] + 120 - 8 * big + 2 * pi * (big - offset(r))
    near(part:volume(), (size[1] * 60 - 4 * area(big)) * 40 - area(r) * path)
  end
end)

test("one that does not fit names its edge and the largest size", function()
  local part, design, base = check.block(100, 60, 17.1)
  local function add(class, fields)
    return function() design:add(class, fields) end
  end
  refused("geometric", add("round", { radius = 10, edges = base }),
    "round_1.radius = 10", "the edge of base.", "largest radius that fits is 8.55")
  refused("geometric", add("chamfer", { size = 20, edges = base.top }), "reaches beyond base.", "largest size that fits is 17.1")
  refused("geometric", add("round", { radius = 18, edge = { base.top, base.front } }), "base.front", "fits is 17.1")
  refused("geometric", add("chamfer", { size = 1, second_size = 30, edges = base.top }), "largest second_size that fits is 17.1")
  design:add("round", { radius = 3, edges = upright_edges(base) })
  refused("geometric", add("round", { radius = 4, edges = base.top }), "round_1.face_", "fits is 3")
  design:add("round", { radius = 2, edges = base.top })
  local volume = part:volume()
  refused("geometric", function() base:set { height = 1.5 } end, "round_2.radius = 2", "fits is 1.5")
  near(part:volume(), volume)
end)

test("a selection that is wrong says so", function()
  local _, design, base = check.block()
  refused("reference", function() design:add("fillet", { edges = base }) end, "selects no concave edge")
  refused("reference", function() design:add("round", { edges = { { base.top, base.bottom } } }) end, "no convex edge")
  for _, edges in ipairs { {}, 3, { { base.top } }, { { base.top, base.left, base.front } }, { "top" } } do
    refused("parameter", function() design:add("round", { edges = edges }) end, "edges cannot be", "a list of faces")
  end
  refused("parameter", function() design:add("round", { edges = base, edge = { base.top, base.left } }) end, "both")
  refused("parameter", function() design:add("round", { edges = base, origin = { 0, 0, 0 } }) end, "placed by its edges")
  refused("parameter", function() design:add("boss", { edges = base }) end, "no field 'edges'")
end)

test("`edge` takes one edge alone, wherever that ends", function()
  local part, design, base = check.block(60, 60, 20)
  local pocket = design:add("pocket", { length = 40, width = 30, depth = 10, corner_radius = 6, on = base.top, x = 30, y = 30 })
  near(change(part, function() design:add("chamfer", { size = 2, edge = { pocket.corner_1, base.top } }) end), -pi * 20 / 3)

  part = mm.product()
  design = part:open("design")
  base = design:add("extruded_base", { profile = { { 0, 0 }, { 30, 0 }, { 40, 10 }, { -10, 10 } }, height = 10 })
  local bevel = design:add("chamfer", { size = 3, edge = { base.side_1, base.top } })
  near(part:volume(), 4000 - 4.5 * 32)
  near(bevel.face:area(), 33 * 3 * sqrt(2))

  part = mm.product()
  design = part:open("design")
  base = design:add("revolved_base", { profile = { { 0, 0 }, { 20, 0 }, { 8, 16 }, { 0, 16 } } })
  local taken = change(part, function() design:add("chamfer", { size = 5, edge = { base.side_1, base.side_2 } }) end)
  near(taken, -10 * 2 * pi * (20 + 15 + 17) / 3)
end)

test("rounds added one `edge` at a time are mitred", function()
  local part, design, base = check.block()
  for _, side in ipairs { "front", "left", "back", "right" } do
    design:add("round", { radius = 4, edge = { base.top, base[side] } })
  end
  near(part:volume(), BLOCK - area(4) * 320 + 4 * mitre(4))
end)

test("an imported part is blended, and its other views follow", function()
  local source = mm.product()
  local axes = { x = { 0.6, 0.8, 0 }, z = { 0, 0, 1 } }
  source:open("design"):add("block", { length = 100, width = 60, height = 40, origin = { 5, 6, 7 }, axes = axes })
  local path = os.tmpname()
  source:export(path .. ".step")
  local part = mm.import(path .. ".step")
  os.remove(path .. ".step")
  os.remove(path)
  local design, shop = part:open("design"), part:open("manufacturing")
  local base = design:features()[1]
  local round = design:add("round", { radius = 5, edges = { { base.left, base.front }, { base.right, base.back } } })
  near(part:volume(), BLOCK - 2 * area(5) * base.height)
  local stock = shop:features()[1]
  shop:add("blind_hole", { diameter = 8, depth = 10, on = stock.top, x = 30, y = 30 })
  round:set { radius = 6 }
  near(part:volume(), BLOCK - 2 * area(6) * base.height - pi * 160)
  assert(design:consistent() and shop:consistent())
end)

test("a blend is saved, dragged and copied like any feature", function()
  local part, design, base = check.block()
  local pad = design:add("protrusion", { length = 30, width = 20, height = 10, on = base.top, x = 50, y = 30 })
  local fillet = design:add("fillet", { radius = 3, edges = { { pad, base.top } } })
  design:add("chamfer", { size = 1, angle = 30, edge = { base.top, base.front } })
  check.contains(fillet, "{ { protrusion_1, base.top } }")
  equal(fillet.span, nil)
  equal(#fillet:violations(), 0)
  local handle = fillet:handles()[1]
  equal(handle.name, "radius")
  local path = os.tmpname()
  part:save(path)
  local loaded = mm.load(path)
  os.remove(path)
  near(loaded:volume(), part:volume())
  local view = loaded:open("design")
  near(view:feature("fillet_1").face_3:area(), fillet.face_3:area())
  view:feature("protrusion_1"):set { length = 40 }
  near(loaded:volume(), BLOCK + 8000 + area(3) * 120 + 4 * mitre(3) - 50 * mm.tan(30))
end)

test("an author sweeps a section of their own", function()
  mm.class {
    name = "lip", nature = "additive", params = { width = mm.length(1), height = mm.length(2) },
    section = function(p)
      return { profile = { { 0, 0, "foot" }, { p.width, 0, "inner" }, { p.width, p.height, "top" }, { 0, p.height, "outer" } } }
    end,
  }
  local part, design, base = check.block()
  local pocket = design:add("pocket", { length = 80, width = 40, depth = 30, corner_radius = 0, on = base.top, x = 50, y = 30 })
  local lip = design:add("lip", { width = 2, height = 3, edges = { { base.top, pocket } } })
  near(part:volume(), BLOCK - 96000 + 3 * (84 * 44 - 3200))
  pocket:set { corner_radius = 6 }
  near(part:volume(), BLOCK - 30 * (3200 - 4 * area(6)) + 3 * (84 * 44 - 4 * area(8) - 3200 + 4 * area(6)))
  near(part:bounds().size[3], 43)
  assert(lip.inner_1:area() > 0)
  refused("geometric", function() lip:set { edges = base.top, width = 31 } end, "runs into itself", "largest width")
  refused("constraint", function() design:add("lip", {}) end, "needs the field 'edges'")
end)

test("a class that replaces a chamfer's shape has its own parameters, and no section", function()
  mm.class {
    name = "nick", extends = "chamfer", params = { angle = mm.angle() }, attach = { edge = false }, forbids = {},
    shape = function(p) return mm.box { x = { 0, p.size }, y = { 0, 1 }, z = { 0, mm.tan(p.angle) } } end,
  }
  local part, design, base = check.block()
  equal(design:add("nick", { origin = { 0, 0, 0 } }).angle, 45)
  near(part:volume(), BLOCK - 2)
  refused("parameter", function() design:add("nick", { edges = base }) end, "no field 'edges'")
end)

check.test("a blend follows a change that was clear of it and then brings it new edges", function()
  local part, design, base = check.block(100, 60, 40)
  local hole = design:add("blind_hole", {
    diameter = 10, depth = 20, on = base.bottom, x = { base.left, 50 }, y = { base.front, 30 },
  })
  design:add("chamfer", { size = 1, edges = base.top })
  -- Four prisms of half a square millimetre, which overlap by a third of a cubic one at each corner.
  local block = 100 * 60 * 40 - (320 / 2 - 4 / 3)
  hole:set { depth = 25 }
  check.near(part:volume(), block - math.pi * 25 * 25)
  hole:set({ depth = 45 }, { retype = true })
  check.near(part:volume(), block - math.pi * 25 * 40 - math.pi * (5 + 1 / 3))
  hole:set { x = 30, diameter = 12 }
  check.near(part:volume(), block - math.pi * 36 * 40 - math.pi * (6 + 1 / 3))
end)

check.done()
