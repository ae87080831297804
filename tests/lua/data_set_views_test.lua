-- The views for data sets, on parts that are built as their generators build them.

local check = require "check"

local function reopened(part, view)
  part:export("part.step")
  return mm.import("part.step"):open(view)
end

-- A box of 80 x 70 x 20, a cone from 60 to 40 that is 30 high, and a cylinder of 24 x 15, along an axis.
local function stack(axes)
  local part = mm.product()
  local design = part:open("design")
  local function at(x, y, z)
    local up, across = axes.z, axes.x
    local side = { up[2] * across[3] - up[3] * across[2], up[3] * across[1] - up[1] * across[3], up[1] * across[2] - up[2] * across[1] }
    return { across[1] * x + side[1] * y + up[1] * z, across[2] * x + side[2] * y + up[2] * z, across[3] * x + side[3] * y + up[3] * z }
  end
  design:add("block", { length = 80, width = 70, height = 20, origin = at(-40, -35, 0), axes = axes })
  design:add("add_revolution", { profile = { { 0, 20 }, { 30, 20 }, { 20, 50 }, { 0, 50 } }, origin = at(0, 0, 0), axes = axes })
  design:add("add_cylinder", { diameter = 24, height = 15, origin = at(0, 0, 50), axes = axes })
  local function cut(x, y, z)
    design:add("cut_box", { length = x[2] - x[1], width = y[2] - y[1], height = z[2] - z[1], origin = at(x[1], y[1], z[1]), axes = axes })
  end
  return part, cut
end

check.test("a stack is a base of several bodies, however it lies", function()
  for _, axes in ipairs { { x = { 1, 0, 0 }, z = { 0, 0, 1 } }, { x = { 0.6, 0.8, 0 }, z = { 0.48, -0.36, -0.8 } } } do
    local part, cut = stack(axes)
    -- A pocket in the side of the cone, and a step that takes a whole side off the cylinder and part of the cone.
    cut({ 12, 50 }, { -4, 4 }, { 28, 36 })
    cut({ -50, -8 }, { -50, 50 }, { 42, 70 })
    local view = reopened(part, "mftrcad")
    assert(view:consistent(), tostring(view))
    check.equal(check.census(view), "cone_stock 1, pocket 1, round_stock 1, step 1, stock 1")
    check.near(check.params(view:features("cone_stock")[1], "diameter", "top_diameter", "height"), { 60, 40, 30 }, 1e-6)
    check.near(check.params(view:features("round_stock")[1], "diameter", "height"), { 24, 15 }, 1e-6)
  end
end)

check.test("a step on one box is no second body", function()
  local part, design, base = check.block()
  design:add("step", { width = 20, depth = 10, on = base.top, against = base.left, between = { base.front, base.back } })
  check.equal(check.census(reopened(part, "mftrcad")), "step 1, stock 1")
end)

check.test("a proposal is accepted only if it keeps to the product", function()
  local part, design, base = check.block()
  design:add("blind_hole", { diameter = 8, depth = 10, on = base.top, x = 30, y = 20 })
  local verdicts = {}
  local view = part:open(mm.view {
    name = "proposing",
    library = { "stock", "blind_hole" },
    strategy = function(context)
      context:propose("stock", { length = 100, width = 60, height = 40 })
      for i, depth in ipairs { 11, 10, 10 } do
        verdicts[i] = tostring(context:propose("blind_hole", { diameter = 8, depth = depth, origin = { 30, 20, 40 } }) ~= nil)
      end
      assert(not pcall(context.propose, context, "stock", {}))
    end,
  })
  check.equal(table.concat(verdicts, " "), "false true false")
  assert(view:consistent())
end)

check.test("a pocket that has lost a wall to a passage is no slot", function()
  local part, design, base = check.block()
  design:add("pocket", { length = 20, width = 10, depth = 15, on = base.top, x = 35, y = 30 })
  design:add("obround_pocket", { length = 24, width = 8, depth = 12, on = base.top, x = 72, y = 30 })
  design:add("passage", { length = 28, width = 30, on = base.top, to = base.bottom, x = 54, y = 30 })
  local view = reopened(part, "mfcadpp")
  assert(view:consistent())
  check.equal(check.census(view), "obround_pocket 1, passage 1, pocket 1, stock 1")
end)

check.done()
