-- Restates a recognised base in the world's axes.
--
-- Recognition turns a block until its length is its longest side, and may stand a shaft on its head. A person
-- would keep the axes and change the sizes. These are guesses: the caller keeps one only if it gives the same shape.

local lists = require "moonmill.script.lists"
local vectors = require "moonmill.vectors"

local ORDERS = { { 1, 2, 3 }, { 2, 1, 3 }, { 1, 3, 2 }, { 3, 1, 2 }, { 2, 3, 1 }, { 3, 2, 1 } }

---A copy of a table with some of its fields replaced.
---@param original table
---@param changes table
---@return table
local function changed(original, changes)
  for key, value in pairs(original) do
    if changes[key] == nil then
      changes[key] = value
    end
  end
  return changes
end

---The frame that `axis` alone gives, for whichever of a direction and its opposite is the more positive.
---@param direction Coordinates
---@param origin Coordinates
---@return Frame
local function frame_along(direction, origin)
  local z = vectors.times(direction, direction[1] + direction[2] + direction[3] < 0 and -1 or 1)
  local towards = math.abs(z[1]) < 0.9 and { 1, 0, 0 } or { 0, 1, 0 }
  local x = vectors.add(towards, z, -vectors.dot(towards, z))
  x = vectors.times(x, 1 / vectors.length(x))
  return { origin = origin, x = x, y = vectors.cross(z, x), z = z }
end

---A feature's values with each profile in another frame, as the outline of a prism or the section of a revolution.
---@param saved table
---@param frame Frame
---@param is_section boolean
---@return table
local function values_in(saved, frame, is_section)
  local old = saved.frame
  local sense = vectors.dot(old.z, frame.z) < 0 and -1 or 1
  local values = {}
  for name, value in pairs(saved.values or {}) do
    local loops = {}
    for index, corners in ipairs(value.profile and value.profile.loops or {}) do
      loops[index] = {}
      for i, corner in ipairs(corners) do
        local point = vectors.add(vectors.minus(old.origin, frame.origin), old.x, corner.point[1])
        point = vectors.add(point, is_section and old.z or old.y, corner.point[2])
        point = is_section and { corner.point[1], vectors.dot(point, frame.z) }
          or { vectors.dot(point, frame.x), vectors.dot(point, frame.y) }
        loops[index][i] = { point = point, bulge = sense * corner.bulge }
      end
    end
    values[name] = value.profile and { profile = { loops = loops } } or value
  end
  return values
end

---@param source ScriptSource
---@return ScriptSource[] restatements
return function(source)
  local saved = source.saved
  local lengths = {}
  for _, param in ipairs(source.class.params) do
    lists.append(lengths, param.kind == "length" and param.name)
  end
  local guesses = {}
  local corner = source.feature:bounds().min
  for _, order in ipairs(#lengths == 3 and ORDERS or {}) do
    local params = {}
    for i, name in ipairs(lengths) do
      params[name] = saved.params[lengths[order[i]]]
    end
    table.insert(guesses, { params = changed(saved.params, params), frame = frame_along({ 0, 0, 1 }, corner) })
  end

  -- It starts from its present origin or from its far end, or as near the world's origin as its kind allows.
  local axes = frame_along(saved.frame.z, saved.frame.origin)
  local ends = { saved.frame.origin }
  for _, name in ipairs(lengths) do
    table.insert(ends, vectors.add(saved.frame.origin, saved.frame.z, saved.params[name]))
  end
  for _, origin in ipairs(ends) do
    local on_axis = vectors.times(axes.z, vectors.dot(origin, axes.z))
    for _, guess in ipairs { { origin, false }, { on_axis, false }, { origin, true }, { vectors.minus(origin, on_axis), true } } do
      local frame = frame_along(axes.z, guess[1])
      table.insert(guesses, { frame = frame, values = values_in(saved, frame, guess[2]) })
    end
  end

  local restatements = {}
  for i, guess in ipairs(guesses) do
    restatements[i] = changed(source, { saved = changed(saved, guess) })
  end
  return restatements
end
