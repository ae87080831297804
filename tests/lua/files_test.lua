local check = require "check"

local function slurp(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read("a")
end

local function spill(path, bytes)
  local file <close> = assert(io.open(path, "wb"))
  file:write(bytes)
end

local function fails(action, ...)
  local ok, err = pcall(action)
  assert(not ok, "expected an error")
  check.contains(err, ...)
end

local function count(text, pattern)
  return select(2, text:gsub(pattern, ""))
end

-- A 100 x 60 x 40 block with a hole of diameter 8 at (15, 30).
local function drilled()
  local part, design, base = check.block()
  design:add("through_hole", {
    name = "bore", diameter = 8, on = base.top, to = base.bottom, x = { base.left, 15 }, y = { base.front, 30 },
  })
  return part, design
end

local HOLE = math.pi * 16 * 40

check.test("a drilled block has the measures of the exact solid, also after a round trip", function()
  local part = drilled()
  part:export("δοκιμή block.STP")
  for _, solid in ipairs { part, mm.import("δοκιμή block.STP") } do
    check.near(solid:volume(), 240000 - HOLE, 1e-12)
    check.near(solid:area(), 24800 - 32 * math.pi + 320 * math.pi, 1e-12)
    check.near(solid:centroid(), { (240000 * 50 - HOLE * 15) / (240000 - HOLE), 30, 20 }, 1e-12)
    check.near(solid:bounds().size, { 100, 60, 40 }, 1e-12)
  end
end)

check.test("faces are true surfaces, named and coloured by their features", function()
  drilled():export("part.step")
  local text = slurp("part.step")
  check.equal(count(text, "CYLINDRICAL_SURFACE"), 1)
  check.equal(count(text, "ADVANCED_FACE%('base'"), 6)
  check.equal(count(text, "ADVANCED_FACE%('bore'"), 1)
  check.equal(count(text, "STYLED_ITEM"), 7)
end)

check.test("a lone part keeps its name from the file", function()
  local part = mm.product("Drive shaft")
  part:open("design"):add("block")
  part:export("renamed.step")
  check.equal(mm.import("renamed.step").name, "Drive shaft")
end)

check.test("a product's name stays text", function()
  local part = mm.product("a');\n<b>&")
  part:open("design"):add("block", { length = 1, width = 2, height = 3 })
  part:export("odd.step")
  check.near(mm.import("odd.step"):volume(), 6)
  part:export("odd.obj")
  check.contains(slurp("odd.obj"), "\no a');_<b>&\n")
end)

check.test("each mesh format is written, and a finer tolerance gives more triangles", function()
  local part = drilled()
  for name, start in pairs { ["a.3MF"] = "PK", ["a.glb"] = "glTF", ["a.obj"] = "#" } do
    part:export(name)
    check.equal(slurp(name):sub(1, #start), start)
  end
  part:export("coarse.stl", { tolerance = 0.5, angle = 45 })
  part:export("fine.stl", { tolerance = 0.001 })
  -- A chord within 0.001 of a circle of radius 4 spans at most 2.6 degrees.
  assert(string.unpack("<I4", slurp("fine.stl"), 81) > 4 * 140)
  assert(string.unpack("<I4", slurp("coarse.stl"), 81) < 4 * 20)
end)

check.test("a view lists its features as CSV and as JSON", function()
  local _, design = drilled()
  design:export("features.csv")
  local rows = {}
  for line in slurp("features.csv"):gmatch("(.-)\r\n") do
    local row, column = {}, 0
    for field in (line .. ","):gmatch("(.-),") do
      column = column + 1
      row[rows[1] and rows[1][column] or column] = field
    end
    rows[#rows + 1] = row
  end
  check.equal(#rows, 3)
  check.equal(rows[2].class .. rows[2].diameter, "block")
  check.near({ tonumber(rows[3].diameter), tonumber(rows[3]["origin.x"]) }, { 8, 15 })

  design:export("features.json")
  check.contains(slurp("features.json"), '"view": "design"', '"class": "through_hole"', '"diameter": 8.0')
end)

check.test("a failed export says why and keeps the earlier file", function()
  local part = drilled()
  spill("kept.stl", "earlier")
  fails(function() mm.product():export("kept.stl") end, "kept.stl", "no material")
  fails(function() part:export("kept.stl", { tolerance = 0 }) end, "options.tolerance", "positive")
  fails(function() part:export("kept.stl", { tolerence = 1 }) end, "tolerance")
  fails(function() part:export("kept.stl", { view = "shop" }) end, "shop is not open")
  check.equal(slurp("kept.stl"), "earlier")
  fails(function() part:export("part.iges") end, "part.iges", ".step")
  fails(function() part:export("absent/part.step") end, "no folder absent")
end)

check.test("a failed import names the file and the cause", function()
  drilled():export("whole.step")
  local whole = slurp("whole.step")
  spill("half.step", whole:sub(1, #whole // 2))
  spill("empty.step", "")
  spill("notes.step", "these are notes")
  fails(function() mm.import("half.step") end, "half.step", "truncated")
  fails(function() mm.import("empty.step") end, "empty.step", "is empty")
  fails(function() mm.import("notes.step") end, "notes.step", "not a STEP file")
  fails(function() mm.import("absent.step") end, "absent.step")
end)

check.test("Lua files are read as editors save them", function()
  local source = '#!/usr/bin/env moonmill\r\nreturn "caf\233"\r\n'
  local wide = source:gsub(".", "%0\0")
  for name, bytes in pairs {
    legacy = source, utf16 = "\255\254" .. wide, marked = "\239\187\191" .. source:gsub("\233", "é"),
  } do
    spill(name .. ".lua", bytes)
    check.equal(require(name), "café")
    check.equal(dofile(name .. ".lua"), "café")
    check.equal(loadfile(name .. ".lua", "t", {})(), "café")
  end
end)

check.test("vertices that are off their edges leave no ledge in the reading", function()
  local part, design, base = check.block(100, 60, 20)
  design:add("pocket", {
    length = 36, width = 30, depth = 12, corner_radius = 5,
    on = base.top, x = { base.left, 40 }, y = { base.front, 30 },
  })
  design:add("through_hole", { diameter = 8, on = base.top, x = { base.left, 80 }, y = { base.front, 30 } })
  part:export("exact.step")
  local text = assert(io.open("exact.step")):read("a")
  local entities = {}
  math.randomseed(1)
  text = text:gsub("VERTEX_POINT%('',(#%d+)%)", function(point)
    local moved = {}
    for x in text:match(point .. " ?= ?CARTESIAN_POINT%('',%(([^)]*)%)"):gmatch("[^,]+") do
      moved[#moved + 1] = ("%.9f"):format(tonumber(x) + 6e-4 * (math.random() - 0.5))
    end
    local id = 90000 + #entities
    entities[#entities + 1] = ("#%d=CARTESIAN_POINT('',(%s));\n"):format(id, table.concat(moved, ","))
    return ("VERTEX_POINT('',#%d)"):format(id)
  end)
  assert(#entities >= 24)
  assert(assert(io.open("sloppy.step", "w")):write((text:gsub("DATA;\n", "%0" .. table.concat(entities))))):close()

  local shop = mm.import("sloppy.step"):open("manufacturing")
  check.equal(#shop:features(), 3)
  check.near(shop:features("stock")[1].height, 20)
  check.near(shop:features("pocket")[1].depth, 12)
  assert(shop:consistent())
end)

check.done()
