-- moonmill's side of the benchmarks on realistic parts: moonmill run realistic.lua NAME FILE [ARGUMENT]
-- Each prints lines of a name and processor seconds, with a tab between them.

---How far a size is changed, in mm or degrees: so little that the features stay what they are.
local STEP = 0.05
---Of the holes of a part, and of its pockets, this many are edited.
local MOST_EDITED = 4

---@param work fun()
---@return number
local function seconds(work)
  local start = os.clock()
  work()
  return os.clock() - start
end

---@param times number[]
---@return number
local function median(times)
  table.sort(times)
  return assert(times[(#times + 1) // 2])
end

---The median time of the steps of one drag, or nil if the handle cannot move that way.
---@param feature Feature
---@param handle Handle
---@return number?
local function drag_time(feature, handle)
  local drag = feature:drag(handle.name)
  local times, is_valid = {}, true
  for step = 1, 5 do
    local values = {}
    for i, param in ipairs(handle.params) do
      values[i] = feature[param] + step * STEP
    end
    times[step] = seconds(function()
      is_valid = drag:to(table.unpack(values)).valid and is_valid
    end)
  end
  drag:dismiss()
  return is_valid and median(times) or nil
end

local workloads = {}

---Every handle of a design, in both views. `path` gives a table of functions that each build one.
---@param path string
---@param name string
function workloads.drags(path, name)
  local part, design = dofile(path)[name]()
  local opens = {}
  for run = 1, 3 do
    opens[run] = seconds(function() part:open("manufacturing") end)
    part:close("manufacturing")
  end
  print("open", median(opens))
  for _, view in ipairs { design, part:open("manufacturing") } do
    for _, feature in ipairs(view:features()) do
      for _, handle in ipairs(feature:handles()) do
        -- A view may forbid the edit, or a formula may hold the parameter.
        local allowed, time = pcall(drag_time, feature, handle)
        if allowed and time then
          print(("%s %s.%s"):format(view.name, feature.name, handle.name), time)
        end
      end
    end
  end
end

---The first holes and pockets of an imported part, made a little wider or deeper with two views open.
---@param path string
function workloads.edits(path)
  local part = mm.import(path)
  local views = {}
  print("open", seconds(function() views = { part:open("manufacturing"), part:open("design") } end))
  local counts = { diameter = 0, depth = 0 }
  for _, feature in ipairs(views[1]:features()) do
    local param = feature.class:match("_hole$") and "diameter" or feature.class:match("pocket$") and "depth"
    if param and counts[param] < MOST_EDITED then
      local made = false
      local time = seconds(function() made = pcall(feature.set, feature, { [param] = feature[param] + STEP }) end)
      if made then
        counts[param] = counts[param] + 1
        print(("%s.%s"):format(feature.name, param), time)
        part:undo()
      end
    end
  end
end

---Opens a view, and gives the most memory that Linux has seen the process hold, in kilobytes.
---@param path string
---@param view string
function workloads.open(path, view)
  print("open", seconds(function() mm.import(path):open(view) end))
  local status <close> = assert(io.open("/proc/self/status"))
  print("memory", status:read("a"):match("VmHWM:%s*(%d+)"))
end

workloads[arg[1]](assert(arg[2]), arg[3] or "")
