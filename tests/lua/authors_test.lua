-- Classes as a library's author writes them: combined from solids, with no hints for recognition.

local check = require "check"

local library = arg[0]:match("^(.*)tests[/\\]lua") .. "examples/library/"
for name in ([[woodruff_keyseat keyhole_slot hex_nut_pocket splined_bore thread_undercut snap_hook sector_window
  vent_slots dogbone_pocket]]):gmatch("%S+") do
  dofile(library .. name .. ".lua")
end

-- The instances of a class that `manufacturing` finds, once it has that class, in the part's STEP file.
local function found(part, class, parent)
  part:export("part.step")
  local view = mm.import("part.step"):open(mm.view { name = "shop", extends = parent or "manufacturing", adds = { class } })
  assert(view:consistent(), tostring(view))
  return view:features(class), view
end

local function shaft(diameter, height)
  local part = mm.product()
  local design = part:open("design")
  return part, design, design:add("cylinder", { diameter = diameter, height = height })
end

check.test("faces that a union buries are not sought", function()
  local part, design, base = check.block(100, 60, 8)
  design:add("keyhole_slot", { head = 13, shank = 6, travel = 17, angle = 37, on = base.top, to = base.bottom, x = 40, y = 25 })
  local slots, view = found(part, "keyhole_slot")
  check.equal(check.census(view), "keyhole_slot 1, stock 1")
  check.near(check.params(slots[1], "head", "shank", "travel", "depth"), { 13, 6, 17, 8 }, 1e-6)
end)

check.test("floors of joined solids are one face, whatever their names", function()
  local part, design, base = check.block()
  design:add("dogbone_pocket", { length = 30, width = 20, depth = 5, tool = 4, on = base.top, x = 50, y = 30 })
  -- Three quarters of each relief lie outside the rectangle.
  check.near(part:volume(), 100 * 60 * 40 - 5 * (30 * 20 + 3 * math.pi * 2 ^ 2))
  check.equal(check.census(select(2, found(part, "dogbone_pocket"))), "dogbone_pocket 1, stock 1")
end)

check.test("faces of one name on different surfaces are numbered", function()
  local part, design, base = check.block(100, 60, 3)
  local vents = design:add("vent_slots", { count = 3, on = base.top, to = base.bottom, x = 50, y = 20 })
  check.near(math.abs(vents.side_1_3.point[2] - vents.side_1.point[2]), 2 * 7)
  local read = found(part, "vent_slots")
  check.equal(#read, 1)
  check.near(check.params(read[1], "count", "pitch"), { 3, 7 }, 1e-6)
end)

check.test("joined solids need no names of their own", function()
  mm.class {
    name = "double_counterbore", nature = "subtractive",
    params = { near = mm.length(4), far = mm.length(3), depth = mm.length { 24, derived = true }, x = mm.position(), y = mm.position() },
    shape = function(p)
      return mm.union(
        mm.cylinder { diameter = 12, z = { -p.near, 0 } },
        mm.cylinder { diameter = 6, z = { -p.depth, 0 } },
        mm.cylinder { diameter = 12, z = { -p.depth, p.far - p.depth } })
    end,
    attach = { on = "top", to = "bottom" },
    constraints = { "near + far < depth" },
    prefer = { "near >= far" },
  }
  local part, design, base = check.block()
  design:add("double_counterbore", { near = 7, far = 2, on = base.top, to = base.bottom, x = 50, y = 30 })
  check.near(check.params(found(part, "double_counterbore")[1], "near", "far", "depth"), { 7, 2, 40 }, 1e-6)
end)

check.test("every solid of an intersection gives faces, and a cylinder may be open", function()
  local part, design, bar = shaft(64, 120)
  local seat = design:add("woodruff_keyseat", { cutter = 28, width = 8, depth = 9, angle = 200, on = bar.side, x = 40 })
  assert(seat.faces.floor and seat.faces.outside)
  check.near(check.params(found(part, "woodruff_keyseat")[1], "cutter", "width", "depth", "diameter"), { 28, 8, 9, 64 }, 1e-6)
end)

check.test("a face may be attached and stay on the boundary", function()
  local part, design, bar = shaft(36, 90)
  local step = design:add("turned_step", { on = bar.top, against = bar.side, diameter = 20, length = 30 })
  local before = part:volume()
  design:add("thread_undercut", { width = 5, depth = 1, radius = 0.4, on = step.shoulder, against = step.side })
  -- It is a ring 1 deep, which is 5 wide at its mouth and 5 - 1 / tan 30 at its floor. The corners keep a little.
  local ring = 2 * math.pi * 9.5 * (5 - 0.5 / math.tan(math.pi / 6))
  check.near(before - part:volume(), ring, 0.02)
  local read = found(part, "thread_undercut", "turning")
  check.near(check.params(read[1], "width", "depth", "radius", "diameter"), { 5, 1, 0.4, 20 }, 1e-6)
end)

check.test("a taper is solved for, however far away its apex is", function()
  mm.class {
    name = "outer_taper", nature = "subtractive",
    params = { length = mm.length(20), tip = mm.length(14), diameter = mm.length { 24, derived = true } },
    shape = function(p)
      local r = p.diameter / 2
      return mm.revolve { profile = { { p.tip / 2, 0, "top" }, { r, 0, "outside" }, { r, -p.length, "taper" } } }
    end,
    attach = { on = "top", against = "outside" },
    constraints = { "tip < diameter" },
  }
  for _, sizes in ipairs { { 40, 18, 20 }, { 20, 14, 24 }, { 12, 10, 30 } } do
    local part, design, bar = shaft(sizes[3], 130)
    design:add("outer_taper", { length = sizes[1], tip = sizes[2], on = bar.top, against = bar.side })
    check.near(check.params(found(part, "outer_taper", "turning")[1], "length", "tip", "diameter"), sizes, 1e-6)
  end
end)

check.test("a wedge stands on the face under it", function()
  mm.class {
    name = "ramp", nature = "additive",
    params = { length = mm.length(8), height = mm.length(2), angle = mm.turn(), x = mm.position(), y = mm.position() },
    shape = function(p)
      return mm.prism { y = { 0, 5 }, profile = { { 0, 0, "bottom" }, { p.length, 0, "catch" }, { p.length, p.height, "slope" } } }
    end,
    attach = { on = "bottom" },
  }
  for angle = 10, 330, 80 do
    local part, design, base = check.block()
    design:add("ramp", { length = 7, height = 2.4, angle = angle, on = base.top, x = 50, y = 30 })
    check.near(check.params(found(part, "ramp", "design")[1], "length", "height"), { 7, 2.4 }, 1e-6)
  end
end)

check.test("a sweep is found all through its range, at any angle", function()
  for i, sweep in ipairs { 15, 90, 180, 185, 270, 325 } do
    local part, design, base = check.block(100, 60, 10)
    design:add("sector_window", { sweep = sweep, angle = 54 * i, on = base.top, to = base.bottom, x = 50, y = 30 })
    check.near(check.params(found(part, "sector_window")[1], "sweep", "inner", "band"), { sweep, 10, 9 }, 1e-6)
  end
end)

check.test("like faces are told apart by their proportions", function()
  mm.class {
    name = "hole_ring", nature = "subtractive",
    params = {
      count = mm.count { 5, min = 3, max = 9 }, radius = mm.length(14), depth = mm.length(6), x = mm.position(), y = mm.position(),
    },
    shape = function(p)
      local holes = {}
      for i = 1, p.count do
        holes[i] = mm.rotate(mm.move(mm.cylinder { diameter = 3, z = { -p.depth, 0 } }, { p.radius, 0, 0 }), "z", 360 * i / p.count)
      end
      return mm.union(holes)
    end,
    attach = { on = "top" },
    constraints = { "8 < radius" },
  }
  local part, design, base = check.block(150, 60, 20)
  for i, count in ipairs { 8, 5, 8 } do
    design:add("hole_ring", { count = count, radius = 12 + i, on = base.top, x = 45 * i - 15, y = 30 })
  end
  local rings, view = found(part, "hole_ring")
  check.equal(check.census(view), "hole_ring 3, stock 1")
  table.sort(rings, function(a, b) return a.radius < b.radius end)
  check.near({ rings[1].count, rings[2].count, rings[3].count, rings[3].radius }, { 8, 5, 8, 15 }, 1e-6)
end)

check.test("a class is found when holes cross it", function()
  local part, design, base = check.block(100, 60, 20)
  design:add("splined_bore", { splines = 8, angle = 11, on = base.top, to = base.bottom, x = 30, y = 30 })
  design:add("hex_nut_pocket", { angle = 20, on = base.top, to = base.bottom, x = 75, y = 30 })
  design:add("cut_cylinder", { diameter = 7, height = 100, origin = { 0, 30, 8 }, axis = { 1, 0, 0 } })
  check.equal(found(part, "splined_bore")[1].splines, 8)
  check.near(check.params(found(part, "hex_nut_pocket")[1], "diameter", "across", "recess"), { 5.5, 10, 4 }, 1e-6)
end)

local function place_of(view, name)
  for i, own in ipairs(view.library) do
    if own == name then
      return i
    end
  end
end

check.test("an added class goes before those that are more general", function()
  mm.class { name = "dowel_hole", extends = "blind_hole", params = { diameter = mm.length { min = 3, max = 12 } } }
  local view = mm.view { name = "dowels", extends = "manufacturing", adds = { "dowel_hole", "hex_nut_pocket", "pocket" } }
  check.equal(#view.library, #mm.view("manufacturing").library + 2)
  assert(place_of(view, "dowel_hole") < place_of(view, "blind_hole"))
  assert(place_of(view, "round_stock") < place_of(view, "hex_nut_pocket"))
  assert(place_of(view, "hex_nut_pocket") < place_of(view, "hexagonal_pocket"))
  local hooks = mm.view { name = "hooks", extends = "design", adds = { "snap_hook" } }
  assert(place_of(hooks, "snap_hook") < place_of(hooks, "protrusion"))
  check.refused("reference", function() mm.view { name = "typo", extends = "design", adds = { "snap_hok" } } end, "snap_hook")
end)

check.test("an added class joins an inherited list strategy", function()
  mm.view { name = "drilling", library = { "stock", "through_hole", "pocket" }, strategy = { "stock", "through_hole" } }
  local part, design, base = check.block(100, 60, 8)
  design:add("keyhole_slot", { on = base.top, to = base.bottom, x = 40, y = 25 })
  check.equal(#found(part, "keyhole_slot", "drilling"), 1)
end)

check.test("a library with no base says so", function()
  local view = check.block():open(mm.view { name = "baseless", library = { "through_hole" } })
  check.contains(view, "the library has no base class")
end)

check.done()
