-- Seeded random blended parts, against volumes and points that are worked out without any blend.
-- MOONMILL_SEEDS sets how many there are of each kind.

local check = require "check"
local pi, sqrt, sin, cos = math.pi, math.sqrt, math.sin, math.cos
local SEEDS = tonumber(os.getenv("MOONMILL_SEEDS")) or 8

local function between(low, high)
  return low + (high - low) * math.random()
end

local function each_seed(name, body)
  check.test(name, function()
    for seed = 1, SEEDS do
      math.randomseed(seed)
      local part = mm.product()
      local done, failure = pcall(body, part, part:open("design"), 10 ^ between(-1, 1))
      assert(done, "seed " .. seed .. ": " .. tostring(failure))
    end
  end)
end

local function anywhere(fields)
  fields.origin = { between(-50, 50), between(-50, 50), between(-50, 50) }
  fields.axis = { between(-1, 1), between(-1, 1), between(0.1, 1) }
  return fields
end

-- A polygon round the origin, which is convex if its radii are all alike.
local function polygon(scale, least_radius)
  local corners, count = {}, math.random(4, 8)
  for i = 1, count do
    local radius, angle = scale * between(least_radius, 40), 2 * pi * (i + between(-0.15, 0.15)) / count
    corners[i] = { radius * cos(angle), radius * sin(angle) }
  end
  return corners
end

-- A polygon's area and perimeter, and how far it turns at each corner.
local function measures(corners)
  local area, perimeter, turns = 0, 0, {}
  for i, a in ipairs(corners) do
    local b, c = corners[i % #corners + 1], corners[(i + 1) % #corners + 1]
    local x, y, u, v = b[1] - a[1], b[2] - a[2], c[1] - b[1], c[2] - b[2]
    area, perimeter = area + (a[1] * b[2] - a[2] * b[1]) / 2, perimeter + sqrt(x * x + y * y)
    turns[i] = math.atan(x * v - y * u, x * u + y * v)
  end
  return area, perimeter, turns
end

local function sum(list, f)
  local total = 0
  for _, item in ipairs(list) do
    total = total + f(item)
  end
  return total
end

local function mitred(turn)
  return math.tan(turn / 2)
end

-- A blend sets each level back by some d. These are the integrals of d and of d² over the levels.
local function moments(is_round, size)
  if is_round then
    return size ^ 2 * (1 - pi / 4), size ^ 3 * (5 / 3 - pi / 2)
  end
  return size ^ 2 / 2, size ^ 3 / 3
end

local function blend(design, classes, is_round, size, edges)
  return design:add(classes[is_round and 1 or 2], { [is_round and "radius" or "size"] = size, edges = edges })
end
local CUTS, FILLS = { "round", "chamfer" }, { "fillet", "gusset" }

each_seed("a convex prism, rounded all over, obeys Steiner's formula", function(part, design, scale)
  local profile, height, r = polygon(scale, 40), scale * between(10, 30), scale * between(0.3, 4.9)
  design:add("round", { radius = r, edges = design:add("extruded_base", anywhere { profile = profile, height = height }) })
  local area, perimeter, turns = measures(profile)
  local inner_area = area - perimeter * r + r * r * sum(turns, mitred)
  local inner_perimeter, h = perimeter - 2 * r * sum(turns, mitred), height - 2 * r
  local expected = inner_area * height + inner_perimeter * (h * r + pi * r * r / 2) + pi * r * r * (h + 4 * r / 3)
  check.near(part:volume() / expected, 1)
end)

each_seed("the rims of a plate and of its pocket, with convex, reflex and rounded corners", function(part, design, scale)
  local profile, height = polygon(scale, 22), 20 * scale
  local base = design:add("extruded_base", anywhere { profile = profile, height = height })
  local area, perimeter, turns = measures(profile)
  local corner = math.random(2) == 1 and scale * between(2.6, 4) or 0
  local upright = {}
  for i = 1, #profile do
    upright[i] = { base["side_" .. i], base["side_" .. i % #profile + 1] }
  end
  -- With its convex corners rounded, the outline has an arc where it had a mitre.
  local spread = sum(turns, function(turn) return turn > 0 and corner > 0 and turn / 2 or mitred(turn) end)
  local cut_off = sum(turns, mitred) - spread
  if corner > 0 then
    design:add("round", { radius = corner, edges = upright })
    area, perimeter = area - corner ^ 2 * cut_off, perimeter - 2 * corner * cut_off
  end
  local hole, depth = polygon(scale / 4, 30), 10 * scale
  local centre = base.frame.origin
  for k = 1, 3 do
    centre[k] = centre[k] + base.frame.z[k] * height
  end
  local pocket = design:add("profile_pocket", { profile = hole, depth = depth, on = base.top, origin = centre })
  local hole_area, hole_perimeter, hole_turns = measures(hole)
  local expected = area * height - hole_area * depth

  local is_round, size = math.random(2) == 1, scale * between(0.2, 1.2)
  local first, second = moments(is_round, size)
  blend(design, FILLS, is_round, size, pocket.floor)
  expected = expected + hole_perimeter * first - sum(hole_turns, mitred) * second

  is_round, size = math.random(2) == 1, scale * between(0.2, 2.5)
  first, second = moments(is_round, size)
  blend(design, CUTS, is_round, size, base.top)
  expected = expected - (perimeter + hole_perimeter) * first + (spread - sum(hole_turns, mitred)) * second
  check.near(part:volume() / expected, 1)
end)

each_seed("a turned part obeys Pappus's theorem", function(part, design, scale)
  local ring, r = polygon(scale, 22), scale * between(0.3, 3)
  local expected = 0
  for _, corner in ipairs(ring) do
    corner[1] = corner[1] + 45 * scale
  end
  local _, _, turns = measures(ring)
  for i, a in ipairs(ring) do
    local b, turn = ring[i % #ring + 1], math.abs(turns[i])
    local sign, heading = turns[i] / turn, math.atan(b[2] - a[2], b[1] - a[1])
    expected = expected + pi * (a[1] + b[1]) * (a[1] * b[2] - a[2] * b[1]) / 3
    -- The corner loses a kite less a sector. Their moments are taken about the ball's centre.
    local inwards, reach = cos(heading + sign * (turn + pi) / 2), r / cos(turn / 2)
    local kite, sector = r * r * mitred(turn), r * r * turn / 2
    local moment = kite * (reach + r * cos(turn / 2)) / 3 - 2 / 3 * r ^ 3 * sin(turn / 2)
    expected = expected - sign * 2 * pi * ((kite - sector) * (b[1] + inwards * reach) - inwards * moment)
  end
  local base = design:add("revolved_base", anywhere { profile = ring })
  design:add("round", { radius = r, edges = base })
  if sum(turns, function(turn) return turn < 0 and 1 or 0 end) > 0 then
    design:add("fillet", { radius = r, edges = base })
  end
  check.near(part:volume() / expected, 1)
end)

-- The part's surface is within 1e-5 mm of the arc between a ball's two contacts.
local function check_arc(part, centre, r, first, second, is_material)
  for _, share in ipairs { 0.03, 0.3, 0.5, 0.9 } do
    local way = {}
    for k = 1, 3 do
      way[k] = first[k] * (1 - share) + second[k] * share
    end
    local length = sqrt(way[1] ^ 2 + way[2] ^ 2 + way[3] ^ 2)
    for _, step in ipairs { -1e-5, 1e-5 } do
      local far = (r + step) / length
      local point = { centre[1] + way[1] * far, centre[2] + way[2] * far, centre[3] + way[3] * far }
      check.equal(part:contains(point), (step < 0) == is_material)
    end
  end
end

each_seed("the ball at a tee or a cross hole rolls on both cylinders", function(part, design)
  local big, small, aside, r = between(15, 20), between(3, 7), between(-3, 3), between(0.5, 2.5)
  local is_hole = math.random(2) == 1
  local shaft = design:add("cylinder", { diameter = 2 * big, height = 60 })
  local fields = { diameter = 2 * small, height = 40, origin = { 0, aside, 30 }, axis = { 1, 0, 0 } }
  local branch = design:add(is_hole and "cut_cylinder" or "add_cylinder", fields)
  design:add(is_hole and "round" or "fillet", { radius = r, edges = { { branch, shaft.side } } })
  local sign = is_hole and 1 or -1
  local from_axis = big - sign * r
  for _ = 1, 10 do
    local angle = between(0, 2 * pi)
    local y = aside + (small + r) * cos(angle)
    local centre = { sqrt(from_axis ^ 2 - y * y), y, 30 + (small + r) * sin(angle) }
    local to_shaft = { sign * centre[1] / from_axis, sign * y / from_axis, 0 }
    check_arc(part, centre, r, to_shaft, { 0, -cos(angle), -sin(angle) }, is_hole)
  end
end)

each_seed("the ball at the foot of a drafted pad goes round its rounded corners", function(part, design)
  local draft, corner, r = between(0.02, 0.3), between(3, 6), between(0.5, 3)
  local base = design:add("block", { length = 80, width = 80, height = 10 })
  local pad = design:add("tapered_protrusion", {
    length = 40, width = 40, height = 15, draft = math.deg(draft), on = base.top, x = 40, y = 40,
  })
  design:add("round", { radius = corner, edges = { { pad.right, pad.back }, { pad.left, pad.back } } })
  design:add("fillet", { radius = r, edges = { { pad, base.top } } })
  -- The ball touches the corner's cylinder, whose axis leans as both sides do.
  local right, back = { cos(draft), 0, sin(draft) }, { 0, cos(draft), sin(draft) }
  for _, share in ipairs { 0, 0.01, between(0, 1), between(0, 1), 0.995 } do
    local out = { right[1] * (1 - share), back[2] * share, sin(draft) }
    local length = sqrt(out[1] ^ 2 + out[2] ^ 2 + out[3] ^ 2)
    local rise = r - (corner + r) * out[3] / length
    local axis = 60 - corner / cos(draft) - rise * math.tan(draft)
    local centre = { axis + (corner + r) * out[1] / length, axis + (corner + r) * out[2] / length, 10 + r }
    check_arc(part, centre, r, { 0, 0, -1 }, { -out[1] / length, -out[2] / length, -out[3] / length }, false)
  end
end)

check.done()
