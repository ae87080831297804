-- Writes equal features as one of them and a pattern. This is the one file of the writer that names classes.

local lists = require "moonmill.script.lists"
local syntax = require "moonmill.script.syntax"
local vectors = require "moonmill.vectors"

local patterns = {}

---@class PlannedPattern
---@field pattern table
---@field start integer the original's place among the pattern's features
---@field original ScriptSource
---@field copies ScriptSource[]

---Of a large circle, only so many members are tried as the original.
local MOST_STARTS = 4

---@param pattern table
---@return boolean
local function is_whole_circle(pattern)
  return pattern.kind == "circle" and math.abs(pattern.angle * pattern.count - 360) < 1e-6
end

---The members that a pattern could start from, those with the roundest and smallest positions first.
---@param pattern table
---@param members table<integer, ScriptSource>
---@param precision Precision
---@return integer[]
local function starts(pattern, members, precision)
  local places = {}
  lists.extend(places, { 1, #members })
  lists.extend(places, pattern.kind == "grid" and { pattern.columns, #members - pattern.columns + 1 } or {})
  for place = 2, is_whole_circle(pattern) and #members - 1 or 0 do
    table.insert(places, place)
  end
  local costs = {}
  for _, place in ipairs(places) do
    local saved = members[place].saved
    local cost = members[place].index * 1e-9
    local distances = {}
    for _, name in ipairs(syntax.sorted_keys(saved.measured_from)) do
      table.insert(distances, saved.params[name])
    end
    if pattern.centre and precision:are_parallel(pattern.axis, saved.frame.z) then
      local offset = vectors.minus(saved.frame.origin, pattern.centre)
      -- On a circle, the member on the x axis is better than that on the y axis.
      distances = { vectors.dot(offset, saved.frame.x), 2 * vectors.dot(offset, saved.frame.y) }
    end
    for _, exact in ipairs(distances) do
      local distance = precision:round(exact)
      cost = cost + (precision.is_short(distance) and 0 or 100) + (distance < 0 and 10 or 0) + math.abs(distance) / precision.size
    end
    costs[place] = cost + (saved.attached and 0 or 1000)
  end
  table.sort(places, function(a, b)
    return costs[a] < costs[b]
  end)
  local best = { table.unpack(places, 1, math.min(#places, MOST_STARTS)) }
  -- The earliest member is the likeliest to let the others gather, so it is tried last.
  table.sort(places, function(a, b)
    return members[a].index < members[b].index
  end)
  return lists.joined(best, { places[1] })
end

---Whether it matters which of two features comes first.
---@param engine table
---@param a ScriptSource
---@param b ScriptSource
---@return boolean
local function order_matters(engine, a, b)
  local rests_on_model = a.saved.edges or a.saved.next or b.saved.edges or b.saved.next
  return (rests_on_model or a.feature.nature ~= b.feature.nature) and engine.overlap(a.feature, b.feature)
end

---Whether the members can all move to one place in the order, past the features between.
---@param model ScriptModel
---@param members table<integer, ScriptSource>
---@param place integer
---@param places table<ScriptSource, integer> where each feature is now
---@return boolean
local function can_gather(model, members, place, places)
  local is_member = {}
  for _, member in ipairs(members) do
    is_member[member] = true
  end
  for _, member in ipairs(members) do
    for _, dependant in ipairs(member.feature:dependants()) do
      local other = model.by_name[dependant.name]
      if not is_member[other] and places[other] < place then
        return false
      end
    end
    for _, other in ipairs(model.sources) do
      local is_passed = not is_member[other] and (places[other] < place) ~= (other.index < member.index)
      if is_passed and order_matters(model.engine, member, other) then
        return false
      end
    end
  end
  return true
end

---Chooses the patterns to write, and the original of each.
---@param model ScriptModel
---@return table<ScriptSource, PlannedPattern> plans for each member
function patterns.plan(model)
  local plans = {}
  ---@type table<ScriptSource, integer>
  local places = {}
  for _, source in ipairs(model.sources) do
    places[source] = source.index
  end
  for _, pattern in ipairs(model.patterns) do
    ---@type table<integer, ScriptSource>
    local members = {}
    local is_free = true
    for i, feature in ipairs(pattern.features) do
      members[i] = model.by_name[feature.name]
      is_free = is_free and members[i].is_anonymous and members[i].index > 1 and not model:precision(members[i].level).is_literal
    end
    for _, start in ipairs(is_free and starts(pattern, members, model:precision(1)) or {}) do
      local original = members[start]
      if can_gather(model, members, original.index, places) then
        local plan = { pattern = pattern, start = start, original = original, copies = {} }
        for _, member in ipairs(members) do
          plans[member] = plan
          places[member] = original.index
          lists.append(plan.copies, member ~= original and member)
        end
        break
      end
    end
  end
  return plans
end

---@param ... [string, ScriptValue?]
---@return ScriptTable
local function fields(...)
  local node = syntax.list {}
  for _, field in ipairs { ... } do
    syntax.put(node, field[1], field[2])
  end
  return node
end

---The field that points a pattern's x along a direction: an angle from the original's x, if it is in that plane.
---@param x Coordinates
---@param z Coordinates
---@param frame Frame the original's
---@param precision Precision
---@return [string, ScriptValue?]
local function heading(x, z, frame, precision)
  if not precision:are_parallel(z, frame.z) then
    return { "axes", fields({ "x", precision:direction(x) }, { "z", precision:direction(z) }) }
  end
  local angle = precision:angle(math.deg(math.atan(vectors.dot(x, frame.y), vectors.dot(x, frame.x))))
  return { "angle", angle == -180 and 180 or angle ~= 0 and angle or nil }
end

---For each kind of pattern: its class, and the ways to give its fields but `of`.
---@type table<string, fun(plan: PlannedPattern, frame: Frame, precision: Precision, draft: Draft): string, ScriptTable[]>
local WRITERS = {}

function WRITERS.row(plan, frame, precision)
  local pattern = plan.pattern
  local x = vectors.times(pattern.direction, plan.start == 1 and 1 or -1)
  local y = vectors.cross(precision:are_parallel(x, frame.z) and frame.x or frame.z, x)
  local z = vectors.times(vectors.cross(x, y), 1 / vectors.length(y))
  local spacing = precision:round(pattern.spacing, pattern.count - 1)
  return "linear_pattern", { fields({ "count", pattern.count }, { "spacing", spacing }, heading(x, z, frame, precision)) }
end

function WRITERS.grid(plan, frame, precision)
  local pattern = plan.pattern
  local along = { count = pattern.columns, spacing = pattern.column_spacing }
  local across = { count = pattern.rows, spacing = pattern.row_spacing }
  along.direction = vectors.times(pattern.direction, plan.start % pattern.columns == 1 and 1 or -1)
  across.direction = vectors.times(pattern.row_direction, plan.start <= pattern.columns and 1 or -1)
  if vectors.dot(across.direction, frame.x) > vectors.dot(along.direction, frame.x) then
    along, across = across, along
  end
  local z = vectors.cross(along.direction, across.direction)
  local side = precision:are_parallel(z, frame.z) and vectors.dot(z, frame.z) < 0 and -1 or 1
  return "grid_pattern", {
    fields(
      { "columns", along.count },
      { "rows", across.count },
      { "column_spacing", precision:round(along.spacing, along.count - 1) },
      { "row_spacing", side * precision:round(across.spacing, across.count - 1) },
      heading(along.direction, z, frame, precision)
    ),
  }
end

function WRITERS.circle(plan, _, precision, draft)
  local pattern = plan.pattern
  local sweep = precision:round(pattern.angle * pattern.count, math.rad(pattern.diameter / 2))
  local axis = draft:axis_through(pattern.centre, pattern.axis, precision)
  local ways = {}
  for _, place in ipairs(axis and { "around", "origin" } or { "origin" }) do
    -- Which way is anticlockwise depends on the axis that it is put on.
    for _, signed in ipairs(is_whole_circle(pattern) and { false } or { sweep, -sweep }) do
      local way = fields({ "count", pattern.count }, { "sweep", signed or nil })
      if place == "around" then
        syntax.put(way, "around", axis)
      else
        local nearest_origin = vectors.add(pattern.centre, pattern.axis, -vectors.dot(pattern.centre, pattern.axis))
        syntax.put(syntax.put(way, "origin", precision:point(nearest_origin)), "axis", precision:direction(pattern.axis))
      end
      table.insert(ways, way)
    end
  end
  return "circular_pattern", ways
end

function WRITERS.mirror(plan, _, precision, draft)
  local pattern = plan.pattern
  local plane = draft:first_element(function(element)
    return element.kind == "plane" and not element.is_face and precision:are_parallel(element.direction, pattern.normal)
      and math.abs(vectors.dot(vectors.minus(pattern.point, element.point), element.direction)) <= precision.match
  end)
  local nearest_origin = vectors.times(pattern.normal, vectors.dot(pattern.point, pattern.normal))
  local in_space = fields({ "origin", precision:point(nearest_origin) }, { "axis", precision:direction(pattern.normal) })
  return "mirror", plane and { fields { "about", plane }, in_space } or { in_space }
end

---Adds the statement that copies a pattern's original, which has been built. It fails if the features are less
---regular than the proof needs.
---@param draft Draft
---@param plan PlannedPattern
---@return boolean
function patterns.add(draft, plan)
  local level = plan.original.level
  local copies = {}
  for i, copy in ipairs(plan.copies) do
    copies[i] = copy.feature
    level = math.max(level, copy.level)
  end
  local precision = draft.model:precision(level)
  local original = draft.built[plan.original.saved.name]
  local class, ways = WRITERS[plan.pattern.kind](plan, draft.view:feature(original).frame, precision, draft)
  for _, way in ipairs(ways) do
    table.insert(way.entries, 1, { key = "of", value = { feature = original } })
    local statement = { method = "add", subject = class, fields = way }
    local is_kept = draft:try(statement, function(feature)
      return draft.engine.repeats(feature, plan.original.feature, copies, precision.match)
    end)
    if is_kept then
      for _, copy in ipairs(plan.copies) do
        draft.built[copy.saved.name] = statement.name
      end
      return true
    end
  end
  return false
end

return patterns
