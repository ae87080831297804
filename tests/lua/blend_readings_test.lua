-- Blends are suppressed before a part is read, and come back as features on its edges.
local check = require "check"
local test, equal, near, census = check.test, check.equal, check.near, check.census
local pi = math.pi

local imported = check.through_step

local function read(part, view, expected)
  local copy = imported(part)
  local found = copy:open(view)
  equal(census(found), expected)
  assert(found:consistent())
  return copy, found
end

local function corners(base)
  return { { base.left, base.front }, { base.left, base.back }, { base.right, base.front }, { base.right, base.back } }
end

-- What a ball leaves in a right-angled corner: its area, and how far its centroid is from either face.
local function spandrel(radius)
  return (1 - pi / 4) * radius ^ 2, radius * (10 - 3 * pi) / (12 - 3 * pi)
end

for _, scale in ipairs { 0.1, 1, 10 } do
  test("a plate with a window, four holes and a chamfer all round, at scale " .. scale, function()
    local part, design, base = check.block(120 * scale, 80 * scale, 10 * scale)
    design:add("round", { radius = 8 * scale, edges = corners(base) })
    local window = design:add("passage", {
      length = 50 * scale, width = 30 * scale, corner_radius = 5 * scale, on = base.top, to = base.bottom, x = 60 * scale, y = 40 * scale,
    })
    for _, at in ipairs { { 12, 12 }, { 108, 12 }, { 12, 68 }, { 108, 68 } } do
      design:add("through_hole", { diameter = 6 * scale, on = base.top, to = base.bottom, x = at[1] * scale, y = at[2] * scale })
    end
    design:add("chamfer", { size = scale, edges = { { base.top, base.left }, { base.top, window } } })
    local function volume(length, size)
      local area = length * 80 - 4 * spandrel(8) - (1500 - 4 * spandrel(5)) - 36 * pi
      -- Pappus: the outer chamfer's centroid runs inside its edge by as much as the window's runs outside.
      local edges = 2 * (length + 80) - (8 - 2 * pi) * 8 + 160 - (8 - 2 * pi) * 5
      return (area * 10 - edges * size ^ 2 / 2) * scale ^ 3
    end
    for view, body in pairs { manufacturing = "stock", design = "block" } do
      local rest = "chamfer 1, passage 1, round 1, "
      local copy, found = read(part, view, body == "block" and "block 1, " .. rest .. "through_hole 4" or rest .. "stock 1, through_hole 4")
      found:features("chamfer")[1]:set { size = 1.5 * scale }
      near(copy:volume(), volume(120, 1.5))
      found:features(body)[1]:set { length = 130 * scale }
      near(copy:volume(), volume(130, 1.5))
    end
  end)
end

test("the corner of a cutter is one feature with a radius, all round a floor", function()
  local part, design, base = check.block(100, 60, 20)
  local pocket = design:add("pocket", { length = 60, width = 30, depth = 10, corner_radius = 6, on = base.top, x = 50, y = 30 })
  design:add("fillet", { radius = 2, edges = pocket.floor })
  local copy, shop = read(part, "manufacturing", "pocket 1, stock 1, tool_corner 1")
  shop:features("tool_corner")[1]:set { radius = 3 }
  shop:features("pocket")[1]:set { depth = 12 }
  local area, inset = spandrel(3)
  near(copy:volume(), 120000 - 12 * (1800 - 4 * spandrel(6)) + area * (132 + 2 * pi * (6 - inset)))
end)

test("three fillets meet in a ball", function()
  local part, design, base = check.block(100, 60, 20)
  local pocket = design:add("pocket", { length = 60, width = 30, depth = 10, on = base.top, x = 50, y = 30 })
  design:add("fillet", { radius = 2, edges = pocket })
  local copy, shop = read(part, "manufacturing", "pocket 1, stock 1, tool_corner 1")
  shop:features("tool_corner")[1]:set { radius = 4 }
  near(copy:volume(), 120000 - 18000 + spandrel(4) * (2 * 52 + 2 * 22 + 4 * 6) + 4 * 64 * (1 - pi / 6))
end)

test("a fillet beside a rib is no hole", function()
  local part, design, base = check.block(90, 50, 10)
  local wall = design:add("protrusion", { length = 10, width = 50, height = 40, on = base.top, x = 5, y = 25 })
  design:add("protrusion", { length = 30, width = 6, height = 25, on = base.top, x = 25, y = 25 })
  design:add("fillet", { radius = 3, edges = { { base.top, wall.right } } })
  local shop = imported(part):open("manufacturing")
  assert(shop:consistent())
  equal(#shop:features("blind_hole") + #shop:features("through_hole"), 0)
  equal(#shop:features("tool_corner"), 1)
end)

test("a shoulder with a fillet keeps its step and its groove", function()
  local part = mm.product()
  local design = part:open("design")
  local bar = design:add("cylinder", { diameter = 25, height = 60 })
  local journal = design:add("boss", { diameter = 20, height = 30, on = bar.top, around = bar.axis })
  design:add("groove", { diameter = 19, width = 1.3, on = journal.side, x = { journal.top, 5 } })
  design:add("chamfer", { size = 1, second_size = 2, edge = { journal.top, journal.side } })
  design:add("fillet", { radius = 1, edge = { bar.top, journal.side } })
  local copy, lathe = read(part, "turning", "chamfer 1, groove 1, round_stock 1, tool_corner 1, turned_step 1")
  local chamfer = lathe:features("chamfer")[1]
  near({ chamfer.size, chamfer.second_size }, { 2, 1 })
  lathe:features("turned_step")[1]:set { diameter = 21 }
  local area, inset = spandrel(1)
  local plain = pi * (12.5 ^ 2 * 60 + 10.5 ^ 2 * 30 - (10.5 ^ 2 - 9.5 ^ 2) * 1.3)
  near(copy:volume(), plain + 2 * pi * (area * (10.5 + inset) - (10.5 - 1 / 3)))
end)

test("a hole may break through a round", function()
  local part, design, base = check.block(60, 40, 20)
  design:add("round", { radius = 8, edges = corners(base) })
  design:add("blind_hole", { diameter = 6, depth = 15, origin = { 6, 0, 10 }, axis = { 0, -1, 0 } })
  local copy, shop = read(part, "manufacturing", "blind_hole 1, round 1, stock 1")
  shop:features("round")[1]:set { radius = 2 }
  near(copy:volume(), 20 * (2400 - 4 * spandrel(2)) - 9 * pi * 15)
end)

test("a chamfer goes round a corner of its own size", function()
  local part, design, base = check.block(60, 40, 20)
  design:add("round", { radius = 3, edges = corners(base) })
  design:add("chamfer", { size = 3, edges = base.top })
  local copy, shop = read(part, "manufacturing", "chamfer 1, round 1, stock 1")
  shop:features("chamfer")[1]:set { size = 1 }
  near(copy:volume(), 20 * (2400 - 4 * spandrel(3)) - (176 + 2 * pi * (3 - 1 / 3)) / 2)
end)

test("a fillet that is a B-spline is proved too, and can be edited", function()
  local function tee(radius)
    local part = mm.product()
    local design = part:open("design")
    local pipe = design:add("cylinder", { diameter = 36, height = 60 })
    local branch = design:add("boss", { diameter = 14, height = 18, on = pipe.side, x = 30 })
    design:add("fillet", { radius = radius, edges = { { branch.side, pipe.side } } })
    return part
  end
  local copy = imported(tee(2))
  local found = copy:open("design")
  assert(found:consistent() and #found:features() == 3)
  found:features("fillet")[1]:set { radius = 3 }
  near(copy:volume(), tee(3):volume(), 1e-7)
end)

test("the sides of a hexagon are no chamfers, and the end of a lever is no round", function()
  local nut = mm.product()
  nut:open("design"):add("extruded_base", { profile = mm.polygon { sides = 6, across_flats = 17 }, height = 8 })
  read(nut, "design", "extruded_base 1")
  local lever = mm.product()
  lever:open("design"):add("extruded_base", { profile = { { 0, -10 }, { 50, -10, bulge = 1 }, { 50, 10 }, { 0, 10 } }, height = 8 })
  read(lever, "design", "extruded_base 1")
end)

test("a blend that is added in one view reaches the other as one feature", function()
  local part, design, base = check.block(100, 60, 20)
  local pocket = design:add("pocket", { length = 60, width = 30, depth = 10, corner_radius = 6, on = base.top, x = 50, y = 30 })
  local shop = part:open("manufacturing")
  local fillet = design:add("fillet", { radius = 2, edges = pocket.floor })
  equal(census(shop), "pocket 1, stock 1, tool_corner 1")
  equal(fillet:set { radius = 2.5 }.views.manufacturing.outcome, "propagated")
  near(shop:features("tool_corner")[1].radius, 2.5)
  shop:features("tool_corner")[1]:set { radius = 1 }
  near(fillet.radius, 1)
end)

test("a strategy lists the chains and decides", function()
  local part, design, base = check.block(100, 60, 20)
  design:add("round", { radius = 10, edges = corners(base) })
  design:add("chamfer", { size = 2, edges = base.top })
  local listed
  local function strategy(context)
    listed = {}
    local chains = {}
    for _, chain in ipairs(context:blends(context.library)) do
      -- The top face lies between two chamfers, and so could be one too.
      if chain.radius or chain.prominence < 1 then
        chains[#chains + 1] = chain
        listed[#listed + 1] = ("%s %d %s"):format(chain.class, chain.count, chain.path)
      end
    end
    -- The rounds lie under the chamfer, so only that can go yet.
    equal(#context:suppress(chains), 1)
    assert(not pcall(context.suppress, context, chains))
    context:run { "extruded_base" }
  end
  local found = part:open(mm.view { name = "outline", library = { "extruded_base", "round", "chamfer" }, strategy = strategy })
  equal(table.concat(listed, ", "), "chamfer 8 mixed" .. string.rep(", round 1 straight", 4))
  equal(census(found), "chamfer 1, extruded_base 1")
  assert(found:consistent())
end)

check.done()
