local check = require "check"

local params = check.params

local function open(part, name, census)
  local view = part:open(name)
  check.equal(check.census(view), census)
  check.equal(view:consistent(), true)
  return view
end

local through_step = check.through_step

local function shop(name, library, strategy)
  return mm.view { name = name, library = library, strategy = strategy }
end

check.test("the bracket is a stock, two steps, a slot and two holes", function()
  local view = open(check.bracket(), "manufacturing", "step 2, stock 1, through_hole 2, through_slot 1")
  check.near(params(view:features("stock")[1], "length", "width", "height"), { 100, 60, 40 })
  check.near(params(view:features("step")[2], "width", "depth", "length"), { 25, 20, 60 })
  check.near(params(view:features("through_slot")[1], "width", "depth", "x"), { 20, 10, 50 })
  check.near(params(view:features("through_hole")[1], "diameter", "x", "y"), { 8, 35, 15 })
end)

check.test("the bracket's design is found in its manufacturing view and in a file", function()
  local part = check.bracket()
  part:open("manufacturing")
  part:close("design")
  for _, product in ipairs { part, through_step(part) } do
    local view = open(product, "design", "block 1, protrusion 2, through_hole 2, through_slot 1")
    check.near(params(view:features("block")[1], "length", "width", "height"), { 60, 60, 40 })
    check.near(params(view:features("protrusion")[1], "length", "width", "height"), { 60, 15, 20 })
  end
end)

check.test("B3: a raised protrusion has a third step under it", function()
  local part, design = check.bracket()
  design:feature("left"):set { y = 20 }
  open(part, "manufacturing", "step 3, stock 1, through_hole 2, through_slot 1")
end)

check.test("B4: a wall makes the slot and the holes blind", function()
  local part, design = check.bracket()
  design:add("add_box", { origin = { 0, 25, 0 }, length = 60, width = 10, height = 40 })
  local view = open(part, "manufacturing", "blind_hole 4, blind_slot 2, step 2, stock 1")
  check.near(params(view:features("blind_slot")[1], "width", "depth", "length"), { 20, 10, 25 })
end)

check.test("B5: an undercut slot is one T-slot where there is a class for it", function()
  local part, design = check.bracket()
  design:add("cut_box", { origin = { 15, 0, 24 }, length = 30, width = 60, height = 6 })
  local view = shop("with_t_slots", { "stock", "step", "t_slot", "through_slot", "through_hole" })
  view = open(part, view, "step 2, stock 1, t_slot 1, through_hole 2")
  check.near(params(view:features("t_slot")[1], "width", "depth", "head_width", "head_height"), { 20, 16, 30, 6 })
  open(part, shop("without_t_slots", { "stock", "passage", "step", "through_slot", "through_hole" }),
    "passage 1, step 2, stock 1, through_hole 2, through_slot 1")
  open(part, "manufacturing", "step 2, stock 1, t_slot 1, through_hole 2")
end)

mm.class {
  name = "test_dovetail",
  nature = "subtractive",
  params = {
    width = mm.length(10),
    depth = mm.length(6),
    flare = mm.angle { 25, min = 1, max = 80 },
    length = mm.length { 40, derived = true },
    x = mm.position(),
  },
  shape = function(p)
    local neck, foot = p.width / 2, p.width / 2 + p.depth * mm.tan(p.flare)
    local corners = { { -neck, 0, "left" }, { -foot, -p.depth, "floor" }, { foot, -p.depth, "right" }, { neck, 0, "top" } }
    return mm.prism { profile = corners, y = { 0, p.length } }
  end,
  attach = { on = "top", between = { "front", "back" } },
}

local ASKEW = { origin = { 7, -30, 12 }, axis = { 0.3, -0.5, 0.8 } }

for name, place in pairs { upright = {}, askew = ASKEW } do
  check.test("a class with no recognition code is found, crossed by a hole, " .. name, function()
    local part = mm.product("dovetail")
    local design = part:open("design")
    local base = design:add("block", { length = 100, width = 60, height = 40, origin = place.origin, axis = place.axis })
    design:add("test_dovetail", {
      width = 17, depth = 11, flare = 38, on = base.top, between = { base.front, base.back }, x = { base.left, 40 },
    })
    design:add("through_hole", {
      diameter = 14, on = base.left, to = base.right, x = { base.front, 22 }, y = { base.bottom, 31 },
    })
    for _, product in ipairs { part, through_step(part) } do
      local view = shop("dovetails", { "stock", "through_slot", "test_dovetail", "through_hole" })
      view = open(product, view, "stock 1, test_dovetail 1, through_hole 1")
      check.near(params(view:features("test_dovetail")[1], "width", "depth", "flare", "length"), { 17, 11, 38, 60 })
      check.near(params(view:features("through_hole")[1], "diameter", "depth"), { 14, 100 })
    end
  end)
end

check.test("R4: a bore cut in two by a slot or a larger hole is one bore", function()
  local part, design, base = check.block()
  design:add("through_hole", {
    diameter = 8, on = base.left, to = base.right, x = { base.front, 30 }, y = { base.bottom, 25 },
  })
  design:add("through_slot", {
    width = 10, depth = 30, on = base.top, between = { base.front, base.back }, x = { base.left, 25 },
  })
  design:add("through_hole", { diameter = 20, on = base.top, to = base.bottom, x = { base.left, 70 }, y = { base.front, 30 } })
  local view = open(part, "manufacturing", "stock 1, through_hole 2, through_slot 1")
  check.near(params(view:features("through_hole")[2], "diameter", "depth"), { 8, 100 })
end)

check.test("R5: a bore with two flats is unexplained, never a plain hole", function()
  local part, design = check.block()
  design:add("cut_cylinder", { origin = { 50, 30, 0 }, axis = { 0, 0, 1 }, diameter = 20, height = 40 })
  for _, y in ipairs { 15, 38 } do
    design:add("add_box", { origin = { 35, y, 0 }, length = 30, width = 7, height = 40 })
  end
  local view = part:open(shop("drilling", { "stock", "through_hole", "blind_hole" }))
  check.equal(check.census(view), "stock 1")
  -- A disc of radius 10, less two segments 8 from its centre.
  local area = 100 * math.pi - 2 * (100 * math.acos(0.8) - 8 * 6)
  check.near(view:unexplained().volume, 40 * area, 1e-6)
  check.equal(#view:unexplained().faces, 4)
  check.contains(view:trace { class = "through_hole" }, "trespass", "would take the product's material")
end)

check.test("a feature starts on the face that it is in, whatever the order of classes", function()
  local part, design, base = check.block()
  local hole = design:add("blind_hole", { diameter = 40, depth = 10, on = base.top, x = { base.left, 50 }, y = { base.front, 30 } })
  design:add("pocket", { length = 12, width = 8, depth = 5, on = hole.floor, x = { base.left, 50 }, y = { base.front, 30 } })
  local view = open(part, "manufacturing", "blind_hole 1, pocket 1, stock 1")
  check.near(params(view:features()[3], "length", "width", "depth"), { 12, 8, 5 })
end)

check.test("a fillet is put back after the pocket that it lies in", function()
  local part, design, base = check.block()
  local pocket = design:add("pocket", { length = 40, width = 30, depth = 10, on = base.top, x = { base.left, 50 }, y = { base.front, 30 } })
  design:add("fillet", { radius = 3, edge = { pocket.floor, pocket.left } })
  local view = open(part, shop("blended", { "stock", "pocket", "fillet" }), "fillet 1, pocket 1, stock 1")
  check.near(view:features()[3].radius, 3)
end)

check.test("every bundled class that cuts is found in its own shape", function()
  for _, class in ipairs(mm.view("manufacturing").library) do
    local part, design, base = check.block(120, 80, 50)
    local choices = {
      { on = base.top, against = base.left, between = { base.front, base.back } },
      { on = base.top, against = base.left, from = base.front },
      { on = base.top, between = { base.front, base.back }, x = { base.left, 50 } },
      { on = base.top, from = base.front, x = { base.left, 50 } },
      { on = base.top, to = base.bottom, x = { base.left, 50 }, y = { base.front, 30 } },
      { on = base.top, x = { base.left, 50 }, y = { base.front, 30 } },
      { edge = { base.top, base.front } },
    }
    for _, fields in ipairs(choices) do
      if #design:features() == 1 and pcall(design.add, design, class, fields) then
        local census = { class .. " 1", "stock 1" }
        table.sort(census)
        open(part, "manufacturing", table.concat(census, ", "))
      end
    end
  end
end)

check.test("a strategy ranks, accepts and rolls back", function()
  local view = shop("choosy", { "stock", "step", "through_slot", "through_hole" }, function(context)
    context:start("stock")
    check.equal(#context:faces(), 9)
    check.equal(#context:cells(), 5)
    local start, holes = context:checkpoint(), context:candidates("through_hole")
    check.near({ #holes, holes[1].params.diameter, holes[1].volume }, { 2, 8, 16 * math.pi * 60 })
    check.equal(context:accept(holes[1]).class, "through_hole")
    check.equal(context:accept(holes[1]), nil)
    check.equal(#context:faces(), 8)
    context:rollback(start)
    check.equal(#context:faces(), 9)
    check.equal(context:trace { face = holes[2]:faces()[1] }[1].verdict, "valid")
    check.equal(context:run { "through_slot", "step", "through_hole" }, true)
  end)
  check.equal(open(check.bracket(), view, "step 2, stock 1, through_hole 2, through_slot 1"):features()[2].class, "through_slot")
end)

check.test("a strategy that makes no progress is stopped", function()
  local view = shop("idle", { "stock", "through_hole" }, function(context)
    context:start("stock")
    while not context:consistent() do
      context:run("through_hole")
    end
  end)
  local part = check.bracket()
  check.refused("script", function() part:open(view) end, "makes no progress")
end)

check.test("a trace names the limit that a candidate breaks", function()
  mm.class { name = "test_wide_slot", extends = "through_slot", params = { width = mm.length { 30, min = 25 } } }
  local view = check.bracket():open(shop("wide", { "stock", "step", "test_wide_slot", "through_hole" }))
  local first = view:trace { face = view:unexplained().faces[1] }[1]
  check.equal(first.verdict, "limits")
  check.contains(first.reason, "width = 20 must be at least 25")
end)

-- A block with boxes and cylinders added and cut on a coarse grid, so that many faces are flush.
local function random_design(seed)
  math.randomseed(seed)
  local part, design = check.block()
  local function grid(low, high)
    return 5 * math.random(low // 5, high // 5)
  end
  for _ = 1, 6 do
    local origin, kind = { grid(-10, 90), grid(-10, 50), grid(-10, 35) }, math.random(10)
    if kind <= 7 then
      local size = { origin = origin, length = grid(10, 50), width = grid(10, 40), height = grid(10, 30) }
      design:add(kind <= 3 and "add_box" or "cut_box", size)
    else
      local axis = ({ { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } })[math.random(3)]
      local class = kind == 10 and "add_cylinder" or "cut_cylinder"
      design:add(class, { origin = origin, axis = axis, diameter = 2 * math.random(3, 9), height = grid(10, 60) })
    end
  end
  return part
end

check.test("a random design's manufacturing view is consistent with it", function()
  local failed = {}
  for seed = 1, tonumber(arg[2]) or 12 do
    if not random_design(seed):open("manufacturing"):consistent() then
      failed[#failed + 1] = seed
    end
  end
  check.equal(table.concat(failed, " "), "")
end)

check.done()
