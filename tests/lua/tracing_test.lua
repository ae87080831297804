-- A shape function that looks at the value of a real parameter gets the right shape or an error.
local check = require "check"
local test, near, refused = check.test, check.near, check.refused

local count = 0

-- A block of a x b that is 2 high if `condition` holds of its parameters, and otherwise 7.
local function declare(condition)
  count = count + 1
  return mm.class {
    name = "lump_" .. count, nature = "additive", params = { a = mm.length(4), b = mm.length(5) },
    shape = function(p) return mm.box { x = { 0, p.a }, y = { 0, p.b }, z = { 0, condition(p) and 2 or 7 } } end,
  }
end

local function add(class, a, b)
  return mm.product():open("design"):add(class, { a = a, b = b })
end

local function equals(a, b)
  return a == b
end

test("every form of comparison is refused for the values at which it matters", function()
  for _, condition in ipairs {
    function(p) return p.a == 3 end,
    function(p) return not (3.0 ~= p.b) end, -- luacheck: ignore 581
    function(p) return p.a == p.b end,
    function(p) return equals(p.a + 1, 4) end,
    function(p) return rawequal(p.a, p.b) end,
    function(p) return ({ [3] = true })[p.a] end,
    function(p) return ({ [p.a] = true })[p.b] end,
    function(p) return tostring(p.a) == tostring(p.b) end,
    function(p) return ("%s"):format(p.a):find("^3") end,
    function(p) return math.type(p.a) and p.a < 4 end,
    function(p) return type(p.a) == "number" and p.a < 4 end,
    function(p) return tonumber(p.a) == 3 end,
    function(p) return math.tointeger(p.a) == 3 end,
    function(p) return select(2, pcall(function() return p.a < 4 end)) == true end,
  } do
    local class = declare(condition)
    refused("script", function() add(class, 3, 3) end, "class " .. class.name, ".a = 3", "mm.count")
    near(add(class, 6, 8):volume(), 6 * 8 * 7)
  end
end)

test("an order, or a format for numbers, is refused at once", function()
  refused("script", function() declare(function(p) return p.a < p.b end) end, "cannot branch")
  refused("script", function() declare(function(p) return ("%g"):format(p.a) == "3" end) end, "mm.count")
end)

test("edits, formulas, batches and drags are checked as additions are", function()
  local part = mm.product()
  part:variable("side", 6)
  local lump = part:open("design"):add(declare(function(p) return p.a == p.b end), { a = "side", b = 8 })
  refused("script", function() lump:set { b = 6 } end, "compares")
  refused("script", function() part:variable("side", 8) end, "compares")
  refused("script", function() part:batch(function() lump:set { a = 8 } end) end, "compares")
  local drag = lump:drag("b")
  drag:to(6)
  refused("script", function() drag:apply() end, "compares")
  near(part:volume(), 6 * 8 * 7)
end)

test("a new definition that compares is refused if an instance would be wrong", function()
  local lump = add(declare(function() return false end), 3, 3)
  count = count - 1
  refused("script", function() declare(function(p) return p.a == p.b end) end, "stays as it was")
  near(lump:volume(), 63)
end)

test("references are held to the same, and an error of the function is passed on", function()
  local marked = mm.class {
    name = "marked", extends = declare(function() return false end).name,
    references = function(p) return { mark = mm.point { 0, 0, p.a == 3 and 1 or 2 } } end,
  }
  refused("script", function() add(marked, 3, 4) end, "class marked")
  local fussy = declare(function(p) return p.a == 3 and error("three is unlucky") end)
  refused("script", function() add(fussy, 3, 4) end, "three is unlucky")
end)

test("a comparison that leaves the solid the same is harmless", function()
  mm.class {
    name = "capped", nature = "additive", params = { a = mm.length(4), b = mm.length(5) },
    shape = function(p)
      if p.a == p.b then
        return mm.box { x = { 0, p.a }, y = { 0, p.a }, z = { 0, 1 } }
      end
      return mm.prism { profile = { { 0, 0 }, { p.a, 0 }, { p.a, p.b }, { 0, p.b } }, z = { 0, 1 } }
    end,
  }
  near(add("capped", 3, 3):volume(), 9)
end)

test("a quotient that is infinite on the way, and a variable that changes later, are no comparisons", function()
  local most = 6
  mm.class {
    name = "limited", nature = "additive", params = { a = mm.length(4), b = mm.length { 5, min = 0 } },
    shape = function(p) return mm.box { x = { 0, p.a }, y = { 0, 1 }, z = { 0, mm.min(p.a / p.b, most) } } end,
  }
  near(add("limited", 3, 0):volume(), 18)
  most = 2
  near(add("limited", 3, 0):volume(), 18)
end)

check.done()
