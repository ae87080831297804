-- Going beyond a limit of docs/limits.md gives an error that names it.
local check = require "check"
local test, refused = check.test, check.refused

test("coordinates and lengths", function()
  local part, design, base = check.block()
  local function fails(kind, class, fields, ...)
    refused(kind, function() design:add(class, fields) end, ...)
  end
  fails("parameter", "add_box", { origin = { 0, -2e7, 0 } }, "origin = { 0, -20000000, 0 }", "limit of 10 km")
  fails("parameter", "add_box", { length = 2e7, origin = { 0, 0, 0 } }, "length", "limit of 10 km")
  fails("parameter", "add_box", { length = "base.length * 1e6", origin = { 0, 0, 0 } }, "limit of 10 km")
  fails("parameter", "add_box", { length = 1e-6, origin = { 0, 0, 0 } }, "at least 0.00001 mm")
  fails("parameter", "boss", { on = base.top, x = 2e7 }, "x = 20000000", "limit of 10 km")
  fails("parameter", "profile_pocket", { on = base.top, profile = { { 0, 0 }, { 2e7, 0 }, { 0, 5 } } }, "limit of 10 km")
  fails("dimension", "add_box", { length = 9e6, origin = { 9e6, 0, 0 } }, "limit of 10 km")
  fails("dimension", "add_cylinder", { height = 9e6, origin = { 0, 0, 9e6 } }, "limit of 10 km")
  local boss = design:add("boss", { on = base.top })
  fails("dimension", "linear_pattern", { of = boss, count = 3, spacing = 9e6 }, "limit of 10 km")
  refused("parameter", function() base:set { origin = { math.huge, 0, 0 } } end, "limit of 10 km")
  refused("parameter", function() design:constrain("distance", { base.left, boss.axis, value = 2e7 }) end, "10 km")
  refused("parameter", function() mm.assembly("far"):add(part, { origin = { 2e7, 0, 0 } }) end, "limit of 10 km")
  check.near(design:add("add_box", { origin = { 95, 0, 0 }, axis = { 0, 0, 1e9 } }).frame.z, { 0, 0, 1 })
end)

test("declarations", function()
  local function declare(param, length)
    mm.class {
      name = "bar", nature = "additive", params = { n = param },
      shape = function(p) return mm.box { x = { 0, length(p) }, y = { 0, 1 }, z = { 0, 1 } } end,
    }
  end
  local function one() return 1 end
  refused("parameter", function() declare(mm.length(2e7), one) end, "limit of 10 km")
  refused("parameter", function() declare(mm.count(200000), one) end, "at most 100000")
  refused("dimension", function() declare(mm.length(), function() return 2e7 end) end, "limit of 10 km")
  refused("script", function()
    declare(mm.length(), function(p)
      local sum = p.n
      for _ = 1, 200 do
        sum = sum + p.n
      end
      return sum
    end)
  end, "more than 250")
end)

test("formulas and data", function()
  local _, _, base = check.block()
  refused("parameter", function() base:set { height = ("width + "):rep(4001) .. "1" } end, "more than 4000")
  refused("parameter", function() base:set { height = ("("):rep(201) .. "1" .. (")"):rep(201) } end, "more than 200")
  local data = { depth = 1 }
  for _ = 2, 16 do
    data = { inner = data }
  end
  base:set { data = data }
  refused("parameter", function() base:set { data = { inner = data } } end, "nested more than 16 deep")
end)

check.done()
