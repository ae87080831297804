-- What a view keeps, loses and reports when it follows an edit in another.
local check, realistic = require "check", require "realistic"
local test, near, equal, refused, census, pi = check.test, check.near, check.equal, check.refused, check.census, math.pi

local function lost(report, view)
  local words = {}
  for i, loss in ipairs(report.views[view or "design"].lost) do
    words[i] = table.concat({ loss.kind, loss.feature, loss.parameter or loss.copy }, " ")
  end
  table.sort(words)
  return table.concat(words, ", ")
end

local function hole_at(view, x, y)
  for _, feature in ipairs(view:features()) do
    local origin = feature.frame.origin
    if feature.class:find("hole") and math.abs(origin[1] - x) + math.abs(origin[2] - y) < 1e-6 then
      return feature
    end
  end
end

local function reloaded(part)
  local path = os.tmpname()
  part:save(path)
  local loaded = mm.load(path)
  os.remove(path)
  return loaded
end

-- A plate 100 x 60 x 10 with four holes, at x = 20, 40, 60 and 80.
local function flange(view)
  local part = mm.product("flange")
  local design = part:open(view or "design")
  part:variable("size", 6)
  local base = design:add("block", { name = "base", length = 100, width = 60, height = 10 })
  local bolt = design:add("through_hole", {
    name = "bolt", diameter = "size", on = base.top, to = base.bottom, x = { base.left, 20 }, y = { base.front, 30 },
  })
  design:add("linear_pattern", { name = "bolts", of = bolt, count = 4, spacing = "base.length / 5" })
  return part, design, part:open("manufacturing")
end

local function drilled(...)
  local volume = 60000
  for _, diameter in ipairs { ... } do
    volume = volume - pi * diameter ^ 2 / 4 * 10
  end
  return volume
end

test("a formula that is contradicted becomes its value, and the others stay", function()
  local part, design, shop = flange()
  local report = shop:features("stock")[1]:set { length = 104 }
  equal(lost(report), "formula bolts spacing")
  check.contains(report, 'bolts.spacing = "base.length / 5"')
  equal(census(design), "block 1, linear_pattern 1, through_hole 1")
  near({ design:feature("base").length, design:feature("bolts").spacing }, { 104, 20 })
  equal(design:feature("bolt").formulas.diameter, "size")
  part:undo()
  equal(lost(shop:features("stock")[1]:set { height = 12 }), "")
end)

test("a copy that is edited leaves its pattern, and comes back", function()
  local part, design, shop = flange()
  local chamfer = design:add("chamfer", { size = 1, edge = { design:feature("base").top, design:feature("bolts").side_3 } })
  local volume = part:volume()
  local hole = hole_at(shop, 60, 30)
  local report = hole:set { diameter = 7 }
  equal(lost(report), "pattern bolts bolts_3")
  equal(#report.views.design.removed, 0)
  assert(chamfer.exists and chamfer.datums.edge[2].feature == design:feature("bolts_3"))
  near(reloaded(part):volume(), part:volume())
  refused("reference", function() design:add("chamfer",
    { edge = { design:feature("base").bottom, design:feature("bolts").side_3 } }) end, "left the pattern")
  hole:set { diameter = 6 }
  equal(census(design), "block 1, chamfer 1, linear_pattern 1, through_hole 1")
  near(part:volume(), volume)
end)

test("the other copies go on following the pattern", function()
  local part, design, shop = flange()
  hole_at(shop, 60, 30):set { diameter = 8 }
  check.contains(design, "without 3")
  part:variable("size", 5)
  near(part:volume(), drilled(5, 5, 8, 5))
  design:feature("bolts"):set { count = 3 }
  near(part:volume(), drilled(5, 5, 8))
end)

test("the original that is edited keeps its name, and the copies keep its formula", function()
  local part, design, shop = flange()
  local hole = hole_at(shop, 20, 30)
  equal(lost(hole:set { diameter = 8 }), "formula bolt diameter, pattern bolts bolt")
  near(design:feature("bolt").diameter, 8)
  local loaded = reloaded(part)
  loaded:variable("size", 5)
  near(loaded:volume(), drilled(8, 5, 5, 5))
  hole:set { diameter = 6 }
  equal(census(design), "block 1, linear_pattern 1, through_hole 1")
  part:variable("size", 5)
  near(part:volume(), drilled(5, 5, 5, 5))
end)

test("a copy or the original can be removed, and drilled again", function()
  for _, x in ipairs { 20, 40, 80 } do
    local part, design, shop = flange()
    local stock = shop:features("stock")[1]
    check.contains(lost(hole_at(shop, x, 30):remove()), "pattern bolts")
    near(part:volume(), drilled(6, 6, 6))
    assert(design:feature("bolts").formulas.spacing)
    shop:add("through_hole", { diameter = 6, on = stock.top, to = stock.bottom, x = { stock.left, x }, y = { stock.front, 30 } })
    equal(census(design), "block 1, linear_pattern 1, through_hole 1")
    near(part:volume(), drilled(6, 6, 6, 6))
  end
end)

test("all the copies can be changed together", function()
  for _, x in ipairs { 20, 60 } do
    local part, design, shop = flange()
    local report = hole_at(shop, x, 30):set({ diameter = 8 }, { all_copies = true })
    equal(lost(report), "formula bolt diameter")
    check.contains(report.views.design.reason, "the formula bolt.diameter")
    near(part:volume(), drilled(8, 8, 8, 8))
    near(hole_at(shop, 80, 30).diameter, 8)
    equal(census(design), "block 1, linear_pattern 1, through_hole 1")
    part:undo()
    near(part:volume(), drilled(6, 6, 6, 6))
  end
end)

test("holes that are all changed alike stay a pattern", function()
  local part, design, shop = flange()
  local report = part:batch(function()
    for i, x in ipairs { 20, 40, 60, 80 } do
      hole_at(shop, x, 30):set { diameter = 7, x = 19 * i }
    end
  end)
  equal(lost(report), "formula bolt diameter, formula bolts spacing")
  near({ design:feature("bolt").x, design:feature("bolts").spacing }, { 19, 19 })
end)

test("one hole of a pattern of a pattern changes alone", function()
  for _, at in ipairs { { 20, 30 }, { 60, 30 }, { 20, 45 }, { 60, 45 } } do
    local part, design, shop = flange()
    design:add("linear_pattern", { name = "rows", of = design:feature("bolts"), count = 2, spacing = 15, angle = 90 })
    local hole = hole_at(shop, at[1], at[2])
    equal(#hole:set { diameter = 8 }.views.design.removed, 0)
    near(part:volume(), drilled(6, 6, 6, 6, 6, 6, 6, 8))
    equal(#part:cells { consistent = false }, 0)
    near(reloaded(part):volume(), part:volume())
    hole:set { diameter = 6 }
    equal(census(design), "block 1, linear_pattern 2, through_hole 1")
  end
end)

test("a blend on several edges follows as one, or lets one of them go", function()
  local part, design, base = check.block(100, 60, 10)
  local edges = { { base.left, base.front }, { base.right, base.front }, { base.right, base.back } }
  local corners = design:add("round", { name = "corners", radius = 5, edges = edges })
  -- Without a strategy of its own, a view reads each edge by itself.
  local shop = part:open(mm.view { name = "edge_by_edge", library = { "stock", "round" } })
  local rounds = shop:features("round")
  local function volume(height, ...)
    local area = 6000
    for _, radius in ipairs { ... } do
      area = area - (1 - pi / 4) * radius ^ 2
    end
    return area * height
  end
  equal(shop:features("stock")[1]:set { height = 12 }.views.design.outcome, "propagated")
  equal(lost(rounds[2]:set { radius = 4 }), "attachment corners edges")
  near({ part:volume(), corners.radius }, { volume(12, 5, 4, 5), 5 })
  equal(#rounds[2]:set { radius = 5 }.views.design.removed, 0)
  equal(census(design), "block 1, round 1")
  part:batch(function()
    for _, round in ipairs(rounds) do
      round:set { radius = 7 }
    end
  end)
  near({ part:volume(), corners.radius }, { volume(12, 7, 7, 7), 7 })
  equal(census(design), "block 1, round 1")
end)

test("a script can refuse losses, and a view can protect itself from them", function()
  local part, _, shop = flange()
  refused("loss", function() hole_at(shop, 60, 30):set({ diameter = 8 }, { lose = false }) end, "copy 3 of bolts", "all_copies = true")
  near(part:volume(), drilled(6, 6, 6, 6))
  mm.view { name = "strict", extends = "design", protects = { "patterns" } }
  part, _, shop = flange("strict")
  refused("blocked", function() hole_at(shop, 60, 30):set { diameter = 8 } end, "protects its patterns", "all_copies = true")
  hole_at(shop, 60, 30):set({ diameter = 8 }, { all_copies = true })
  near(part:volume(), drilled(8, 8, 8, 8))
  mm.view { name = "stricter", extends = "design", protects = { "formulas" } }
  _, _, shop = flange("stricter")
  refused("blocked", function() shop:features("stock")[1]:set { length = 104 } end, "bolts.spacing")
end)

test("an attachment that is contradicted is reported", function()
  local part, design, base = check.block()
  local hub = design:add("boss", { name = "hub", diameter = 30, height = 10, on = base.top })
  local bore = design:add("through_hole", { name = "bore", diameter = 8, on = hub.top, to = base.bottom, around = hub.axis })
  local hole = part:open("manufacturing"):features("through_hole")[1]
  equal(lost(hole:set { x = hole.x + 2 }), "attachment bore around")
  equal(tostring(bore.datums.on), "hub.top")
  hub:set { height = 12 }
  near({ bore.depth, bore.frame.origin[1] }, { 52, 52 })
end)

test("a constraint is protected by its view's priority", function()
  local part, design = check.bracket()
  local shop = part:open("manufacturing")
  local slot, milled = design:feature("slot"), shop:features("through_slot")[1]
  design:constrain("range", { "slot.width", max = 22, name = "fit" })
  milled:set { width = 21 }
  refused("blocked", function() milled:set { width = 24 } end, "constraint fit")
  design:constrain("distance", { slot.floor, design:feature("base").bottom, value = 30, name = "web" })
  refused("blocked", function() milled:set { depth = 12 } end, "constraint web")
  shop:constrain("range", { milled.name .. ".width", min = 18, name = "cutter" })
  refused("conflict", function() slot:set { width = 16 } end, "constraint cutter", "discard = true")
  refused("conflict", function() slot:remove { dependants = "remove" } end, "constraint cutter")
  equal(#design:constraints() + #shop:constraints(), 3)
  equal(slot:set({ width = 16 }, { discard = true }).views.manufacturing.outcome, "discarded")
end)

test("a variable that two views read costs neither its formula", function()
  local part, design, shop = flange()
  local stock = shop:features("stock")[1]
  local hole = shop:add("blind_hole", { diameter = "size / 2", depth = 4, on = stock.top, x = { stock.left, 10 }, y = { stock.front, 10 } })
  part:variable("size", 8)
  near(part:volume(), drilled(8, 8, 8, 8) - pi * 4 * 4)
  assert(hole.formulas.diameter and design:feature("bolt").formulas.diameter)
end)

test("a choice and a count are carried to a user's class", function()
  mm.class {
    name = "socket", nature = "subtractive",
    params = { size = mm.choice { "small", "large" }, sides = mm.count { 6, min = 3, max = 8 }, depth = mm.length(5),
      x = mm.position(), y = mm.position() },
    shape = function(p)
      local corners, radius = {}, p.size == "small" and 5 or 8
      for i = 1, p.sides do
        corners[i] = { radius * math.cos(2 * pi * i / p.sides), radius * math.sin(2 * pi * i / p.sides) }
      end
      return mm.prism { profile = corners, z = { -p.depth, 0 }, names = { bottom = "floor" } }
    end,
    attach = { on = "top" },
  }
  local part, design, base = check.block()
  local socket = design:add("socket", { name = "drive", on = base.top, x = { base.left, 30 }, y = { base.front, 30 },
    data = { torque = 4 } })
  local found = part:open(mm.view { name = "broaching", library = { "stock", "socket" } }):features("socket")[1]
  check.contains(found:set { size = "large" }, "drive.size = large (was small)")
  found:set { sides = 4 }
  equal(socket.size .. socket.sides .. socket.data.torque, "large44")
  near(part:volume(), 240000 - 128 * 5)
  socket:set { sides = 3 }
  equal(found.sides, 3)
end)

test("a side of a designer's profile follows a machinist's step", function()
  local part = mm.product()
  local design = part:open("design")
  local outline = { { 0, 0 }, { 60, 0 }, { 60, 20, "ledge" }, { 25, 20 }, { 25, 40 }, { 0, 40 } }
  local base = design:add("extruded_base", { profile = outline, height = 80 })
  local step = part:open("manufacturing"):features("step")[1]
  equal(step:set { depth = step.depth + 2, width = step.width + 2 }.views.design.outcome, "propagated")
  near(base.ledge.point[2], 18)
  near(part:volume(), (60 * 40 - 37 * 22) * 80)
end)

test("a hole that the machinist adds leaves the features that it crosses alone", function()
  for seed = 1, 4 do
    math.randomseed(seed)
    local part, design = realistic.housing()
    local shop = part:open("manufacturing")
    local before, stock = { design = check.census(design), shop = check.census(shop) }, shop:features("stock")[1]
    local size = part:bounds().size
    local hole = shop:add("through_hole", { diameter = 2.6, origin = { 0, 33.3, 20.2 }, axis = { -1, 0, 0 },
      depth = size[1] }, { retype = true })
    equal(lost(part:report()) .. #part:report().views.design.removed, "0")
    hole:remove()
    equal(census(design) .. census(shop), before.design .. before.shop)
    assert(stock.exists)
  end
end)

test("a feature that changes class keeps the name and data that it was given", function()
  local part, design, base = check.block(100, 60, 20)
  local hole = design:add("blind_hole", { diameter = 8, depth = 15, on = base.top })
  local drilled_hole = part:open("manufacturing"):features("blind_hole")[1]
  drilled_hole:set { name = "op20", data = { tool = "T3" } }
  hole:set({ depth = 25 }, { retype = true })
  equal(drilled_hole.name .. drilled_hole.class .. drilled_hole.data.tool, "op20through_holeT3")
end)

test("the recognised chamfers round a slot's rim go with the face that they are on", function()
  local part, design, base = check.block(60, 30, 10)
  local slot = design:add("obround_pocket", { length = 30, width = 8, depth = 4, on = base.top })
  design:add("chamfer", { size = 1, edges = { { base.top, slot } } })
  local volume = part:volume()
  local stock = part:open("manufacturing"):features("stock")[1]
  equal(#stock:set { height = 10.5 }.views.design.added, 0)
  near(part:volume(), volume + 60 * 30 * 0.5)
  stock:set { height = 10 }
  near(part:volume(), volume)
end)

test("a radial hole stays open when the bar grows", function()
  local part = mm.product()
  local design = part:open("design")
  design:add("cylinder", { diameter = 30, height = 60 })
  design:add("cut_cylinder", { diameter = 6, height = 50, origin = { -25, 0, 30 }, axis = { 1, 0, 0 } })
  local shop = part:open("manufacturing")
  equal(shop:features()[1]:set { diameter = 32 }.views.design.outcome, "propagated")
  equal(#part:brep():merged():faces(), 4)
end)

local function keyed_shaft(key)
  local part = mm.product()
  local design = part:open("design")
  local body = design:add("cylinder", { name = "body", diameter = 40, height = 50 })
  design:add("boss", { name = "seat", diameter = 24, height = 40, on = body.top, around = body.axis })
  local lathe = part:open("turning")
  design:add(key or "obround_pocket", { length = 24, width = 8, depth = 10, origin = { 18, 0, 70 },
    axes = { x = { 0, 0, 1 }, z = { 1, 0, 0 } } })
  design:add("cut_cylinder", { diameter = 6, height = 60, origin = { 0, -30, 20 }, axis = { 0, 1, 0 } })
  return part, design, lathe
end

test("turning leaves a keyway and a cross hole to a later operation", function()
  local part, design, lathe = keyed_shaft()
  local step = lathe:features("turned_step")[1]
  equal(census(lathe), "round_stock 1, turned_step 1")
  near(lathe:unexplained().volume, pi * (400 * 50 + 144 * 40) - part:volume(), 1e-7)
  design:feature("seat"):set { diameter = 25 }
  near(step.diameter, 25)
  for _, feature in ipairs { design:features()[4], design:features()[3] } do
    feature:remove()
  end
  assert(lathe:consistent())
end)

test("what turning leaves to a later operation stays open when it turns less away", function()
  for _, alone in ipairs { false, true } do
    for name, turned in pairs { seat = "turned_step", body = "round_stock" } do
      for _, by in ipairs { 1, -1 } do
        local part, design, lathe = keyed_shaft(alone and "pocket")
        local diameter = design:feature(name).diameter + by
        design:feature(name):set { diameter = diameter }
        local volume, faces = part:volume(), #part:brep():merged():faces()
        part:undo()
        if alone then
          part:close("design")
        end
        lathe:features(turned)[1]:set { diameter = diameter }
        near({ part:volume(), #part:brep():merged():faces() }, { volume, faces }, 1e-7)
        assert(alone or #design:features() == 4)
      end
    end
  end
end)

test("every bundled view follows what another may add", function()
  local additions = {
    manufacturing = function(view, class)
      local bar = view:features()[1]
      view:add(class, { on = bar.top, x = { bar.side, 14 }, y = { bar.side, 0 } })
    end,
    turning = function(view, class)
      local bar = view:features()[1]
      view:add(class, class == "groove" and { diameter = 50, on = bar.side, x = { bar.top, 20 } } or { on = bar.top,
        to = bar.bottom, around = bar.axis })
    end,
  }
  local classes = {
    manufacturing = { "through_hole", "blind_hole", "counterbored_hole", "countersunk_hole", "pointed_hole" },
    turning = { "groove", "bore" },
  }
  for name, add in pairs(additions) do
    for _, class in ipairs(classes[name]) do
      local part = mm.product()
      local design = part:open("design")
      design:add("cylinder", { diameter = 60, height = 40 })
      for _, other in ipairs { "manufacturing", "turning", "mfcad", "mfcadpp" } do
        part:open(other)
      end
      add(part:open(name), class)
      equal(#design:features(), 2)
      equal(design:features()[2].class, class == "bore" and "through_hole" or class)
      assert(part:open("manufacturing"):consistent())
    end
  end
  for _, name in ipairs { "mfcad", "mfcadpp" } do
    local part, design = check.block()
    local shop, view = part:open("manufacturing"), part:open(name)
    local stock = shop:features()[1]
    shop:add("countersunk_hole", { on = stock.top, to = stock.bottom, x = { stock.left, 20 }, y = { stock.front, 20 } })
    stock = view:features()[1]
    view:add("triangular_pocket", { on = stock.top, x = { stock.left, 70 }, y = { stock.front, 30 } })
    equal(census(design), "block 1, countersunk_hole 1, triangular_pocket 1")
  end
end)

test("a refusal blames what was set, and its advice works", function()
  local _, design, base = check.block(90, 50, 30)
  local pocket = design:add("pocket", { name = "recess", length = 14, width = 14, depth = 6, on = base.top,
    x = { base.left, 45 }, y = { base.front, 25 } })
  local err = refused("transmutation", function() pocket:set { y = 5 } end, "recess.y = 5 breaks through base.front", "keep y above 7")
  equal(err.violations[1].parameter, "y")
  refused("transmutation", function() base:set { height = 5 } end, "with base.height = 5, recess breaks through",
    "keep base.height above 6")
  pocket:set { corner_radius = 5 }
  equal(refused("dimension", function() pocket:set { width = 8 } end, "recess.width = 8").violations[1].parameter, "width")

  -- A view with no passages cannot retype, so that is not advised.
  local part = check.block(90, 50, 30)
  part:open("design"):add("pocket", { depth = 6, on = part:open("design"):features()[1].top })
  local milled = part:open(mm.view { name = "pockets_only", library = { "stock", "pocket" } }):features("pocket")[1]
  err = refused("transmutation", function() milled:set { depth = 35 } end, "keep depth below 30")
  assert(not tostring(err):find("retype"))
end)

test("a connection stays on a feature that follows an edit", function()
  local part, design, shop = flange()
  local pin = mm.product("pin")
  local shank = pin:open("design"):add("cylinder", { diameter = 6, height = 30 })
  local assembly = mm.assembly("pinned")
  local plate, peg = assembly:add(part), assembly:add(pin)
  assembly:connect("plane_contact", { face = { plate, design:feature("base").top }, on = { peg, shank.bottom } })
  shop:features("stock")[1]:set { length = 104, height = 12 }
  near(peg.frame.origin[3], 12)
end)

test("a connection goes with a copy that leaves its pattern", function()
  local part, design, base = check.block()
  local seat = design:add("blind_hole", { diameter = 8, depth = 10, on = base.top, x = { base.left, 20 }, y = { base.front, 30 } })
  local seats = design:add("linear_pattern", { of = seat, count = 3, spacing = 20 })
  local pin = mm.product("pin")
  local shank = pin:open("design"):add("cylinder", { diameter = 6, height = 30 })
  local assembly = mm.assembly("pinned")
  local plate, peg = assembly:add(part), assembly:add(pin)
  assembly:connect("plane_contact", { face = { plate, seats.floor_3 }, on = { peg, shank.bottom } })
  hole_at(part:open("manufacturing"), 60, 30):set { depth = 14 }
  near(peg.frame.origin[3], 26)
end)

check.done()
