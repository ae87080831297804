-- moonmill's side of the benchmarks: moonmill run workloads.lua NAME [ARGUMENT]
-- Each prints one number, the processor seconds that the work takes.

--- The median time of some runs of `work`; `tidy` runs untimed after each.
---@param runs integer
---@param work fun(run: integer)
---@param tidy? fun()
---@return number
local function timed(runs, work, tidy)
  local times = {}
  for run = 1, runs do
    local start = os.clock()
    work(run)
    times[run] = os.clock() - start
    if tidy then
      tidy()
    end
  end
  table.sort(times)
  return times[(runs + 1) // 2]
end

--- A plate 5 thick with holes of diameter 4 at a pitch of 10, each added and checked by itself.
---@param count integer
---@return Product, View, Feature
local function plate(count)
  local side, part = math.ceil(math.sqrt(count)), mm.product()
  local design = part:open("design")
  local base = design:add("block", { length = 10 * side, width = 10 * side, height = 5 })
  for i = 0, count - 1 do
    design:add("through_hole", {
      diameter = 4, on = base.top, to = base.bottom,
      x = { base.left, 5 + i % side * 10 }, y = { base.front, 5 + i // side * 10 },
    })
  end
  return part, design, base
end

--- A plate with holes, blind holes and pockets in turn.
---@param count integer
---@return Product, View, Feature
local function mixed(count)
  local side, part = math.ceil(math.sqrt(count)), mm.product()
  local design = part:open("design")
  local base = design:add("block", { length = 20 * side, width = 20 * side, height = 10 })
  for i = 0, count - 2 do
    local x, y = { base.left, 10 + i % side * 20 }, { base.front, 10 + i // side * 20 }
    if i % 3 == 0 then
      design:add("through_hole", { diameter = 6, on = base.top, to = base.bottom, x = x, y = y })
    elseif i % 3 == 1 then
      design:add("pocket", { length = 10, width = 8, depth = 4, on = base.top, x = x, y = y })
    else
      design:add("blind_hole", { diameter = 8, depth = 5, on = base.top, x = x, y = y })
    end
  end
  return part, design, base
end

---@type table<string, fun(argument: any): number>
local workloads = {}

function workloads.booleans(path)
  local models = dofile(path)
  return timed(3, function()
    for _, model in ipairs(models) do
      local part = mm.product()
      local design = part:open("design")
      for _, feature in ipairs(model) do
        design:add(feature[1], feature[2])
      end
      part:volume()
    end
  end) / #models
end

function workloads.blends(path)
  local models = dofile(path)
  return timed(3, function()
    for _, model in ipairs(models) do
      local part = mm.product()
      model(part:open("design"))
      part:volume()
    end
  end) / #models
end

function workloads.plate(count)
  return timed(3, function()
    plate(count):volume()
  end)
end

function workloads.add_hole(count)
  local part, design, base = plate(count)
  return timed(201, function()
    design:add("through_hole", { diameter = 3, on = base.top, to = base.bottom, x = 10, y = 10 })
  end, function()
    part:undo()
  end)
end

function workloads.open_plate(count)
  local part = plate(count)
  return timed(1, function()
    assert(#part:open("manufacturing"):features() == count + 1)
  end)
end

function workloads.open(count)
  local part = mixed(count)
  return timed(3, function()
    assert(part:open("manufacturing"):consistent())
  end, function()
    part:close("manufacturing")
  end)
end

function workloads.reopen(count)
  local part, design, base = mixed(count)
  part:open("manufacturing")
  return timed(21, function()
    design:add("blind_hole", { diameter = 4, depth = 3, on = base.top, x = 40, y = 40 })
  end, function()
    assert(part:report().views.manufacturing.outcome == "reopened")
    part:undo()
  end)
end

function workloads.drag(count)
  local part, design = mixed(count)
  part:open("manufacturing")
  local drag = design:features("pocket")[9]:drag("length")
  return timed(41, function(run)
    assert(drag:to(10 + run / 10).valid)
  end)
end

function workloads.render(count)
  local _, design = mixed(count)
  return timed(3, function()
    design:render("picture.png")
  end)
end

print(workloads[arg[1]](math.tointeger(tonumber(arg[2])) or arg[2]))
