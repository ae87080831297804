-- Files that a release saved must open whole in every later one. The samples are never written again.
local check = require "check"
local samples = arg[0]:gsub("[^/\\]*$", "") .. "../samples/"
local pi, near, equal = math.pi, check.near, check.equal

check.test("a product of format 1 opens whole, and can be edited", function()
  local part = mm.load(samples .. "format-1.json")
  local design = part:open("design")
  -- A plate, three holes, a triangular pad, a notch of the sample's own class and a cube of another product.
  local function volume(thickness, notch)
    return 100 * 60 * thickness - 3 * pi * 4 * thickness + 50 * 5 - notch ^ 3 + 1000
  end
  near(part:volume(), volume(20, 6))
  equal(design:feature("hole").data.thread, "M5")
  equal(design:feature("hole").colour, "#102030")
  equal(part:requests()[1].status, "pending")
  part:close("manufacturing")
  design:feature("notch"):set { size = 8 }
  part:variable("thickness", 15)
  near(part:volume(), volume(15, 8))
  check.refused("dimension", function() design:feature("hole"):set { diameter = 9 } end, "range_1")
end)

check.test("an assembly of format 1 opens whole, with its imported and edited part", function()
  local both = mm.load(samples .. "format-1-assembly.json")
  -- Twice a drilled plate, whose pocket its view does not explain, with a peg in the hole.
  local plate, peg = 60 * 40 * 20 - pi * 25 * 20 - 500, pi * 81 * 6 + pi * 25 * 15
  near(both:volume(), 2 * (plate + peg))
  near(both:component("second"):component("peg").frame.origin, { 115, 20, 27 })
  assert(both:valid())
  local drilling = both:component("first"):component("plate").part:open("drilling")
  near(drilling:unexplained().volume, 500)
  drilling:features("through_hole")[1]:set { diameter = 8 }
  near(both:volume(), 2 * (plate + pi * 9 * 20 + peg))
  equal(both:violations()[1].feature, "seat")
end)

check.test("a product of format 2 opens whole, and can be edited", function()
  local part = mm.load(samples .. "format-2.json")
  local design = part:open("design")
  -- A hollow block with two round corners, two drafted pads, and four countersunk holes of which one is deeper.
  local function volume(height, depth)
    local body = (120 * 80 - 2 * 25 * (1 - pi / 4)) * height - 100 * 60 * (height - 10)
    local pad, countersink = 5 / 3 * (400 + 200 + 100), pi * (2 + 1 / 3)
    return body + 2 * pad - 4 * countersink - pi * 4 * (3 * depth + 8)
  end
  near(part:volume(), volume(30, 6))
  assert(part:open("manufacturing"):consistent())
  equal(design:feature("pad").front.surface, "plane")
  part:variable("tall", 40)
  design:feature("hole"):set { depth = 5 }
  near(part:volume(), volume(40, 5))
end)

check.test("a class with a parameter that may be left out is not saved in format 1, which has none", function()
  local part, design, base = check.block()
  local function saved_format()
    part:save("saved.json")
    local file <close> = assert(io.open("saved.json"))
    return file:read("a"):match('"format": (%d+)')
  end
  equal(saved_format(), "1")
  design:add("blind_hole", { on = base.top, x = 20, y = 20 })
  equal(saved_format(), "2")
end)

check.done()
