local check = require "check"

local ASKEW = { origin = { 7, -30, 12 }, axis = { 0.3, -0.5, 0.8 } }

local params = check.params

local function import(write)
  write("real.step")
  local part = mm.import("real.step")
  os.remove("real.step")
  return part
end

-- Builds a part upright and askew, hands each over as a file, and expects the same features.
local function recognised(census, build, inspect)
  for _, place in ipairs { {}, ASKEW } do
    local part = mm.product("part")
    local design = part:open("design")
    local base = design:add("block", { length = 100, width = 60, height = 40, origin = place.origin, axis = place.axis })
    build(design, base, function(fields)
      fields.on, fields.x, fields.y = fields.on or base.top, { base.left, fields.x or 50 }, { base.front, fields.y or 30 }
      return fields
    end)
    local view = import(function(path) part:export(path) end):open("manufacturing")
    check.equal(check.census(view), census)
    check.equal(view:consistent(), true)
    if inspect then
      inspect(view)
    end
  end
end

-- The text of a STEP file: a tube 30 long, 20 across and 8 inside, each wall in some pieces.
local function tube(pieces)
  local lines = {}
  local function add(text, ...)
    lines[#lines + 1] = ("#%d=" .. text .. ";"):format(#lines + 1, ...)
    return "#" .. #lines
  end
  local function point(x, y, z)
    return add("CARTESIAN_POINT('',(%.12f,%.12f,%.12f))", x, y, z)
  end
  local up, across = add("DIRECTION('',(0.,0.,1.))"), add("DIRECTION('',(1.,0.,0.))")
  local levels = {}
  for level, z in ipairs { 0, 30 } do
    levels[level] = add("AXIS2_PLACEMENT_3D('',%s,%s,%s)", point(0, 0, z), up, across)
  end
  local function bound(uses, sense)
    for i, use in ipairs(uses) do
      uses[i] = add("ORIENTED_EDGE('',*,*,%s,%s)", use[1], use[2])
    end
    return add("FACE_BOUND('',%s,%s)", add("EDGE_LOOP('',(%s))", table.concat(uses, ",")), sense)
  end
  local faces, rims = {}, { {}, {} }
  for radius, outward in pairs { [10] = ".T.", [4] = ".F." } do
    local corners, arcs, seams = { {}, {} }, { {}, {} }, {}
    for i = 1, pieces do
      local x, y = radius * math.cos(2 * math.pi * i / pieces), radius * math.sin(2 * math.pi * i / pieces)
      corners[1][i], corners[2][i] = add("VERTEX_POINT('',%s)", point(x, y, 0)), add("VERTEX_POINT('',%s)", point(x, y, 30))
      local line = add("LINE('',%s,%s)", point(x, y, 0), add("VECTOR('',%s,1.)", up))
      seams[i] = add("EDGE_CURVE('',%s,%s,%s,.T.)", corners[1][i], corners[2][i], line)
    end
    for level = 1, 2 do
      local circle, uses = add("CIRCLE('',%s,%.1f)", levels[level], radius), {}
      for i = 1, pieces do
        arcs[level][i] = add("EDGE_CURVE('',%s,%s,%s,.T.)", corners[level][i], corners[level][i % pieces + 1], circle)
        uses[i] = { arcs[level][i], ".T." }
      end
      table.insert(rims[level], bound(uses, (level == 2) == (outward == ".T.") and ".T." or ".F."))
    end
    local surface = add("CYLINDRICAL_SURFACE('',%s,%.1f)", levels[1], radius)
    for i = 1, pieces do
      local uses = { { arcs[1][i], ".T." }, { seams[i % pieces + 1], ".T." }, { arcs[2][i], ".F." }, { seams[i], ".F." } }
      faces[#faces + 1] = add("ADVANCED_FACE('',(%s),%s,%s)", bound(uses, outward), surface, outward)
    end
  end
  for level, sense in ipairs { ".F.", ".T." } do
    local plane = add("PLANE('',%s)", levels[level])
    faces[#faces + 1] = add("ADVANCED_FACE('',(%s),%s,%s)", table.concat(rims[level], ","), plane, sense)
  end
  add("MANIFOLD_SOLID_BREP('',%s)", add("CLOSED_SHELL('',(%s))", table.concat(faces, ",")))
  return "ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n" .. table.concat(lines, "\n") .. "\nENDSEC;\nEND-ISO-10303-21;\n"
end

check.test("R1: a hole whose wall arrives as one, two or four faces is one hole", function()
  for _, pieces in ipairs { 1, 2, 4 } do
    local view = import(function(path)
      local file <close> = assert(io.open(path, "w"))
      file:write(tube(pieces))
    end):open("manufacturing")
    check.equal(check.census(view), "round_stock 1, through_hole 1")
    check.near(params(view:features("through_hole")[1], "diameter", "depth"), { 8, 30 })
  end
end)

check.test("R2: a slot with round ends is one slot, and no holes", function()
  recognised("obround_passage 1, stock 1", function(design, base, at)
    design:add("obround_passage", at { length = 40, width = 12, to = base.bottom })
  end, function(view)
    check.near(params(view:features()[2], "length", "width"), { 40, 12 })
  end)
end)

check.test("R3: a counterbored and a countersunk hole are each one feature", function()
  recognised("counterbored_hole 1, countersunk_hole 1, stock 1", function(design, base, at)
    design:add("counterbored_hole", at { diameter = 6, counterbore_diameter = 12, counterbore_depth = 4, to = base.bottom, x = 25 })
    design:add("countersunk_hole", at { diameter = 6, countersink_diameter = 12, countersink_angle = 82, to = base.bottom })
  end, function(view)
    local bored, sunk = view:features("counterbored_hole")[1], view:features("countersunk_hole")[1]
    check.near(params(bored, "diameter", "counterbore_diameter", "counterbore_depth", "depth"), { 6, 12, 4, 40 })
    check.near(params(sunk, "diameter", "countersink_diameter", "countersink_angle", "depth"), { 6, 12, 82, 40 })
  end)
end)

check.test("R4: a bore that a cross hole cuts in two is still one bore", function()
  recognised("stock 1, through_hole 2", function(design, base, at)
    design:add("through_hole", { diameter = 8, on = base.left, to = base.right, x = { base.front, 30 }, y = { base.bottom, 25 } })
    design:add("through_hole", at { diameter = 20, to = base.bottom })
  end)
end)

-- A circle of radius 10, less two segments 8 from its centre: the arcs span 2 * atan(4 / 3).
local FLATS = { { 6, -8, bulge = 0.5 }, { 6, 8 }, { -6, 8, bulge = 0.5 }, { -6, -8 } }

check.test("R5: a bore with two flats is a profile, never a plain hole", function()
  recognised("profile_passage 1, stock 1", function(design, base, at)
    design:add("profile_passage", at { profile = FLATS, to = base.bottom })
  end)
end)

local KIDNEY = { { -30, -15 }, { 20, -18, bulge = 0.6 }, { 25, 12 }, { 5, 17, bulge = -0.4 }, { -12, 14 }, { -27, 9 } }

check.test("a pocket of any outline keeps its island, and a hole in its floor is a hole", function()
  recognised("profile_pocket 1, stock 1, through_hole 1", function(design, base, at)
    local profile = { islands = { { { 0, -8 }, { 9, -6, bulge = 0.3 }, { 3, 2 } } }, table.unpack(KIDNEY) }
    local pocket = design:add("profile_pocket", at { profile = profile, depth = 12 })
    design:add("through_hole", at { diameter = 6, on = pocket.floor, to = base.bottom, x = 35 })
  end, function(view)
    check.near(view:features("profile_pocket")[1].depth, 12)
    check.near(view:features("through_hole")[1].depth, 28)
  end)
end)

check.test("a cross hole does not break an outline", function()
  recognised("profile_pocket 1, stock 1, through_hole 1", function(design, base, at)
    design:add("profile_pocket", at { profile = KIDNEY, depth = 20 })
    design:add("through_hole", { diameter = 9, on = base.left, to = base.right, x = { base.front, 28 }, y = { base.bottom, 31 } })
  end)
end)

check.test("a bore of any section is turned", function()
  recognised("revolved_cut 1, stock 1", function(design, _, at)
    local section = { { 0, 0 }, { 14, 0, bulge = -0.2 }, { 9, -9 }, { 6, -20, bulge = -0.3 }, { 0, -25 } }
    design:add("revolved_cut", at { profile = section })
  end)
end)

check.test("a recognised profile pocket can be edited", function()
  local part, design, base = check.block()
  design:add("profile_pocket", { profile = FLATS, depth = 10, on = base.top, x = { base.left, 50 }, y = { base.front, 30 } })
  part = import(function(path) part:export(path) end)
  part:open("manufacturing"):features("profile_pocket")[1]:set { depth = 15 }
  check.near(part:volume(), 240000 - 15 * (100 * math.pi - 2 * (100 * math.acos(0.8) - 8 * 6)), 1e-6)
end)

check.test("a floor round bosses with holes in them is one pocket", function()
  recognised("blind_hole 2, profile_pocket 2, stock 1", function(design, base, at)
    for x, height in pairs { [25] = 10, [70] = 16 } do
      local boss = design:add("boss", at { diameter = 20, height = height, x = x })
      design:add("blind_hole", { diameter = 8, depth = 6, on = boss.top, x = { base.left, x }, y = { base.front, 30 } })
    end
  end, function(view)
    local a, b = table.unpack(view:features("profile_pocket"))
    check.near({ math.min(a.depth, b.depth), math.max(a.depth, b.depth) }, { 6, 16 })
  end)
end)

check.test("rounds that meet in the corners of a pocket are mitred", function()
  -- What a round of radius 2 takes from an edge, about the middle of the square that holds it.
  local waste = { { -1, -1, bulge = -math.tan(math.pi / 8) }, { 1, 1 }, { -1, 1 } }
  local part, design, base = check.block()
  design:add("pocket", { length = 30, width = 30, depth = 10, on = base.top, x = { base.left, 50 }, y = { base.front, 30 } })
  for _, out in ipairs { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } } do
    local x, y = table.unpack(out)
    design:add("mitred_form_cut", {
      profile = waste, length = 32, start_x = -45, finish_x = 45, room = 4,
      origin = { 50 + 16 * (x - y), 30 + 16 * (y + x), 39 }, axes = { x = { x, y, 0 }, z = { y, -x, 0 } },
    })
  end
  -- The waste's area is 4 - pi, and its moment about the pocket's wall 20 / 3 - 2 * pi.
  check.near(part:volume(), 231000 - 4 * (30 * (4 - math.pi) + 2 * (20 / 3 - 2 * math.pi)))
  local imported = import(function(path) part:export(path) end)
  check.equal(check.census(imported:open("manufacturing")), "pocket 1, round 1, stock 1")
  local view = imported:open(mm.view { name = "no_blends", library = { "stock", "pocket", "mitred_form_cut" } })
  check.equal(check.census(view), "mitred_form_cut 4, pocket 1, stock 1")
  check.equal(view:consistent(), true)
  check.near(view:features("mitred_form_cut")[1].length, 32)
end)

-- An exported part, with one corner of its block moved off its faces as a sloppy program would.
local function sloppy(part, gap)
  return import(function(path)
    part:export(path)
    local file = assert(io.open(path))
    local text = file:read("a")
    file:close()
    local id = assert(text:match("VERTEX_POINT%('',#(%d+)%)"))
    local moved, count = text:gsub("(#" .. id .. " ?= ?CARTESIAN_POINT%('',%()([^,]*)", function(head, x)
      return ("%s%.9f"):format(head, tonumber(x) + gap)
    end)
    check.equal(count, 1)
    file = assert(io.open(path, "w"))
    file:write(moved)
    file:close()
  end)
end

check.test("an overlap that a sloppy file lets pass is never called consistent", function()
  local pockets = mm.view { name = "pockets", library = { "stock", "pocket" }, strategy = function(context)
    context:start("stock")
    context:accept(context:candidates("pocket")[1])
  end }
  for _, pad in ipairs { 0, 0.002 } do
    local part, design, base = check.block()
    local x, y = { base.left, 50 }, { base.front, 30 }
    local pocket = design:add("pocket", { length = 40, width = 30, depth = 10, on = base.top, x = x, y = y })
    if pad > 0 then
      design:add("protrusion", { length = 10, width = 10, height = pad, on = pocket.floor, x = x, y = y })
    end
    local view = sloppy(part, 0.0005):open(pockets)
    check.equal(check.census(view), "pocket 1, stock 1")
    check.equal(view:consistent(), pad == 0)
  end
end)

check.test("an unexplained volume that is exact says so", function()
  local part, design, base = check.block()
  design:add("blind_hole", { diameter = 10, depth = 8, on = base.top, x = { base.left, 50 }, y = { base.front, 30 } })
  local left = import(function(path) part:export(path) end):open(mm.view { name = "raw", library = { "stock" } }):unexplained()
  check.near(left.volume, 200 * math.pi)
  check.equal(left.estimated, false)
end)

check.done()
