local check = require "check"
local test, refused = check.test, check.refused

local part, design, base = check.block()
local function hole(fields)
  local all = { diameter = 8, on = base.top, to = base.bottom, x = { base.left, 20 }, y = { base.front, 20 } }
  for key, value in pairs(fields) do
    all[key] = value
  end
  return function() design:add("through_hole", all) end
end

test("a misspelt name gets the line and a suggestion", function()
  refused("parameter", hole { diamter = 8 }, "errors_test.lua:10:", "'diamter'", "did you mean 'diameter'?")
  refused("reference", function() return design:add("thru_hole", {}) end, "errors_test.lua:15:", "did you mean 'through_hole'?")
  refused("reference", function() return base.tpo end, "errors_test.lua:16:", "base", "did you mean 'top'?")
  refused("reference", function() part:open("manufactoring") end, "did you mean 'manufacturing'?")
  refused("reference", function() design:feature("bass") end, "did you mean 'base'?")
  refused("reference", function() design:features("blok") end, "did you mean 'block'?")
  refused("reference", function() part:volum() end, "did you mean 'volume'?")
  refused("reference", hole { diameter = "base.lenght / 9" }, "did you mean 'length'?")
  refused("parameter", function() base:set({ length = 9 }, { retyp = true }) end, "did you mean 'retype'?")
end)

test("a wrong type or value is named", function()
  refused("parameter", hole { diameter = -1 }, "through_hole_1.diameter = -1 must be positive")
  refused("parameter", hole { diameter = 0 / 0 }, "diameter", "finite")
  refused("parameter", hole { diameter = math.huge }, "diameter", "finite")
  refused("parameter", hole { x = { base.left, 0 / 0 } }, "x", "finite")
  refused("parameter", hole { diameter = {} }, "diameter", "give a number")
  refused("parameter", hole { diameter = "8 mm" }, "column 3")
  refused("parameter", hole { on = base }, "on cannot be a feature", "base.top")
  refused("parameter", hole { x = { 20, base.left } }, "{ face, distance }")
  refused("parameter", hole { name = "my hole" }, "cannot name a feature")
  refused("parameter", hole { name = "base" }, "already")
  refused("parameter", function() design.add("block") end, "colon")
  refused("parameter", function() base.length = 5 end, "feature:set { length")
end)

test("a placement that cannot hold is named", function()
  refused("constraint", function() design:add("pocket", {}) end, "under-constrained", "'on'")
  refused("constraint", hole { y = { base.right, 20 } }, "over-constrained", "x = base.left", "y = base.right")
  refused("constraint", hole { to = base.left }, "over-constrained", "to = base.left")
  local _, _, stranger = check.block()
  refused("reference", hole { on = stranger.top }, "not in this view")
end)

test("none of that changed the model", function()
  check.equal(#design:features(), 1)
  check.near(part:volume(), 240000)
end)

test("a removed feature says so", function()
  local pocket = design:add("pocket", { on = base.top })
  pocket:remove()
  refused("reference", function() return pocket.depth end, "pocket_1 no longer exists")
  check.equal(pocket.exists, false)
end)

test("a class's mistakes are found when it is defined", function()
  local function class(fields)
    local all = {
      name = "faulty", nature = "subtractive", params = { size = mm.length() },
      shape = function(p) return mm.box { x = { 0, p.size }, y = { 0, 5 }, z = { -5, 0 } } end,
    }
    for key, value in pairs(fields) do
      all[key] = value
    end
    return function() mm.class(all) end
  end
  refused("parameter", class { shap = 1 }, "did you mean 'shape'?")
  refused("reference", class { attach = { on = "tpo" } }, "did you mean 'top'?")
  refused("parameter", class { constraints = { "siz < 4" } }, "did you mean 'size'?")
  refused("parameter", class { params = { size = mm.length(), set = mm.length() } }, "reserved")
  refused("script", class { shape = function(p) return p.size > 3 end }, "cannot branch on", "mm.max")
  refused("script", class { shape = function(p) return math.sin(p.size) end }, "mm.sin")
  refused("script", class { shape = function(p) return p.sise end }, "did you mean 'size'?")
end)

check.test("a shape that asks whether a real parameter equals a number is refused where it does", function()
  local function build(body, size)
    local box = " return mm.box { x = { 0, p.size }, y = { 0, 1 }, z = { 0, 1 } } end"
    local shape = assert(load("return function(p) " .. body .. box, "=plate"))()
    local params = { size = mm.length { 5 }, ribs = mm.count { 2 } }
    local own = mm.product()
    local plate = mm.class { name = "plate", nature = "additive", params = params, shape = shape }
    local volume = own:open("design"):add(plate, { size = size }):volume()
    own:undo()
    return volume
  end
  for size, body in pairs {
    [1] = "if p.size == 1 then error('one') end",
    [2.5] = "if not (2.5 ~= p.size) then error('two') end",
    [1000] = "local size, ribs = p.size, p.ribs if ribs == 9 then error() elseif size == 1000 then error('many') end",
  } do
    check.refused("script", function() build(body, size) end, "plate:1", "size = " .. size, "mm.count")
  end
  for _, body in ipairs {
    "if p.ribs == 9 or p.size == nil then error() end",
    "local other = { size = 1 } if other.size == 0 then error() end",
    "local size = p.size size = 1 if size == 0 then error() end",
  } do
    check.near(build(body, 3), 3)
  end
end)

check.done()
