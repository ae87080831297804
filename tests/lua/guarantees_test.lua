-- The first three guarantees of editing, on random realistic designs with three views open.
-- MOONMILL_SEEDS sets how many designs there are.
local check, realistic = require "check", require "realistic"
local FIRST, SEEDS = tonumber(os.getenv("MOONMILL_FIRST_SEED")) or 1, tonumber(os.getenv("MOONMILL_SEEDS")) or 6
local TRIALS = 25
local KEYS = {
  "diameter", "counterbore_diameter", "counterbore_depth", "depth", "width", "length", "height", "radius", "size",
  "corner_radius", "spacing", "column_spacing", "x", "y",
}

-- A second design view, which is recognised and not modelled.
mm.view { name = "second_design", extends = "design", priority = 8 }

-- How often a view needed recognition to follow.
local reopens = 0

local function solid(part)
  local centre = part:centroid()
  return { part:volume(), centre[1], centre[2], centre[3], #part:brep():merged():faces() }
end

-- Each feature's class, data and numbers, by its name.
local function snapshot(view)
  local features = {}
  for _, feature in ipairs(view:features()) do
    local numbers = {}
    for key, value in pairs(feature.params) do
      numbers[key] = type(value) == "number" and value or nil
    end
    features[feature.name] = { feature = feature, class = feature.class, tag = feature.data.tag, numbers = numbers }
    features[feature.name].origin = feature.frame.origin
  end
  return features
end

local function dimensions(view)
  local all = {}
  for _, feature in ipairs(view:features()) do
    local handles = {}
    for _, handle in ipairs(feature:handles()) do
      handles[handle.name] = true
    end
    for _, key in ipairs(KEYS) do
      -- To move a turned feature off its axis, or to round a sharp corner, is no small edit.
      local is_position = key == "x" or key == "y"
      if handles[key] and feature[key] ~= 0 and not (is_position and feature.params.profile) then
        all[#all + 1] = { feature, key }
      end
    end
  end
  return all
end

local function same_features(view, before)
  for name, old in pairs(before) do
    assert(old.feature.exists, view.name .. " lost " .. name)
    local now = old.feature
    assert(now.name == name and now.class == old.class and now.data.tag == old.tag, view.name .. " changed what " .. name .. " is")
  end
end

-- Gives the design the numbers that it took by following, as its user would have.
local function replay(part, design, followed)
  part:batch(function()
    for _, feature in ipairs(design:features()) do
      local fields = {}
      for _, handle in ipairs(feature:handles()) do
        fields[handle.name] = followed[feature.name].numbers[handle.name]
      end
      -- A base grows on one side. To move its other side, it is given another origin too.
      fields.origin = mm.class(feature.class).base and followed[feature.name].origin or nil
      feature:set(fields)
    end
  end)
end

local function trial(part, views, view, feature, key, by)
  local start, before, was = solid(part), {}, feature[key]
  for i, own in ipairs(views) do
    before[i] = snapshot(own)
  end
  local made, report = pcall(feature.set, feature, { [key] = was + by })
  if not made then
    assert(report.kind ~= "blocked" and report.kind ~= "conflict" and report.kind ~= "script" and report.kind ~= "geometry",
      tostring(report))
    return false
  end
  local edited, copies = solid(part), 0
  for _, own in pairs(report.views) do
    reopens = reopens + (own.outcome == "reopened" and #own.lost == 0 and 1 or 0)
  end
  assert(#part:cells { consistent = false } == 0, "the views disagree")

  -- Identity.
  for i, own in ipairs(views) do
    same_features(own, before[i])
  end

  -- One move, one solid: the design takes the move with the features that it has, and makes the same of them.
  local design = views[1]
  if view ~= design then
    for _, loss in ipairs(report.views.design.lost) do
      copies = copies + ((loss.kind == "pattern" or loss.parameter == "edges") and 1 or 0)
    end
    assert(#report.views.design.added <= copies, "the design needs more features: " .. tostring(report))
  end
  if view ~= design and #report.views.design.lost == 0 then
    local followed = snapshot(design)
    part:undo()
    replay(part, design, followed)
    check.near(solid(part), edited, 1e-7)
    part:undo()
    feature:set { [key] = was + by }
  end

  -- There and back.
  feature:set { [key] = was }
  check.near(solid(part), start, 1e-7)
  for i, own in ipairs(views) do
    same_features(own, before[i])
    for name, now in pairs(snapshot(own)) do
      assert(before[i][name], own.name .. " is left with " .. name)
      for param, value in pairs(now.numbers) do
        assert(math.abs(value - before[i][name].numbers[param]) < 1e-5, own.name .. " is left with another " .. name .. "." .. param)
      end
    end
  end
  return true
end

check.test("identity, one solid, and there and back", function()
  local made, faults = 0, {}
  for seed = FIRST, FIRST + SEEDS - 1 do
    math.randomseed(seed)
    local turned = seed % 3 == 0
    local part, design = realistic[turned and "shaft" or "housing"]()
    local views = { design, part:open("manufacturing"), part:open(turned and "turning" or "second_design") }
    for _, view in ipairs(views) do
      for _, feature in ipairs(view:features()) do
        feature:set { data = { tag = feature.name } }
      end
    end
    part:variable("trying", 0)
    for _ = 1, TRIALS do
      local view = views[math.random(#views)]
      local all = dimensions(view)
      local feature, key = table.unpack(all[math.random(#all)])
      local by = ({ 0.2, -0.2, 0.35 })[math.random(3)]
      local where = string.format("seed %d, %s.%s %+g in %s: ", seed, feature.name, key, by, view.name)
      -- A variable marks the step to go back to, so that each trial starts with all the formulas.
      part:variable("trying", 1)
      local ok, result = pcall(trial, part, views, view, feature, key, by)
      made = made + (ok and result and 1 or 0)
      faults[#faults + 1] = not ok and where .. tostring(result) or nil
      while part:variable("trying") == 1 do
        part:undo()
      end
    end
  end
  print(string.format("%d of %d edits made, %d views recognised again", made, SEEDS * TRIALS, reopens))
  assert(#faults == 0, #faults .. " faults\n" .. table.concat(faults, "\n"))
  assert(made > 0.8 * SEEDS * TRIALS)
end)

check.done()
