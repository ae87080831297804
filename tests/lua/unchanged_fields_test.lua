-- An edit changes the fields that it gives, and nothing else.
local check = require "check"
local test, near, equal = check.test, check.near, check.equal
local samples = arg[0]:gsub("[^/\\]*$", "") .. "../samples/"

local function axes(feature)
  local frame = feature.frame
  return { frame.x[1], frame.x[2], frame.x[3], frame.z[1], frame.z[2], frame.z[3] }
end

test("a recognised stock keeps its axes, on whichever face the cut is", function()
  for _, faces in ipairs {
    { "top", "left", "front" }, { "top", "right", "back" }, { "bottom", "left", "back" },
    { "front", "right", "top" }, { "left", "back", "bottom" }, { "back", "left", "bottom" },
  } do
    local part, design, base = check.block(80, 50, 24)
    design:add("blind_hole", {
      diameter = 5, depth = 6, on = base[faces[1]], x = { base[faces[2]], 13 }, y = { base[faces[3]], 9 },
    })
    local shop = part:open("manufacturing")
    local stock, hole = table.unpack(shop:features())
    local before, centre, mouth = axes(stock), part:centroid(), hole.frame.origin
    stock:set { name = "billet", colour = "#808890", data = { alloy = "6082" } }
    stock:set { length = 80 }
    near(part:centroid(), centre)
    stock:set { length = 80.5 }
    near(axes(stock), before)
    near(part:bounds().max, { 80.5, 50, 24 })
    near({ hole.frame.origin[2], hole.frame.origin[3] }, { mouth[2], mouth[3] })
    stock:set { length = 80 }
    near(part:centroid(), centre)
  end
end)

test("a recognised bar keeps its ends", function()
  for _, face in ipairs { "top", "bottom" } do
    local part = mm.product()
    local design = part:open("design")
    local bar = design:add("cylinder", { diameter = 30, height = 70 })
    design:add("turned_step", { diameter = 20, length = 15, on = bar[face], against = bar.side })
    local stock = part:open("turning"):features()[1]
    local centre = part:centroid()
    stock:set { diameter = 31 }
    stock:set { diameter = 30 }
    near(part:centroid(), centre)
  end
end)

test("a stock that was saved in format 1 with other axes than it has stays as it is", function()
  local part = mm.load(samples .. "format-1-stock.json")
  part:open("manufacturing"):features()[1]:set { height = 18 }
  near(part:volume(), 40 * (70 * 18 - 20 * 4))
  equal(part:contains { 5, 20, 17 }, false)
end)

test("an origin, an axis or a detachment leaves the turn and the other axes alone", function()
  local _, design, base = check.block()
  local pad = design:add("protrusion", { length = 20, width = 8, height = 4, angle = 30, on = base.top })
  local turned = { math.sqrt(3) / 2, 0.5, 0, 0, 0, 1 }
  pad:set { origin = { 40, 25, 40 } }
  near(axes(pad), turned)
  base:set { height = 50 }
  pad:set { on = false }
  near(axes(pad), turned)
  near(pad.frame.origin, { 40, 25, 50 })
  local box = design:add("add_box", { origin = { 0, 0, 0 }, axes = { x = { 0, 1, 0 }, z = { 0, 0, 1 } } })
  box:set { axis = { 0, 0, 1 } }
  near(axes(box), { 0, 1, 0, 0, 0, 1 })
end)

test("a chamfer that is given a length keeps the end that it starts from", function()
  local part, design, base = check.block()
  local chamfer = design:add("chamfer", { size = 2, edge = { base.top, base.front } })
  local start = chamfer.frame.origin
  chamfer:set { span = 100 }
  near(part:volume(), 240000 - 200)
  chamfer:set { span = 70 }
  near(chamfer.frame.origin, start)
  near(part:volume(), 240000 - 140)
end)

test("a feature that already breaks a rule can be renamed", function()
  local strict = false
  mm.class {
    name = "audited_hole", extends = "blind_hole",
    rules = { audit = function() return strict and "it is not approved" or nil end },
  }
  local _, design, base = check.block()
  local hole = design:add("audited_hole", { on = base.top })
  strict = true
  hole:set { name = "vent" }
  equal(hole:violations()[1].feature, "vent")
end)

check.done()
