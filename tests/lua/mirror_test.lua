-- Mirrors, and patterns of several features.
local check = require "check"
local test, near, equal, refused, pi = check.test, check.near, check.equal, check.refused, math.pi

local function drilled_boss()
  local part, design, base = check.block()
  local boss = design:add("boss", { name = "boss", diameter = 10, height = 8, on = base.top, x = 15, y = 12 })
  local hole = design:add("blind_hole", { name = "hole", diameter = 4, depth = 12, on = boss.top, around = boss.axis })
  return part, design, base, boss, hole
end
local EACH = (200 - 48) * pi

test("a mirror image has the other hand, whatever the shape is made of", function()
  local hook = { { 0, 0 }, { 12, 0, arc = 9 }, { 12, 8 }, { 4, 3 } }
  local other = mm.product()
  other:open("design"):add("extruded_base", { profile = hook, height = 5 })
  for class, fields in pairs {
    add_prism = { profile = hook, height = 5, draft = 4 },
    profile_protrusion = { profile = hook, height = 5 },
    add_revolution = { profile = hook, sweep = 70 },
    add_box = { length = 12, width = 4, height = 5 },
    add_part = { part = other },
  } do
    local part, design, base = check.block()
    fields.origin = { 15, 20, 40 }
    local original = design:add(class, fields)
    design:add("mirror", { of = original, about = base.centre_x })
    near(part:volume(), 240000 + 2 * original:volume())
    near(part:centroid(), { 50 })
    assert(part:contains { 25, 22, 41 } and part:contains { 75, 22, 41 })
  end
end)

test("a mirror needs a plane", function()
  local _, design, _, boss = drilled_boss()
  refused("constraint", function() design:add("mirror", { of = boss }) end, "about")
  refused("constraint", function() design:add("mirror", { of = boss, about = boss.side }) end, "cylinder")
  refused("parameter", function() design:add("mirror", { of = { boss, 3 }, about = boss.top }) end, "of[2]")
end)

test("a list is copied in the model's order, and is edited, saved and removed as one", function()
  local part, design, base, boss, hole = drilled_boss()
  local row = design:add("linear_pattern", { name = "row", of = { hole, boss }, count = 3, spacing = 14 })
  near(part:volume(), 240000 + 3 * EACH)
  equal(row.of[2], hole)
  row:set { count = 5 }
  near(design:feature("row_hole").side_5.point, { 71, 12 })
  refused("parameter", function() design:feature("row_hole"):set { count = 2 } end, "set that of row")
  local image = design:add("mirror", { name = "image", of = row, about = base.centre_y })
  base:set { width = 70 }
  assert(part:contains { 74, 58, 45 } and not part:contains { 71, 58, 45 })
  local path = os.tmpname()
  part:save(path)
  local loaded = mm.load(path)
  os.remove(path)
  loaded:open("design"):feature("row"):set { count = 2 }
  near(loaded:volume(), 280000 + 4 * EACH)
  refused("reference", function() row:remove() end, "image")
  image:remove()
  row:set { of = boss }
  near(part:volume(), 280000 + EACH + 800 * pi)
  equal(#design:features(), 4)
end)

test("a quarter is mirrored twice, with its base and a hole in the mirror's plane", function()
  local part, design, base, boss, hole = drilled_boss()
  local middle = design:add("cut_cylinder", { diameter = 8, height = 40, origin = { 100, 30, 0 } })
  local half = design:add("mirror", { of = { base, boss, hole, middle }, about = base.right })
  near(part:volume(), 2 * (240000 + EACH) - 640 * pi)
  design:add("mirror", { of = { base, boss, hole, middle, half }, about = base.back })
  near(part:volume(), 4 * (240000 + EACH) - 1280 * pi)
end)

test("another view's edit keeps a mirror, or takes one image out of it", function()
  local part, design, base = check.block()
  local hole = design:add("blind_hole", { name = "hole", diameter = 6, depth = 10, on = base.top, x = 15, y = 12 })
  local pit = design:add("profile_pocket", {
    profile = { { 0, 0 }, { 16, 0, arc = 20 }, { 12, 12 }, { 0, 7 } }, depth = 5, on = base.top, x = 15, y = 30,
  })
  local image = design:add("mirror", { name = "image", of = { hole, pit }, about = base.centre_x })
  local milled = part:open("manufacturing")
  equal(#milled:features("stock")[1]:set { height = 44 }.views.design.lost, 0)
  assert(image.exists and design:consistent())
  for _, class in ipairs { "blind_hole", "profile_pocket" } do
    local far
    for _, feature in ipairs(milled:features(class)) do
      far = feature:bounds().min[1] > 50 and feature or far
    end
    local expected = part:volume() - far:volume() / far.depth
    local report = far:set { depth = far.depth + 1 }
    near(part:volume(), expected)
    equal(report.views.design.lost[1].kind, "pattern")
    assert(design:consistent() and hole.exists and pit.exists)
    equal(#design:features(class), 2)
    part:undo()
  end
end)

test("one hole of a mirrored row can be changed alone", function()
  local part, design, base = check.block()
  local hole = design:add("blind_hole", { diameter = 6, depth = 10, on = base.top, x = 10, y = 12 })
  local row = design:add("linear_pattern", { of = hole, count = 2, spacing = 15, angle = 30 })
  design:add("mirror", { of = row, about = base.centre_x })
  for _, own in ipairs(part:open("manufacturing"):features("blind_hole")) do
    own:set { depth = 12 }
    near(part:volume(), 240000 - 42 * 9 * pi)
    assert(design:consistent())
    part:undo()
  end
end)

check.done()
