local check = require "check"
local designs = require "designs"
local test, equal, near, contains = check.test, check.equal, check.near, check.contains

local examples = arg[0]:gsub("[^/\\]*$", "") .. "../../examples/"

-- The part that a view's script builds, and the script.
local function rewritten(view)
  view:export("written.lua")
  local file <close> = assert(io.open("written.lua"))
  return dofile("written.lua"), file:read("a")
end

local function same_solid(found, expected)
  near({ found:volume(), found:area() }, { expected:volume(), expected:area() }, 1e-6)
  near(found:centroid(), expected:centroid(), 1e-6)
end

local function imported(part)
  part:export("handed_over.step")
  return mm.import("handed_over.step")
end

local function count(text, plain)
  return select(2, text:gsub(plain:gsub("%p", "%%%0"), ""))
end

test("a STEP file becomes a few lines, with its patterns, that need no file", function()
  for _, view in ipairs { "design", "manufacturing" } do
    local part, text = rewritten(mm.import(examples .. "motor_plate.step"):open(view))
    local holes = 12 * (4 * 3.3 ^ 2 + 11 ^ 2 + 6 * 2.25 ^ 2) + 4 * 6.5 * (5.5 ^ 2 - 3.3 ^ 2)
    near(part:volume(), 100 * 70 * 12 - math.pi * holes)
    equal(part:views()[1], view)
    equal(count(text, ":add("), 6)
    contains(text, '"grid_pattern"', '"circular_pattern"', "on = base.top")
    equal(text:find("mm.import"), nil)
    equal(text:sub(-12), "return part\n")
  end
end)

test("a size that features share is a variable, which changes them all", function()
  local part, design, base = check.block(100, 60, 10)
  for _, at in ipairs { { 12, 15 }, { 47, 41 }, { 83, 22 } } do
    design:add("through_hole", { diameter = 6.35, on = base.top, x = at[1], y = at[2] })
  end
  local built, text = rewritten(imported(part):open("design"))
  equal(count(text, "6.35"), 1)
  built:variable("hole_diameter", 8)
  near(built:volume(), 60000 - 3 * math.pi * 16 * 10)
end)

test("the script is in the file's coordinates, however the part lies", function()
  local part = mm.product("askew")
  local design = part:open("design")
  local axes = { x = { 2, 1, 2 }, z = { 1, 2, -2 } }
  local base = design:add("block", { length = 80, width = 50, height = 20, origin = { 100.5, -7, 3 }, axes = axes })
  design:add("pocket", { length = 30, width = 12, depth = 5, on = base.top, x = 25, y = 30 })
  local built, text = rewritten(imported(part):open("design"))
  same_solid(built, part)
  contains(text, "length = 80, width = 50, height = 20", "depth = 5")
end)

test("an upright block keeps the world's axes", function()
  local _, text = rewritten(imported((check.block(20, 30, 90))):open("manufacturing"))
  contains(text, '{ name = "base", length = 20, width = 30, height = 90 }')
end)

test("a number is never rounder than the solid", function()
  local part, design, base = check.block(100, 60, 10)
  design:add("through_hole", { diameter = 5, on = base.top, x = 20.000001, y = 30 })
  local _, text = rewritten(imported(part):open("design"))
  contains(text, "20.000001")
end)

test("every recognised feature is held where it is, and not there by chance", function()
  local part = mm.product("link")
  local design = part:open("design")
  local bar = design:add("extruded_base", { profile = mm.slot { length = 42, width = 20, angle = 90 }, height = 6 })
  design:add("blind_hole", { diameter = 4, depth = 3, on = bar.top })
  design:add("through_hole", { diameter = 3, on = bar.top, origin = { 2, 12, 6 } })
  local built = rewritten(imported(part):open("design"))
  same_solid(built, part)
  equal(next(built:open("design"):diagnose().under_constrained), nil)
end)

test("a profile has its corners' radii, and marks the sides that are used", function()
  local part = mm.product("angle")
  local design = part:open("design")
  local outline = { { 0, 0 }, { 60, 0 }, { 60, 8 }, { 30, 8, radius = 6 }, { 11, 45 }, { 0, 45 } }
  local bar = design:add("extruded_base", { profile = outline, height = 70 })
  design:add("blind_hole", { diameter = 5, depth = 3, on = bar.side_1, x = { bar.bottom, 20 }, y = { bar.side_7, 15 } })
  local only_profiles = mm.view { name = "only_profiles", library = { "extruded_base", "blind_hole" } }
  local built, text = rewritten(imported(part):open(only_profiles))
  same_solid(built, part)
  contains(text, "radius = 6", '"side_', "First load the library that defines only_profiles")
  equal(text:find("bulge"), nil)
end)

test("each example part is written as it was designed", function()
  for _, name in ipairs { "bell_crank", "cast_bracket", "enclosure", "keyed_shaft", "pipe_tee", "vee_pulley" } do
    local part = dofile(examples .. "parts/" .. name .. ".lua")
    local built = rewritten(part:open("design"))
    same_solid(built, part)
    for i, feature in ipairs(part:open("design"):features()) do
      local own = built:open("design"):features()[i]
      equal(own.name .. " " .. own.class, feature.name .. " " .. feature.class)
    end
    for variable, value in pairs(part:variables()) do
      part:variable(variable, value * 1.02)
      built:variable(variable, value * 1.02)
      same_solid(built, part)
    end
  end
end)

test("formulas, constraints, colours and data are kept", function()
  local part, design, base = check.block()
  local slot = design:add("through_slot", {
    name = "slot", width = 20, depth = 10, on = base.top, between = { base.front, base.back }, x = { base.left, 30, side = "left" },
  })
  local hole = design:add("blind_hole", {
    name = "hole", diameter = "depth / 2", depth = 12, on = base.top, x = 70, y = 30,
    colour = "#102030", data = { note = 'say "ream"\n', ["end"] = { 1, 2 } },
  })
  slot:set { depth = "hole.depth - 2" }
  design:add("protrusion", { name = "part", length = 30, width = 10, on = base.right, x = 30, flush = { front = base.bottom } })
  design:add("boss", { diameter = 4, height = 2, on = design:feature("part").top })
  design:constrain("distance", { hole.axis, slot.centre, value = 30, free = { "hole.x" } })
  design:constrain("range", { "slot.width", min = 6, max = 30 })
  local built = rewritten(design)
  local own = built:open("design")
  for _, view in ipairs { design, own } do
    view:feature("hole"):set { depth = 16 }
    view:feature("slot"):set { width = 26 }
  end
  same_solid(built, part)
  near({ own:feature("slot").depth, own:feature("hole").diameter, own:feature("hole").frame.origin[1] }, { 14, 8, 73 })
  equal(own:feature("hole").colour, "#102030")
  equal(own:feature("hole").data.note, 'say "ream"\n')
  equal(own:feature("hole").data["end"][2], 2)
  equal(#own:constraints(), 2)
end)

test("a pattern that has lost a copy or its original is written", function()
  for _, x in ipairs { 20, 60 } do
    local part, design, base = check.block()
    local bolt = design:add("through_hole", { diameter = 6, on = base.top, to = base.bottom, x = 20, y = 30 })
    design:add("linear_pattern", { name = "row", of = bolt, count = 4, spacing = 20 })
    design:add("blind_hole", { diameter = 2, depth = "row.spacing / 4", on = base.top, x = 50, y = 10 })
    for _, hole in ipairs(part:open("manufacturing"):features("through_hole")) do
      if math.abs(hole.frame.origin[1] - x) < 1e-6 then
        hole:set { diameter = 8 }
      end
    end
    near(rewritten(design):volume(), 40 * (6000 - math.pi * (3 * 9 + 16)) - 5 * math.pi)
  end
end)

test("a mirror of a list is written, though some copies fall on each other", function()
  local part, design, base = check.block(30, 20, 10)
  local notch = design:add("cut_cylinder", { diameter = 8, height = 10, origin = { 0, 0, 0 } })
  local half = design:add("mirror", { of = { base, notch }, origin = { 0, 0, 0 }, axis = { 1, 0, 0 } })
  design:add("mirror", { of = { base, notch, half }, origin = { 0, 0, 0 }, axis = { 0, 1, 0 } })
  near(rewritten(design):volume(), 24000 - 160 * math.pi)
  near(part:volume(), 24000 - 160 * math.pi)
end)

test("another product's solid is built by a function", function()
  local part, design = check.block()
  design:add("cut_part", { part = (check.block(10, 20, 30)), origin = { 5, 5, 20 } })
  near(rewritten(design):volume(), part:volume())
  near(part:volume(), 240000 - 10 * 20 * 20)
end)

test("a recognised feature that breaks a rule is written, and marked", function()
  local part, design, base = check.block()
  local fields = { diameter = 8, depth = 50, on = base.top, x = 50, y = 30 }
  check.refused("transmutation", function() design:add("blind_hole", fields) end)
  local hole = design:add("blind_hole", fields, { check = false })
  assert(#hole:violations() > 0)
  local built, text = rewritten(design)
  contains(text, "{ check = false }) -- transmutation")
  near(built:volume(), part:volume())
end)

test("more features than Lua has locals", function()
  local part, design, base = check.block(400, 400, 10)
  part:batch(function()
    for i = 0, 204 do
      local boss = design:add("boss", { diameter = 8, height = 3, on = base.top, x = 15 + i % 15 * 25, y = 15 + i // 15 * 25 })
      design:add("blind_hole", { diameter = 4, depth = 2, on = boss.top, around = boss.axis })
    end
  end)
  near(rewritten(design):volume(), 1600000 + 205 * math.pi * (48 - 8))
end)

test("a part that is not wholly explained starts from its file, and says what is left", function()
  local part = check.bracket()
  local drilling = mm.view { name = "drilling", library = { "stock", "step", "through_hole" } }
  local built, text = rewritten(imported(part):open(drilling))
  same_solid(built, part)
  contains(text, "handed_over.step", "12000 mm³ and 3 faces unexplained", "between { 20, 0, 30 } and { 40, 60, 40 }")
  local edited = assert(load((text:gsub("\n%-%- (drilling:feature%(\"through_hole_1\"%):set { diameter = )8", "\n%110"))))()
  near(edited:volume(), part:volume() - 60 * math.pi * (25 - 16))

  -- With no file to start from, the solid is written beside the script.
  built, text = rewritten(part:open(drilling))
  contains(text, "written.solid.step")
  same_solid(built, part)
end)

test("random parts are rebuilt from each view", function()
  for seed = 1, tonumber(os.getenv("MOONMILL_SEEDS")) or 6 do
    math.randomseed(seed)
    local part, design, base = check.block()
    for _ = 1, 8 do
      local class = designs.CLASSES[math.random(#designs.CLASSES)]
      pcall(design.add, design, class, designs.fields(class, base))
    end
    same_solid(rewritten(design), part)
    for _, name in ipairs { "design", "manufacturing" } do
      local view = imported(part):open(name)
      local built, text = rewritten(view)
      same_solid(built, part)
      equal(text:find("mm.import") == nil, view:consistent())
    end
  end
end)

check.done()
