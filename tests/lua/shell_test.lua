-- Hollowed parts, against cavities worked out by hand.
local check = require "check"
local test, near, equal, refused, pi = check.test, check.near, check.equal, check.refused, math.pi

-- The volume that a shell takes away.
local function cavity(part, thickness, open)
  local before = part:volume()
  local shell = part:open("design"):add("shell", { thickness = thickness, open = open })
  return before - part:volume(), shell
end

local function started(class, fields)
  local part = mm.product()
  local design = part:open("design")
  return part, design, design:add(class, fields)
end

test("a box is hollowed with one face open, with several, or with none", function()
  local part, _, base = check.block()
  local volume, shell = cavity(part, 2, { base.top })
  near(volume, 96 * 56 * 38)
  shell:set { open = { base.top, base.left, base.right } }
  near(part:volume(), 240000 - 100 * 56 * 38)
  shell:set { open = false, thickness = 3 }
  near(part:volume(), 240000 - 94 * 54 * 34)
  refused("dimension", function() shell:set { thickness = 21 } end, "no cavity")
  refused("parameter", function() shell:set { open = { base } } end, "a list of faces")
end)

test("it follows the model before it, carries features on its inner faces, and is saved", function()
  local part, design, base = check.block()
  local pit = design:add("pocket", { length = 20, width = 10, depth = 8, on = base.bottom })
  local _, shell = cavity(part, 2, base.top)
  design:add("boss", { diameter = 6, height = 10, on = shell.base_bottom, x = { base.left, 12 }, y = { base.front, 12 } })
  local function volume(length, depth)
    return length * 2400 - 200 * depth - (length - 4) * 56 * 38 + 24 * 14 * depth + 90 * pi
  end
  near(part:volume(), volume(100, 8))
  pit:set { depth = 12 }
  base:set { name = "body" }
  base:set { length = 120 }
  near(part:volume(), volume(120, 12))
  equal(shell.body_bottom.surface, "plane")
  local path = os.tmpname()
  part:save(path)
  local loaded = mm.load(path)
  os.remove(path)
  near(loaded:volume(), volume(120, 12))
  loaded:open("design"):feature("body"):set { length = 90 }
  near(loaded:volume(), volume(90, 12))
end)

test("concave edges and corners stay sharp", function()
  local ell = { { 0, 0 }, { 50, 0 }, { 50, 20 }, { 20, 20 }, { 20, 50 }, { 0, 50 } }
  local part, _, base = started("extruded_base", { profile = ell, height = 30 })
  near(cavity(part, 3, base.top), (44 * 14 + 30 * 14) * 27)
  -- A groove of 90 degrees moves down by the root of two.
  local notched = { { 0, 0 }, { 60, 0 }, { 60, 30 }, { 40, 30 }, { 30, 20 }, { 20, 30 }, { 0, 30 } }
  part = started("extruded_base", { profile = notched, height = 30 })
  near(cavity(part, 2), (56 * 26 - (8 + 2 * math.sqrt(2)) ^ 2) * 26)
end)

test("a boss is hollow if it is wide, and solid if it is thin; a hole gets a sleeve", function()
  local part, design, base = check.block()
  design:add("boss", { diameter = 20, height = 10, on = base.top, x = 20, y = 30 })
  design:add("boss", { diameter = 3, height = 10, on = base.top, x = 45, y = 30 })
  design:add("protrusion", { length = 4, width = 30, height = 10, on = base.top, x = 55, y = 30 })
  design:add("through_hole", { diameter = 6, on = base.top, x = 80, y = 30 })
  near(cavity(part, 2, base.bottom), 96 * 56 * 38 + 640 * pi - 25 * 38 * pi)
end)

test("a drill's point keeps its point, and a sleeve joins the wall that it is near", function()
  local part, design, base = check.block()
  design:add("pointed_hole", { diameter = 8, depth = 10, point_angle = 90, on = base.top, x = 50, y = 30 })
  design:add("through_hole", { diameter = 6, on = base.top, x = 5, y = 30 })
  local drill = 36 * pi * (14 + 2 * math.sqrt(2) - 6 - 2) + 72 * pi
  local sleeve = 25 * pi - (25 * math.acos(0.6) - 12)
  near(cavity(part, 2, base.bottom), 96 * 56 * 38 - drill - 38 * sleeve)
end)

test("rounds get smaller inside, and vanish if they are smaller than the wall", function()
  for _, radius in ipairs { 6, 2, 1 } do
    local part, design, base = check.block()
    design:add("round", { radius = radius, edges = base })
    local r = math.max(0, radius - 2)
    local a, b, c = 96 - 2 * r, 56 - 2 * r, 36 - 2 * r
    near(cavity(part, 2), a * b * c + 2 * r * (a * b + b * c + c * a) + pi * r ^ 2 * (a + b + c) + 4 / 3 * pi * r ^ 3)
  end
  local part, design, base = check.block()
  design:add("chamfer", { size = 1, edges = base.bottom })
  near(cavity(part, 3, base.top), 94 * 54 * 37)
end)

test("the wall goes on under a small round at the open face", function()
  for _, radius in ipairs { 1, 2 } do
    local part, design, base = check.block()
    design:add("round", { radius = radius, edges = base })
    near(cavity(part, 2, base.top), 96 * 56 * 38)
    part, design, base = started("cylinder", { diameter = 40, height = 20 })
    design:add("round", { radius = radius, edges = base })
    near(cavity(part, 2, base.top), 324 * 18 * pi)
  end
end)

test("a tray with rounded corners and a rounded floor has tori inside", function()
  local part, design, base = started("extruded_base", {
    profile = mm.rectangle { length = 80, width = 50, radius = 10 }, height = 20,
  })
  design:add("round", { radius = 5, edges = base.bottom })
  -- By Pappus: the spandrel of radius 3, carried round the outline at its centroid.
  local spandrel, inset = 9 * (1 - pi / 4), 3 * (10 - 3 * pi) / (12 - 3 * pi)
  near(cavity(part, 2, base.top), (76 * 46 - (4 - pi) * 64) * 18 - spandrel * (2 * 90 + 2 * pi * (8 - inset)))
end)

test("leaning walls reach the open face, whichever way they lean", function()
  for _, draft in ipairs { 15, -15 } do
    local slope, across = math.tan(math.rad(draft)), 2 / math.cos(math.rad(draft))
    local function frustum(half)
      local low, high = half - across - 2 * slope, half - across - 20 * slope
      return 18 * (low ^ 2 + low * high + high ^ 2) / 3
    end
    local part, _, base = started("add_prism", { profile = mm.circle { diameter = 40 }, height = 20, draft = draft })
    near(cavity(part, 2, base.top), pi * frustum(20))
    part, _, base = started("add_prism", { profile = mm.rectangle { length = 40, width = 40 }, height = 20, draft = draft })
    near(cavity(part, 2, base.top), 4 * frustum(20))
  end
end)

test("a ball, a ring, and a tee of two pipes", function()
  local part = started("revolved_base", { profile = { { 0, -10, bulge = 1 }, { 0, 10 } } })
  near(cavity(part, 1), 972 * pi)
  part = started("revolved_base", { profile = mm.circle { diameter = 10, at = { 20, 0 } } })
  near(cavity(part, 1), 640 * pi ^ 2)
  local design, pipe
  part, design, pipe = started("cylinder", { diameter = 40, height = 80 })
  local branch = design:add("boss", { diameter = 24, height = 20, on = pipe.side })
  -- The branch's bore, from the pipe's bore to its end, summed in strips.
  local strips = 0
  for i = 1, 2000 do
    local angle = pi * (i - 0.5) / 2000
    strips = strips + 2 * (10 * math.sin(angle)) ^ 2 * (40 - math.sqrt(324 - (10 * math.cos(angle)) ^ 2)) * pi / 2000
  end
  near(cavity(part, 2, { pipe.top, pipe.bottom, branch.top }), 324 * 80 * pi + strips, 1e-7)
end)

test("a wall that runs smoothly into an open face ends square", function()
  local part, _, base = started("extruded_base", { profile = mm.rectangle { length = 40, width = 30, radius = 6 }, height = 20 })
  near(cavity(part, 2, { base.side_2, base.top }), (36 * 26 - (4 - pi) * 16 + 28 * 2) * 18)
end)

test("another view edits a hollow part, and the design follows", function()
  local part, design, base = check.block()
  local _, shell = cavity(part, 2, base.top)
  local milled = part:open("manufacturing")
  shell:set { thickness = 3 }
  equal(milled:features("pocket")[1].length, 94)
  milled:features("pocket")[1]:set { depth = 30 }
  near(part:volume(), 240000 - 94 * 54 * 30)
  assert(design:consistent() and milled:consistent())
end)

test("another view's change to what stands in the cavity leaves the shell alone", function()
  local part, design, base = check.block()
  local _, shell = cavity(part, 2, base.top)
  local post = design:add("boss", { diameter = 8, height = 20, on = shell.base_bottom })
  design:add("tapped_hole", { size = "M3", depth = 10, on = post.top, around = post.axis })
  part:open("manufacturing"):features("blind_hole")[1]:set { diameter = 2 }
  near(part:volume(), 240000 - 96 * 56 * 38 + 310 * pi)
  assert(shell.class == "shell" and design:consistent())
end)

check.done()
