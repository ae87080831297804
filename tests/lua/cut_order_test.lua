-- A view chooses the order in which cuts of profile classes are sought.
local check = require "check"
local test, equal, census = check.test, check.equal, check.census

local LIBRARY = { "round_stock", "revolved_cut", "profile_pocket" }

-- A bar of radius 20 and length 30, whose last 10 are reduced to radius 12. The ring that is gone
-- can be turned, or milled from the end as a pocket with an island.
local RING = math.pi * (20 ^ 2 - 12 ^ 2) * 10

---@param declaration ViewDeclaration
---@return View
local function open_on_shaft(declaration)
  local part = mm.product()
  local design = part:open("design")
  local bar = design:add("cylinder", { diameter = 40, height = 20 })
  design:add("boss", { diameter = 24, height = 10, on = bar.top, around = bar.side })
  return part:open(mm.view(declaration))
end

---@param class string
---@param declaration ViewDeclaration
local function ring_is(class, declaration)
  local view = open_on_shaft(declaration)
  equal(census(view), class .. " 1, round_stock 1")
  equal(view:consistent(), true)
  check.near(view:features(class)[1]:volume(), RING)
end

test("a view that states no order turns before it mills", function()
  ring_is("revolved_cut", { name = "silent", library = LIBRARY })
end)

test("the first operation that can make a face keeps it", function()
  ring_is("profile_pocket", { name = "mill", library = LIBRARY, cut_order = { "milling", "turning" } })
  ring_is("revolved_cut", { name = "lathe", library = LIBRARY, cut_order = { "turning", "milling" } })
end)

test("an operation that is left out is not tried", function()
  local view = open_on_shaft { name = "idle", library = LIBRARY, cut_order = { "mitring" } }
  equal(census(view), "round_stock 1")
  equal(view:consistent(), false)
end)

test("the order and the strategy are inherited separately", function()
  local runs = 0
  local function counted(context)
    runs = runs + 1
    context:run(context.library)
  end
  mm.view { name = "parent", library = LIBRARY, cut_order = { "milling" } }
  ring_is("profile_pocket", { name = "new_library", extends = "parent", library = LIBRARY })
  ring_is("profile_pocket", { name = "new_strategy", extends = "parent", strategy = counted })
  ring_is("revolved_cut", { name = "new_order", extends = "new_strategy", cut_order = { "turning" } })
  equal(runs, 2)
end)

test("an unknown operation is refused with the nearest one", function()
  local ok, err = pcall(mm.view, { name = "typo", library = LIBRARY, cut_order = { "miling" } })
  equal(ok, false)
  check.contains(err, "view typo.cut_order cannot be 'miling'", "milling")
end)

check.done()
