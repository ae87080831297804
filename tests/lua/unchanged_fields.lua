-- unchanged_fields.lua PART.step VIEW...: edits that ask for no change must make none.
-- In each view, first alone and then with all open, it tries one recognised feature of each class.
-- It prints how many features it tried.
local SIZES = { "diameter", "radius", "size", "height", "width", "depth", "length" }

-- Recognition takes nearly all the time, so a part with more faces is tried in the first view only.
local MOST_FACES = 100

local function frames(view)
  local numbers = {}
  for _, feature in ipairs(view:features()) do
    local frame = feature.frame
    for _, vector in ipairs { frame.origin, frame.x, frame.z } do
      table.move(vector, 1, 3, #numbers + 1, numbers)
    end
  end
  return numbers
end

local function size_of(feature)
  local params = feature.params
  for _, key in ipairs(SIZES) do
    if type(params[key]) == "number" then
      return key, params[key]
    end
  end
end

local function try_feature(part, view, feature, volume)
  local start, name = frames(view), feature.name
  local function assert_unmoved(what, tolerance)
    local now = frames(view)
    assert(#now == #start, what .. " changes the features")
    for i = 1, #start do
      if math.abs(now[i] - start[i]) > tolerance then
        error(what .. " moves " .. view:features()[(i + 8) // 9].name)
      end
    end
  end
  local key, value = size_of(feature)
  local fields = { name = name .. "_renamed", colour = "#204060", data = { checked = true } }
  local report = feature:set(fields)
  assert_unmoved("renaming " .. name, 0)
  if key then
    report = feature:set { [key] = value }
    assert_unmoved(name .. "." .. key, 1e-9)
  end
  for other, followed in pairs(report.views) do
    assert(followed.outcome == "unchanged", name .. " changes view " .. other)
  end
  assert(math.abs(part:volume() / volume - 1) < 1e-9, name .. " changes the volume")
  if key then
    part:undo()
    -- A value that differs in its last digits has the feature, and all on it, placed again. The
    -- batch is given up, which spares the kernel from evaluating the result.
    local held = {}
    local _, outcome = pcall(part.batch, part, function()
      feature:set { [key] = value * (1 + 1e-13) }
      assert_unmoved("placing " .. name, 1e-5)
      error(held)
    end)
    assert(outcome == held, tostring(outcome))
  end
  part:undo()
end

local function try_view(part, view, volume)
  local seen, tried = {}, 0
  for _, feature in ipairs(view:features()) do
    if not seen[feature.class] then
      seen[feature.class] = true
      try_feature(part, view, feature, volume)
      tried = tried + 1
    end
  end
  return tried
end

local part, tried = mm.import(arg[1]), 0
if tostring(part):find("^product") then
  local volume = part:volume()
  local most = tonumber(os.getenv("MOONMILL_MOST_FACES")) or MOST_FACES
  local last = #part:brep():faces() <= most and #arg or 2
  -- Each view is recognised once: closing the others is a step that undo takes back.
  for i = 2, last do
    part:open(arg[i])
  end
  for i = 2, last do
    local view = part:open(arg[i])
    tried = tried + try_view(part, view, volume)
    for other = 2, last do
      if other ~= i then
        part:close(arg[other])
      end
    end
    tried = tried + try_view(part, view, volume)
    for _ = 3, last do
      part:undo()
    end
  end
end
print(tried)
