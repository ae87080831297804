-- A class has one definition at a time, whatever is undone or redone.
local check = require "check"
local test, near, refused = check.test, check.near, check.refused

local BLOCK = 240000

-- A square recess, `factor` times as deep as it is wide.
local function define(name, factor)
  return mm.class {
    name = name, nature = "subtractive", attach = { on = "top" },
    params = { size = mm.length(), x = mm.position(), y = mm.position() },
    shape = function(p) return mm.box { x = { 0, p.size }, y = { 0, p.size }, z = { -factor * p.size, 0 } } end,
  }
end

local function with_recess(name, size)
  local part, design, base = check.block()
  return part, design:add(name, { size = size, on = base.top, x = 10, y = 10 }), design, base
end

test("undo and redo return to states with the present definition, in every product", function()
  define("dent", 1)
  local part, dent = with_recess("dent", 4)
  local other = with_recess("dent", 3)
  dent:set { size = 5 }
  define("dent", 2)
  for _, removed in ipairs { 250, 128, 0 } do
    assert(part:undo())
    near(part:volume(), BLOCK - removed)
  end
  near(other:volume(), BLOCK - 54)
  define("dent", 3)
  for _, removed in ipairs { 192, 375, 375 } do
    assert(part:redo())
    near(part:volume(), BLOCK - removed)
  end
end)

test("other views follow a state that is brought up to date", function()
  define("sink", 1)
  local part, sink = with_recess("sink", 6)
  local shop = part:open("manufacturing")
  sink:remove()
  define("sink", 2)
  part:undo()
  near(shop:features("pocket")[1].depth, 12)
  assert(shop:consistent())
end)

test("a state that the new definition makes invalid cannot be returned to", function()
  define("well", 1)
  local part, well = with_recess("well", 30)
  well:set { size = 5 }
  define("well", 2)
  part:undo()
  refused("transmutation", function() part:undo() end, "class well has been redefined", "well_1")
  near(part:volume(), BLOCK - 250)
  define("well", 1)
  part:undo()
  part:undo()
end)

test("a refused definition leaves every product, and its history, as it was", function()
  define("pit", 1)
  local small, pit = with_recess("pit", 4)
  local large = with_recess("pit", 30)
  pit:set { size = 5 }
  small:undo()
  refused("transmutation", function() define("pit", 2) end, "stays as it was")
  assert(small:redo())
  near({ small:volume(), large:volume() }, { BLOCK - 125, BLOCK - 27000 })
  near(with_recess("pit", 2):volume(), BLOCK - 8)
end)

test("a kept class, a waiting request and a failed batch all get the new definition", function()
  local kept = define("nick", 1)
  local part, _, design, base = with_recess("nick", 2)
  local shop = part:open("manufacturing")
  local request = design:request { add = "nick", fields = { size = 3, on = base.top, x = 40, y = 10 }, reason = "vent" }
  assert(not pcall(part.batch, part, function()
    define("nick", 2)
    error("given up")
  end))
  near(part:volume(), BLOCK - 16)
  design:add(kept, { size = 4, on = base.top, x = 70, y = 10 })
  near(part:volume(), BLOCK - 16 - 128)
  part:close(shop)
  part:open(mm.view { name = "approver", extends = "design" }):accept(request)
  near(part:volume(), BLOCK - 16 - 128 - 54)
end)

test("a component that an assembly's undo brings back has the new definition", function()
  define("cup", 1)
  local assembly = mm.assembly("pair")
  assembly:add((with_recess("cup", 4))):remove()
  define("cup", 2)
  assembly:undo()
  near(assembly:volume(), BLOCK - 128)
end)

check.done()
