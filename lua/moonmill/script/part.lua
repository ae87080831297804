-- Writes the lines that build one part from its features.

local Draft = require "moonmill.script.draft"
local Precision = require "moonmill.script.precision"
local features = require "moonmill.script.features"
local lists = require "moonmill.script.lists"
local patterns = require "moonmill.script.patterns"
local profiles = require "moonmill.script.profiles"
local share_sizes = require "moonmill.script.variables"
local syntax = require "moonmill.script.syntax"
local vectors = require "moonmill.vectors"

local part = {}

---How often only the features at a failure of the proof get more digits, before all of them do.
local LOCAL_ROUNDS = 8
---A Lua function may have 200 locals. Further features are looked up by name.
local MOST_LOCALS = 180
---The share by which two volumes of one solid may differ, when a file's edges are vague.
local VOLUME_TOLERANCE = 1e-4

---A draft with a statement for everything in the model.
---@param model ScriptModel
---@return Draft draft
---@return string? failure
---@return ScriptSource? culprit
local function draft_of(model)
  local draft = Draft.new(model.engine, model)
  local plans = patterns.plan(model)
  for _, source in ipairs(model.sources) do
    local plan = plans[source]
    if not source.saved.follows and (not plan or plan.original == source) then
      source.circle = plan and plan.pattern.centre and plan.pattern or nil
      local failure = features.add(draft, source)
      for _, copy in ipairs(not failure and plan and not patterns.add(draft, plan) and plan.copies or {}) do
        failure = failure or features.add(draft, copy)
      end
      if failure then
        return draft, failure, source
      end
    end
  end
  for _, statement in ipairs(lists.joined(draft.statements)) do
    if statement.source and not statement.source.is_anonymous then
      features.complete(draft, statement)
    end
  end
  for _, constraint in ipairs(model.view.constraints or {}) do
    local failure = features.constrain(draft, constraint)
    if failure then
      return draft, failure
    end
  end
  return draft
end

---Proves that a view builds a product. The volumes are compared too, by a method that shares nothing with the proof.
---@param engine table
---@param product Product
---@param view View
---@return string? failure
---@return Coordinates? place
function part.disprove(engine, product, view)
  local place = engine.difference(product, view)
  if place then
    return ("the solids differ at { %.3f, %.3f, %.3f }"):format(table.unpack(place)), place
  end
  local has_volume, volume = pcall(view.product.volume, view.product)
  if not has_volume then
    return tostring(volume):match("[^\n]*")
  elseif math.abs(volume - product:volume()) > VOLUME_TOLERANCE * product:volume() then
    return ("the volume would be %.3f mm³, not %.3f"):format(volume, product:volume())
  end
end

---Raises the level of those among some features that have the lowest. The first feature is everywhere, so it
---waits for the others.
---@param sources ScriptSource[]
---@return boolean has_changed
local function add_digits(sources)
  local function rank(source)
    return source.level + (source.index == 1 and 0.5 or 0)
  end
  local lowest = math.huge
  for _, source in ipairs(sources) do
    lowest = math.min(lowest, rank(source))
  end
  for _, source in ipairs(lowest < Precision.LAST_LEVEL and sources or {}) do
    source.level = source.level + (rank(source) == lowest and 1 or 0)
  end
  return lowest < Precision.LAST_LEVEL
end

---Where a draft has faces that are too narrow for the proof to see, and that the product lacks. Rounding makes one
---if it moves a hidden face that just touches the boundary.
---@param model ScriptModel
---@param draft Draft
---@param product Product
---@return Coordinates[]
local function slivers(model, draft, product)
  local faces = draft.part:brep():faces()
  local places = {}
  for _, face in ipairs(#faces > #product:brep():merged():faces() and faces or {}) do
    lists.append(places, face.area / vectors.length(face.bounds.size) < model:precision(1).match and face.centroid)
  end
  return places
end

---The features that reach any of some places.
---@param model ScriptModel
---@param places Coordinates[]
---@return ScriptSource[]
local function sources_at(model, places)
  local found = {}
  for _, source in ipairs(model.sources) do
    local reaches = false
    for _, place in ipairs(places) do
      reaches = reaches or model.engine.reaches(source.feature, place)
    end
    lists.append(found, reaches and source)
  end
  return found
end

---The statements with the roundest numbers that the proof allows, and of those the ones that make the fewest slivers.
---@param model ScriptModel
---@param product Product
---@return ScriptStatement[]? statements
---@return string? failure
local function proved_statements(model, product)
  local least_level = 1
  local best
  local fewest = math.huge
  for round = 1, math.maxinteger do
    local draft, failure, culprit = draft_of(model)
    local place
    if not failure then
      failure, place = part.disprove(model.engine, product, draft.view)
    end
    local places = failure and { place } or slivers(model, draft, product)
    if not failure and #places < fewest then
      best, fewest = draft.statements, #places
    end
    local suspects = culprit and { culprit } or sources_at(model, places)
    if round > LOCAL_ROUNDS or not add_digits(suspects) then
      least_level = least_level + 1
      if best or least_level > Precision.LAST_LEVEL then
        return best, failure
      end
      for _, source in ipairs(model.sources) do
        source.level = math.max(source.level, least_level)
      end
    end
  end
end

---Notes on each statement the rule of validity that it breaks, if any. Recognition may leave such features.
---@param model ScriptModel
---@param statements ScriptStatement[]
local function note_violations(model, statements)
  local draft = Draft.new(model.engine, model)
  for _, statement in ipairs(statements) do
    local is_valid, refusal = draft:run(statement, true)
    if not is_valid then
      statement.violation = refusal.kind or "script"
      assert(draft:run(statement, false))
    end
  end
end

---The name of the local that holds a view.
---@param name string
---@return string
function part.view_variable(name)
  return (name == "part" or name == "mm") and "view" or name
end

---For each feature that a statement refers to, the names of the elements that are used.
---@param statements ScriptStatement[]
---@return table<string, table<string, true>>
local function used_elements(statements)
  local used = {}
  local function note(reference)
    used[reference.feature] = used[reference.feature] or {}
    used[reference.feature][reference.element or "*"] = true
  end
  for _, statement in ipairs(statements) do
    syntax.each_reference(statement.fields, note)
    if statement.method == "set" then
      note { feature = statement.subject }
    end
  end
  return used
end

---@param statements ScriptStatement[]
local function mark_used_sides(statements)
  local used = used_elements(statements)
  for _, statement in ipairs(statements) do
    local source = statement.source
    for _, entry in ipairs(source and source.is_anonymous and used[statement.name] and statement.fields.entries or {}) do
      if ((source.saved.values or {})[entry.key] or {}).profile then
        profiles.mark_sides(entry.value, used[statement.name])
      end
    end
  end
end

---@param model ScriptModel
---@param statements ScriptStatement[]
---@return string[]
local function lines_of(model, statements)
  local view = part.view_variable(model.view.name)
  local is_used = used_elements(statements)
  local locals = {}
  local count = 0
  local function refer(name)
    return locals[name] or ("%s:feature(%q)"):format(view, name)
  end

  local lines = {
    ("local part = mm.product(%s)"):format(syntax.quoted(model.name)),
    ("local %s = part:open(%q)"):format(view, model.view.name),
  }
  for _, name in ipairs(syntax.sorted_keys(model.variables)) do
    table.insert(lines, ("part:variable(%q, %s)"):format(name, syntax.number(model.variables[name])))
  end
  table.insert(lines, "")
  local has_explained = false
  for _, statement in ipairs(statements) do
    if statement.violation and not has_explained then
      has_explained = true
      table.insert(lines, "-- `check = false` accepts a feature that breaks the rule of validity which is named beside it.")
    end
    local name = statement.name or ""
    local before = statement.method == "set" and refer(statement.subject) .. ":set("
      or ("%s:%s(%q, "):format(view, statement.method, statement.subject)
    local is_free = name ~= view and name ~= "part" and name ~= "mm" and name ~= "_ENV" and not model.solids[name]
    local is_local = name ~= "" and is_used[name] and is_free and count < MOST_LOCALS
    local after = statement.violation and ", { check = false }) -- " .. statement.violation:gsub("_", " ") or ")"
    lists.extend(lines, syntax.lines((is_local and "local " .. name .. " = " or "") .. before, statement.fields, after, refer))
    if is_local then
      locals[name] = name
      count = count + 1
    end
  end
  return lines
end

---Drops each name that the feature would get in any case.
---@param statements ScriptStatement[]
local function drop_usual_names(statements)
  local numbers = {}
  local taken = {}
  for _, statement in ipairs(statements) do
    local first = statement.fields.entries[1]
    if statement.name then
      local number = (numbers[statement.subject] or 0) + 1
      while taken[statement.subject .. "_" .. number] do
        number = number + 1
      end
      if statement.name == statement.subject .. "_" .. number then
        numbers[statement.subject] = number
        if first and first.key == "name" then
          table.remove(statement.fields.entries, 1)
        end
      end
      taken[statement.name] = true
    end
  end
end

---The lines that build a product as the local `part`, from a consistent view.
---@param model ScriptModel
---@param product Product
---@return string[]? lines
---@return string? failure
function part.lines(model, product)
  local statements, failure = proved_statements(model, product)
  if not statements then
    return nil, failure
  end
  drop_usual_names(statements)
  mark_used_sides(statements)
  share_sizes(statements, model.variables)
  note_violations(model, statements)
  return lines_of(model, statements)
end

return part
