-- Writes the statement that adds one feature. Of the ways to give it, the first that puts it in its place is kept.

local lists = require "moonmill.script.lists"
local parameters = require "moonmill.script.parameters"
local placement = require "moonmill.script.placement"
local profiles = require "moonmill.script.profiles"
local syntax = require "moonmill.script.syntax"
local upright = require "moonmill.script.upright"

local features = {}

---Whether a pattern that has been built copies what a source does.
---@param draft Draft
---@param pattern Feature
---@param source ScriptSource
---@return boolean
local function copies_the_same(draft, pattern, source)
  for param, value in pairs(source.saved.values) do
    if value.feature then
      return pattern.params[param].name == draft.built[value.feature]
    end
  end
  return false
end

---Notes which features stand for a source and for the patterns that follow it.
---@param draft Draft
---@param source ScriptSource
---@param name string
local function note_built(draft, source, name)
  draft.built[source.saved.name] = name
  local all = source.saved.values and draft.view:feature(name):dependants() or {}
  for _, other in ipairs(#all > 0 and draft.model.sources or {}) do
    for _, follower in ipairs(other.saved.follows == source.saved.name and all or {}) do
      if copies_the_same(draft, follower, other) then
        draft.built[other.saved.name] = follower.name
        if follower.name ~= other.saved.name and not other.is_anonymous then
          local rename = { method = "set", subject = follower.name, fields = syntax.put(syntax.list {}, "name", other.saved.name) }
          assert(draft:run(rename, false))
          table.insert(draft.statements, rename)
          draft.built[other.saved.name] = other.saved.name
        end
      end
    end
  end
end

---The fields of every statement that may add a source, the best first.
---@param draft Draft
---@param source ScriptSource
---@param precision Precision
---@return ScriptTable[]
local function candidates(draft, source, precision)
  local all = {}
  local function add_ways(statement_of, is_plain)
    local groups = parameters.field_groups(draft, statement_of, precision, is_plain)
    for _, entries in ipairs(placement.ways_to_place(draft, statement_of, groups, precision)) do
      table.insert(all, { entries = lists.joined(entries, groups.labels) })
    end
  end
  if source.index == 1 and source.is_anonymous and not precision.is_literal then
    for _, restated in ipairs(lists.joined(upright(source), { source })) do
      add_ways(restated, false)
    end
    local costs = {}
    for index, fields in ipairs(all) do
      -- The shortest is best, and of equals the earliest.
      costs[fields] = #syntax.line(fields, tostring) + index / (#all + 1)
    end
    table.sort(all, function(a, b)
      return costs[a] < costs[b]
    end)
  elseif not precision.is_literal then
    add_ways(source, false)
  end
  add_ways(source, true)
  return all
end

---Adds a source's statement to the draft. If no way puts it exactly in its place, the most explicit that runs is
---kept, and the proof decides.
---@param draft Draft
---@param source ScriptSource
---@return string? failure why no statement runs
function features.add(draft, source)
  local precision = draft.model:precision(source.level)
  local is_loose = false
  local function is_held_in_place(feature)
    local is_in_place = draft.engine.is_in_place_of(feature, source.feature, precision.match)
    -- One that can still slide is there by chance, as in the middle of its face. Only a designer may leave it so.
    is_loose = is_in_place and source.is_anonymous and feature:freedom() > 0
    return is_in_place and not is_loose
  end
  -- A feature that other faces shape cannot do without them, so for it the first way is the most explicit.
  local needs_faces = source.saved.trimmed or source.saved.edges
  local tried = {}
  local loose, fallback, failure
  for _, fields in ipairs(candidates(draft, source, precision)) do
    local statement = { method = "add", subject = source.class.name, fields = fields, source = source }
    local text = syntax.line(fields, tostring)
    if not tried[text] then
      tried[text] = true
      local is_kept, refusal = draft:try(statement, is_held_in_place)
      if is_kept then
        return note_built(draft, source, statement.name)
      elseif refusal then
        failure = failure or refusal
      elseif is_loose then
        loose = loose or statement
      elseif not (fallback and needs_faces) then
        fallback = statement
      end
    end
  end
  fallback = loose or fallback
  if fallback and draft:try(fallback) then
    return note_built(draft, source, fallback.name)
  end
  return ("%s cannot be added: %s"):format(source.saved.name, tostring(failure or "its faces are not there"):match("[^\n]*"))
end

---Gives a feature the formulas and datums that are on later features, now that those are built.
---@param draft Draft
---@param statement ScriptStatement
function features.complete(draft, statement)
  local source = assert(statement.source)
  local precision = draft.model:precision(source.level)
  local given = {}
  for _, entry in ipairs(statement.fields.entries) do
    given[entry.key] = syntax.line(entry.value, tostring)
  end
  local wanted = lists.joined(placement.attachments(draft, source), placement.positions(draft, source, precision))
  for _, field in ipairs(lists.joined(syntax.sorted_keys(source.saved.formulas), syntax.sorted_keys(source.saved.field_formulas))) do
    local is_position = (source.saved.measured_from or {})[field]
    lists.append(wanted, not is_position and { key = field, value = parameters.formula(draft, source, field) })
  end
  local missing = {}
  for _, entry in ipairs(wanted) do
    lists.append(missing, given[entry.key] ~= syntax.line(entry.value, tostring) and entry)
  end
  if #missing > 0 then
    draft:try({ method = "set", subject = draft.built[source.saved.name], fields = { entries = missing } }, function(feature)
      return draft.engine.is_in_place_of(feature, source.feature, precision.match)
    end)
  end
end

---Adds a constraint's statement. The parameters that it was free to change are freed again.
---@param draft Draft
---@param constraint table as it is saved
---@return string? failure
function features.constrain(draft, constraint)
  local fields = syntax.list {}
  local free = syntax.list {}
  local seen = {}
  for _, datums in ipairs(constraint.elements) do
    syntax.put(fields, nil, placement.faces(draft, datums))
    local source = draft.model.by_name[datums[1]:match("^[^.]*")]
    for _, param in ipairs(not seen[source] and source.class.params or {}) do
      local has_moved = (source.saved.measured_from or {})[param.name] or source.saved.params[param.name] ~= param.default
      local is_real = not param.kind.choice and not param.derived and not param.reaches and source.saved.params[param.name]
      if lists.contains(source.saved.open, param.name) and is_real and has_moved then
        syntax.put(free, nil, source.saved.name .. "." .. param.name)
      end
    end
    seen[source] = true
  end
  syntax.put(fields, #constraint.elements > 0 and "value" or nil, profiles.expression(constraint.value))
  syntax.put(fields, "min", (constraint.limits or {})[1])
  syntax.put(fields, "max", (constraint.limits or {})[2])
  syntax.put(fields, "free", #free.entries > 0 and free or nil)
  syntax.put(fields, "name", constraint.name)
  local is_kept, refusal = draft:try({ method = "constrain", subject = constraint.relation, fields = fields })
  return not is_kept and ("constraint %s cannot be added: %s"):format(constraint.name, tostring(refusal):match("[^\n]*")) or nil
end

return features
