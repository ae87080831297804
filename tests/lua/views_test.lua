local check = require "check"
local test, near, equal, refused, census, pi = check.test, check.near, check.equal, check.refused, check.census, math.pi
local here = arg[0]:match("^(.*)[/\\]") or "."
dofile(here .. "/../../examples/small_shop.lua")

local VOLUME = 168000 - 1920 * pi

local function bracket(view)
  local part, design = check.bracket()
  return part, design, part:open(view or "manufacturing")
end

-- The cells agree, whatever the views believe.
local function agree(part)
  equal(#part:cells { consistent = false }, 0)
end

local function left_step(shop)
  for _, step in ipairs(shop:features("step")) do
    if step:bounds().min[1] < 0 then
      return step
    end
  end
end

test("B1: a parameter change is propagated, either way", function()
  local part, design, shop = bracket()
  local left, step, stock = design:feature("left"), left_step(shop), shop:features("stock")[1]
  local hole = shop:features("through_hole")[1]
  local origin = hole.frame.origin
  local report = left:set { height = 25 }.views.manufacturing
  equal(report.outcome, "propagated")
  equal(#report.added + #report.removed, 0)
  near({ stock.length, stock.width, stock.height }, { 105, 60, 40 })
  near(step:bounds().size, { 25, 60, 25 })
  near(hole.frame.origin, origin)
  equal(left:set { width = 20, y = 10 }.views.manufacturing.outcome, "propagated")
  near(step:bounds().size, { 25, 60, 20 })
  local upright = math.abs(step.floor.direction[3]) > 0.5
  equal(step:set { [upright and "depth" or "width"] = 28 }.views.design.outcome, "propagated")
  near({ left.width, left.y, left.height }, { 12, 6, 25 })
  equal(step:set { [upright and "width" or "depth"] = 27 }.views.design.outcome, "propagated")
  near({ left.height, design:feature("base").length }, { 27, 58 })
  agree(part)
end)

test("B2: a constraint in another view reopens it", function()
  local part, design, shop = bracket("small_shop")
  local milled, hole = shop:features("milled_slot")[1], shop:features("drilled_hole")[1]
  hole:set { colour = "#123456" }
  equal(design:feature("slot"):set { width = 6 }.views.small_shop.outcome, "propagated")
  local report = design:feature("slot"):set { width = 4 }.views.small_shop
  equal(report.outcome .. " " .. table.concat(report.removed) .. " " .. table.concat(report.added), "reopened milled_slot_1 sawn_slot_1")
  equal(census(shop), "drilled_hole 2, sawn_slot 1, step 2, stock 1")
  equal(hole.colour, "#123456")
  refused("reference", function() return milled.width end, "milled_slot_1 no longer exists")
  agree(part)
end)

test("B3: a change of topology reopens", function()
  local part, design, shop = bracket()
  equal(design:feature("left"):set { y = 20 }.views.manufacturing.outcome, "reopened")
  equal(census(shop), "step 3, stock 1, through_hole 2, through_slot 1")
  agree(part)
end)

test("B4: an added feature reopens, and undo brings the old features back", function()
  local part, design, shop = bracket()
  local steps, slot = shop:features("step"), shop:features("through_slot")[1]
  design:add("add_box", { origin = { 0, 25, 0 }, length = 60, width = 10, height = 40 })
  equal(part:report().views.manufacturing.outcome, "reopened")
  equal(census(shop), "blind_hole 4, blind_slot 2, step 2, stock 1")
  assert(steps[1].exists and steps[2].exists and not slot.exists)
  agree(part)
  part:undo()
  equal(slot.width, 20)
end)

test("B5: removing first gives one T-slot", function()
  mm.view { name = "t_shop", library = { "stock", "step", "t_slot", "through_slot", "through_hole" } }
  local part, design, shop = bracket("t_shop")
  design:add("cut_box", { origin = { 15, 0, 24 }, length = 30, width = 60, height = 6 })
  equal(census(shop), "step 2, stock 1, t_slot 1, through_hole 2")
  agree(part)
end)

test("links join faces on the boundary", function()
  local _, design, shop = bracket()
  local found
  for _, link in ipairs(design:links()) do
    assert(link.from:on_boundary() and link.to:on_boundary())
    found = link.from == design:feature("left").top and link or found
  end
  assert(found.to.feature == shop:features("stock")[1] and not found.opposed)
end)

test("a link never overwrites a formula", function()
  local part, design, shop = bracket()
  design:feature("slot"):set { width = "base.length / 3" }
  equal(part:report().views.manufacturing.outcome, "unchanged")
  local report = shop:features("through_slot")[1]:set { width = 24 }.views.design
  equal(report.outcome, "reopened")
  check.contains(report.reason, "formula")
  equal(design:features("through_slot")[1].width, 24)
  agree(part)
end)

test("a hole added by the machinist appears in the design, which keeps its features", function()
  local part, design, shop = bracket()
  local stock, left = shop:features("stock")[1], design:feature("left")
  local hole = shop:add("through_hole", { diameter = 5, origin = { -10, 30, 0 }, axis = { 0, 0, -1 }, depth = 15 })
  equal(census(design), "block 1, protrusion 2, through_hole 3, through_slot 1")
  near(part:volume(), VOLUME - pi * 6.25 * 15)
  equal(tostring(left.datums.on), "base.left")
  hole:remove()
  equal(census(design), "block 1, protrusion 2, through_hole 2, through_slot 1")
  assert(stock.exists)
  agree(part)
end)

test("the stock is refitted when the part grows and shrinks", function()
  local part, design, shop = bracket()
  local stock = shop:features("stock")[1]
  local pad = design:add("protrusion", { length = 60, width = 60, height = 10, on = design:feature("base").bottom })
  near({ stock.length, stock.width, stock.height }, { 100, 60, 50 })
  pad:remove()
  near({ stock.length, stock.width, stock.height }, { 100, 60, 40 })
  equal(census(shop), "step 2, stock 1, through_hole 2, through_slot 1")
  agree(part)
end)

test("a view that was opened empty follows from the first feature", function()
  local part = mm.product()
  local design, shop = part:open("design"), part:open("manufacturing")
  local base = design:add("block", { length = 50, width = 40, height = 30 })
  local pocket = design:add("pocket", { on = base.top })
  equal(census(shop), "pocket 1, stock 1")
  local found = shop:features("pocket")[1]
  equal(found:set { angle = found.angle + 10, length = 20 }.views.design.outcome, "propagated")
  near({ pocket.angle, pocket.length, pocket.corner_radius }, { 10, 20, 0 })
  base:remove { dependants = "remove" }
  equal(census(shop), "")
end)

test("permissions bind once a second view is open, down to parameters", function()
  local part, _, shop = bracket("small_shop")
  local slot = shop:features("milled_slot")[1]
  slot:set { width = 22 }
  refused("permission", function() slot:set { depth = 8 } end, "milled_slot_1.depth")
  refused("permission", function() slot:remove() end)
  refused("permission", function() shop:add("step", {}) end)
  part:close("design")
  slot:set { depth = 8 }
  near(part:volume(), VOLUME + 12000 - 22 * 8 * 60)
end)

test("a request is accepted or rejected by a view that may", function()
  local part, design, shop = bracket("small_shop")
  local slot = shop:features("milled_slot")[1]
  local request = shop:request { set = slot, fields = { depth = 8 }, reason = "a short tool" }
  equal(request.status .. " " .. slot.depth, "pending 10")
  refused("permission", function() shop:accept(request) end)
  equal(design:accept(request).views.design.outcome, "propagated")
  equal(request.status .. " " .. design:feature("slot").depth, "accepted 8")
  local removal = shop:request { remove = slot }
  local milling = part:open("manufacturing")
  refused("permission", function() milling:accept(removal) end, "manufacturing may not remove")
  design:reject(removal, "it is needed")
  equal(removal.status .. ": " .. removal.answer, "rejected: it is needed")
  assert(slot.exists)
end)

test("a view of lower priority is a conflict, and can be discarded", function()
  local part, design, shop = bracket("small_shop")
  local slot = design:feature("slot")
  refused("conflict", function() slot:set { width = 1 } end,
    "small_shop cannot explain 600 mm³", "{ 29.5, 0, 30 }", "sawn_slot", "discard = true")
  near(part:volume(), VOLUME)
  equal(slot:set({ width = 1 }, { discard = true }).views.small_shop.outcome, "discarded")
  equal(table.concat(part:views()), "design")
  refused("reference", function() shop:features() end, "closed or discarded")
  equal(part:open("small_shop"):consistent(), false)
  near(shop:unexplained().volume, 600)
  -- What was unexplained before is no reason to fail now.
  equal(design:feature("left"):set { y = 20 }.views.small_shop.outcome, "reopened")
  slot:set { width = 8 }
  assert(shop:consistent())
end)

test("a view of higher priority blocks the edit", function()
  mm.view { name = "customer", extends = "small_shop", priority = 20 }
  local part, design = bracket("customer")
  refused("blocked", function() design:feature("slot"):set({ width = 1 }, { discard = true }) end, "customer", "cancelled")
  near(part:volume(), VOLUME)
end)

test("removal criteria are Lua", function()
  local asked = {}
  mm.view {
    name = "keeper", library = { "stock", "step", "t_slot", "through_slot", "through_hole", "cut_box" },
    removal = { function(feature, contact)
      asked[feature.class] = contact.adjacent
      return false
    end },
  }
  local _, design, shop = bracket("keeper")
  design:add("cut_box", { origin = { 15, 0, 24 }, length = 30, width = 60, height = 6 })
  assert(asked.through_slot and shop:consistent())
  equal(#shop:features("through_slot"), 1)
end)

test("a view's data gives a process plan", function()
  local _, _, shop = bracket("small_shop")
  local hole = shop:features("drilled_hole")[1]
  equal(hole.data.tool, "drill 8")
  near(hole.data.minutes, pi * 16 * 60 / 4000)
end)

test("a turned part in three views", function()
  local part = mm.product("shaft")
  local design = part:open("design")
  local body = design:add("cylinder", { diameter = 40, height = 50 })
  local pin = design:add("boss", { diameter = 20, height = 30, on = body.top })
  design:add("groove", { diameter = 32, width = 4, on = body.side, x = { body.bottom, 20 } })
  design:add("through_hole", { diameter = 8, on = pin.top, to = body.bottom })
  local lathe = part:open("turning")
  equal(census(lathe), "bore 1, groove 1, round_stock 1, turned_step 1")
  equal(pin:set { diameter = 24, height = 35 }.views.turning.outcome, "propagated")
  near({ lathe:features("round_stock")[1].height, lathe:features("turned_step")[1].diameter }, { 85, 24 })
  lathe:features("groove")[1]:set { width = 6 }
  near(design:features("groove")[1].width, 6)
  agree(part)
  design:add("blind_hole", { diameter = 4, depth = 5, on = body.bottom, x = { body.axis, 12 }, y = { body.axis, 0 } })
  equal(census(lathe), "bore 1, groove 1, round_stock 1, turned_step 1")
  near(lathe:unexplained().volume, 20 * pi)
  part:undo()
  agree(part)
end)

test("the turning view follows a shoulder with a fillet", function()
  local part = mm.product("flange")
  local design = part:open("design")
  local disc = design:add("cylinder", { diameter = 100, height = 12 })
  local hub = design:add("boss", { diameter = 50, height = 30, on = disc.top })
  design:add("through_hole", { diameter = 25, on = hub.top, to = disc.bottom })
  local lathe = part:open("turning")
  design:add("fillet", { radius = 3, edge = { hub.side, disc.top } })
  equal(census(lathe), "bore 1, round_stock 1, tool_corner 1, turned_step 1")
  hub:set { diameter = 48 }
  local groove = design:add("ring_groove", { diameter = 70, inner_diameter = 60, depth = 2, on = disc.bottom })
  equal(#lathe:features("face_groove"), 1)
  agree(part)
  groove:set { x = { disc.axis, 5 } }
  equal(#lathe:features("face_groove"), 0)
  near(lathe:unexplained().volume, pi * (35 ^ 2 - 30 ^ 2) * 2)
  part:undo()
  mm.view { name = "lathe_only", extends = "turning", later_operations = false }
  part:open("lathe_only")
  refused("conflict", function() groove:set { x = { disc.axis, 5 } } end, "lathe_only")
  agree(part)
end)

mm.view { name = "drilling", library = { "stock", "through_hole" } }

local function imported(part)
  local path = os.tmpname()
  part:export(path .. ".step")
  local copy = mm.import(path .. ".step")
  os.remove(path)
  os.remove(path .. ".step")
  return copy
end

test("an imported part is edited through its recognised features", function()
  local part = imported(check.bracket())
  local shop, design = part:open("manufacturing"), part:open("design")
  equal(shop:features("through_hole")[1]:set { diameter = 10 }.views.design.outcome, "propagated")
  equal(shop:features("through_slot")[1]:set { width = 24 }.views.design.outcome, "propagated")
  near(part:volume(), VOLUME - pi * 9 * 60 - 2400)
  assert(shop:consistent() and design:consistent())
  agree(part)
end)

test("what a view cannot explain stays in the product while the rest is edited", function()
  local part = imported(check.bracket())
  local shop = part:open("drilling")
  local hole = shop:features("through_hole")[1]
  equal(shop:consistent(), false)
  hole:set { diameter = 6 }
  near(part:volume(), VOLUME + pi * 7 * 60)
  local path = os.tmpname()
  part:save(path)
  part = mm.load(path)
  os.remove(path)
  hole = part:open("drilling"):feature(hole.name)
  hole:set { diameter = 8 }
  near(part:volume(), VOLUME)
  hole:remove()
  near(part:volume(), VOLUME + pi * 16 * 60)
  near(part:open("drilling"):unexplained().volume, 72000)
end)

check.done()
