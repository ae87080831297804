-- Parts are read as their engineer would read them, and what is read can be edited.
local check = require "check"
local test, equal, near, census, refused = check.test, check.equal, check.near, check.census, check.refused
local pi = math.pi

local function read(part, view, expected)
  part:export("reading.step")
  local copy = mm.import("reading.step")
  os.remove("reading.step")
  local found = copy:open(view)
  equal(census(found), expected)
  assert(found:consistent())
  return copy, found
end

-- The volume of a bore, from its radius at each depth in turn.
local function bore_volume(stations)
  local volume = 0
  for i = 2, #stations do
    local a, b = stations[i - 1][1], stations[i][1]
    volume = volume + pi * (stations[i][2] - stations[i - 1][2]) * (a * a + a * b + b * b) / 3
  end
  return volume
end

-- Each has its class, the sizes that it is to be read with, and its section for a bore of radius r.
local cone = 1 / math.tan(math.rad(59))
local BORES = {
  { "countersunk_hole", { countersink_diameter = 10, exit_countersink_diameter = 8, exit_countersink_angle = 90 }, function(r)
    return { { 5, 0 }, { r, 5 - r }, { r, 26 + r }, { 4, 30 } }
  end },
  { "counterbored_hole", { counterbore_diameter = 11, counterbore_depth = 6.5, chamfer_size = 0.5, exit_counterbore_depth = 3 }, function(r)
    return { { 6, 0 }, { 5.5, 0.5 }, { 5.5, 6.5 }, { r, 6.5 }, { r, 27 }, { 4.5, 27 }, { 4.5, 30 } }
  end },
  { "counterbored_hole", { step_diameter = 16, step_depth = 2, counterbore_depth = 10, seat_angle = 118 }, function(r)
    return { { 8, 0 }, { 8, 2 }, { 5, 2 }, { 5, 10 }, { r, 10 + (5 - r) * cone }, { r, 30 } }
  end },
  { "blind_hole", { counterbore_diameter = 12, counterbore_depth = 4, countersink_diameter = 8, depth = 20 }, function(r)
    return { { 6, 0 }, { 6, 4 }, { 4, 4 }, { r, 8 - r }, { r, 20 } }
  end },
  { "pointed_hole", { countersink_diameter = 8, countersink_angle = 90, point_angle = 118, depth = 15 }, function(r)
    return { { 4, 0 }, { r, 4 - r }, { r, 15 }, { 0, 15 + r * cone } }
  end },
}

for index, case in ipairs(BORES) do
  local class, sizes, stations = table.unpack(case)
  test(("one bore is one hole: %s %d"):format(class, index), function()
    local part, design = check.block(40, 30, 30)
    local section = { { 0, 0 } }
    for _, station in ipairs(stations(3)) do
      section[#section + 1] = { station[1], -station[2] }
    end
    section[#section + 1] = section[#section][1] > 0 and { 0, section[#section][2] } or nil
    design:add("cut_revolution", { profile = section, origin = { 20, 15, 30 } })
    for view, body in pairs { manufacturing = "stock", design = "block" } do
      local names = { body .. " 1", class .. " 1" }
      table.sort(names)
      local copy, found = read(part, view, table.concat(names, ", "))
      local hole = found:features(class)[1]
      for name, value in pairs(sizes) do
        near(hole[name], value, 1e-7)
      end
      hole:set { diameter = 5 }
      near(copy:volume(), 36000 - bore_volume(stations(2.5)))
    end
  end)
end

test("a hole gets and loses what it has at its ends, and is saved with it", function()
  local part, design, base = check.block(40, 30, 30)
  local hole = design:add("blind_hole", { diameter = 6, depth = 20, on = base.top, x = 20, y = 15 })
  local shop = part:open("manufacturing")
  equal(hole.params.counterbore_diameter, nil)
  refused("script", function() hole:set { counterbore_diameter = 10 } end, "needs counterbore_depth")
  refused("dimension", function() hole:set { counterbore_diameter = 5, counterbore_depth = 4 } end, "diameter < counterbore_diameter")
  hole:set { counterbore_diameter = 10, counterbore_depth = 4 }
  near(part:volume(), 36000 - pi * (9 * 16 + 25 * 4))
  equal(census(shop), "blind_hole 1, stock 1")
  equal(shop:features("blind_hole")[1]:set { counterbore_depth = 5 }.views.design.outcome, "propagated")
  near(hole.counterbore_depth, 5)
  part:save("ends.json")
  local loaded = mm.load("ends.json")
  os.remove("ends.json")
  loaded:open("design"):features("blind_hole")[1]:set { counterbore_diameter = 12 }
  near(loaded:volume(), 36000 - pi * (9 * 15 + 36 * 5))
  hole:set { counterbore_diameter = false, counterbore_depth = false }
  near(part:volume(), 36000 - pi * 9 * 20)
end)

test("a class with a shape of its own may use the names of the optional parameters", function()
  mm.class {
    name = "spot_face",
    extends = "blind_hole",
    params = { counterbore_diameter = mm.length(3) },
    shape = function(p)
      return mm.cylinder { diameter = p.diameter + p.counterbore_diameter, z = { -p.depth, 0 }, names = { bottom = "floor" } }
    end,
  }
  local part, design, base = check.block(40, 30, 30)
  design:add("spot_face", { diameter = 7, depth = 2, on = base.top, x = 20, y = 15 })
  near(part:volume(), 36000 - 50 * pi)
end)

test("a hole that breaks into another runs to the next face", function()
  local part, design, base = check.block(60, 40, 40)
  design:add("through_hole", { diameter = 20, on = base.front, to = base.back, x = { base.left, 30 }, y = { base.bottom, 20 } })
  design:add("through_hole", { diameter = 6, on = base.top, to = "next", x = 30, y = 20 })
  local copy, shop = read(part, "manufacturing", "stock 1, through_hole 2")
  check.contains(shop, 'to = "next"')
  local faces = #copy:brep():merged():faces()
  for _, hole in ipairs(shop:features("through_hole")) do
    hole:set { diameter = hole.diameter < 10 and 9 or 14 }
  end
  equal(#copy:brep():merged():faces(), faces)
end)

test("a radial hole is on its shaft", function()
  local part = mm.product()
  local design = part:open("design")
  local bar = design:add("cylinder", { diameter = 30, height = 50 })
  design:add("blind_hole", { diameter = 5, depth = 8, on = bar.side, x = 20, angle = 30 })
  local copy, shop = read(part, "manufacturing", "blind_hole 1, round_stock 1")
  check.contains(shop, "on = round_stock_1.side")
  shop:features("round_stock")[1]:set { diameter = 36 }
  bar:set { diameter = 36 }
  near(copy:volume(), part:volume(), 1e-7)
end)

for shoulders, span in pairs { two = { 10, 15 }, one = { 35, 15 }, none = { 0, 50 } } do
  test("a flat with shoulders: " .. shoulders, function()
    local part = mm.product()
    local design = part:open("design")
    design:add("cylinder", { diameter = 12, height = 50 })
    design:add("cut_box", { origin = { 4.5, -10, span[1] }, length = 10, width = 20, height = span[2] })
    local copy, shop = read(part, "manufacturing", "flat 1, round_stock 1")
    local flat = shop:features("flat")[1]
    near({ flat.depth, flat.width }, { 1.5, span[2] })
    flat:set { depth = 3 }
    near(copy:volume(), 1800 * pi - span[2] * (12 * pi - 9 * math.sqrt(3)))
  end)
end

test("a profile starts on the floor that it is cut from", function()
  local part, design, base = check.block(100, 60, 30)
  design:add("pocket", { length = 80, width = 50, depth = 10, on = base.top, x = 50, y = 30 })
  local profile = { { -20, -10 }, { 20, -12 }, { 25, 3 }, { 10, 10 }, { -15, 8 } }
  design:add("profile_pocket", { profile = profile, depth = 5, origin = { 50, 30, 20 } })
  local copy, shop = read(part, "manufacturing", "pocket 1, profile_pocket 1, stock 1")
  near(shop:features("profile_pocket")[1].depth, 5)
  local before = copy:volume()
  shop:features("pocket")[1]:set { depth = 12 }
  near(copy:volume(), before - 8000)
end)

-- A rectangle with round corners, grown by a distance, has this area (Steiner), so a drafted one this volume.
local function drafted_volume(length, width, radius, height, draft)
  local area = length * width - (4 - pi) * radius ^ 2
  local perimeter = 2 * (length + width) - (8 - 2 * pi) * radius
  local inset = height * math.tan(math.rad(draft))
  return height * (area - perimeter * inset / 2 + pi * inset ^ 2 / 3)
end

test("a body, a boss and a pocket are found with their drafts", function()
  local part = mm.product()
  local design = part:open("design")
  local function outline(length, width)
    return mm.rectangle { length = length, width = width, radius = 6 }
  end
  design:add("add_prism", { profile = outline(120, 60), height = 20, draft = 3 })
  design:add("add_prism", { profile = outline(30, 24), height = 12, draft = 5, origin = { -30, 0, 20 } })
  design:add("cut_prism", { profile = outline(40, 30), height = 10, draft = 2, origin = { 25, 0, 20 }, axis = { 0, 0, -1 } })
  local copy, found = read(part, "design", "extruded_base 1, profile_pocket 1, profile_protrusion 1")
  near({ found:features("extruded_base")[1].draft, found:features("profile_protrusion")[1].draft }, { 3, 5 })
  found:features("profile_pocket")[1]:set { draft = 4, depth = 8 }
  near(copy:volume(), drafted_volume(120, 60, 6, 20, 3) + drafted_volume(30, 24, 6, 12, 5) - drafted_volume(40, 30, 6, 8, 4))
  assert(copy:open("manufacturing"):consistent())
end)

test("walls of one thickness are a shell, and others are not", function()
  local part, design, base = check.block(80, 50, 30)
  local corners = { { base.left, base.front }, { base.left, base.back }, { base.right, base.front }, { base.right, base.back } }
  design:add("round", { radius = 5, edges = corners })
  design:add("shell", { thickness = 2, open = { base.top } })
  design:add("through_hole", { diameter = 6, on = base.front, to = "next", x = 20, y = 15 })
  local copy, found = read(part, "design", "block 1, round 1, shell 1, through_hole 1")
  found:features("shell")[1]:set { thickness = 3 }
  near(copy:volume(), 30 * (4000 - (4 - pi) * 25) - 27 * (74 * 44 - (4 - pi) * 4) - 27 * pi)

  part, design, base = check.block(80, 50, 30)
  design:add("pocket", { length = 76, width = 46, depth = 25, on = base.top, x = 40, y = 25 })
  read(part, "design", "block 1, pocket 1")
end)

test("an edit that is taken back gives the file's own solid", function()
  local part, design, base = check.block(60, 40, 20)
  design:add("through_hole", { diameter = 8, on = base.top, to = base.bottom, x = 30, y = 20 })
  part:export("back.step")
  local text = io.open("back.step"):read("a")
  -- One corner is a little off its faces, as a sloppy program leaves it.
  local sloppy, count = text:gsub("%(60%.0,40%.0,20%.0%)", "(60.0002,40.0002,20.0)", 1)
  assert(count > 0)
  io.open("back.step", "w"):write(sloppy):close()
  local copy = mm.import("back.step")
  os.remove("back.step")
  local volume = copy:volume()
  local hole = copy:open("manufacturing"):features("through_hole")[1]
  hole:set { diameter = 9 }
  near(copy:volume(), 48000 - 405 * pi)
  hole:set { diameter = 8 }
  equal(copy:volume(), volume)
end)

check.test("the floor round a hexagonal island is one cut, and not a step for each side", function()
  local part, design, base = check.block(200, 120, 20)
  local hexagon = {}
  for i = 1, 6 do
    hexagon[i] = { 20 * math.cos(i * math.pi / 3), 20 * math.sin(i * math.pi / 3) }
  end
  design:add("profile_protrusion", {
    profile = hexagon, height = 15, on = base.top, x = { base.left, 100 }, y = { base.front, 60 },
  })
  local shop = part:open("manufacturing")
  check.equal(#shop:features(), 2)
  shop:features("profile_pocket")[1]:set { depth = 12 }
  check.near(part:volume(), 200 * 120 * 23 + 1.5 * math.sqrt(3) * 20 ^ 2 * 12)
end)

check.test("a rib ends at its wall, unless the view has no class for that", function()
  local part, design, base = check.block(120, 70, 20)
  local wall = design:add("protrusion", {
    length = 40, width = 30, height = 22, on = base.top, x = { base.left, 40 }, y = { base.front, 35 },
  })
  design:add("protrusion", {
    length = 18, width = 4, height = 12, on = base.top, x = { base.left, 69 }, y = { base.front, 35 },
  })
  part:export("rib.step")
  local rib = mm.import("rib.step"):open("design"):features("rib")[1]
  check.near(rib:volume(), 18 * 4 * 12)
  local boxes = mm.import("rib.step"):open(mm.view { name = "boxes", library = { "block", wall.class } })
  assert(boxes:consistent() and #boxes:features() == 3)
end)

check.done()
