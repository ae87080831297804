-- The fields of a feature's statement that give its name, its sizes and its formulas.

local lists = require "moonmill.script.lists"
local profiles = require "moonmill.script.profiles"
local syntax = require "moonmill.script.syntax"

local parameters = {}

---Whether every feature that a value's formulas name has been built.
---@param draft Draft
---@param source ScriptSource
---@param value ScriptValue
---@return boolean
local function can_be_evaluated(draft, source, value)
  for name in syntax.line(value, tostring):gmatch("([%a_][%w_]*)%.[%a_]") do
    if draft.model.by_name[name] and not draft.built[name] and name ~= source.saved.name then
      return false
    end
  end
  return true
end

---A parameter's formula, or a field with formulas in it, as it was written.
---@param draft Draft
---@param source ScriptSource
---@param field string
---@return ScriptValue?
function parameters.formula(draft, source, field)
  local value = (source.saved.formulas or {})[field]
  local written = (source.saved.field_formulas or {})[field]
  if value then
    value = value:gsub("%f[%w_]" .. source.saved.name .. "%.", "")
  elseif written and written.axes then
    value = syntax.list {}
    for i, key in ipairs { "x", "y", "z" } do
      syntax.put(value, key, written.axes[i] and profiles.expressions(written.axes[i]))
    end
  elseif written then
    value = written.number or written.vector and profiles.expressions(written.vector) or profiles.sketch(written.sketch)
  end
  return value and can_be_evaluated(draft, source, value) and value or nil
end

---The feature that a pattern copies, or the list of them.
---@param draft Draft
---@param source ScriptSource
---@param param string
---@return ScriptValue
local function originals(draft, source, param)
  local list = {}
  for _, other in ipairs(draft.model.sources) do
    if other == source or other.saved.follows == source.saved.name then
      table.insert(list, { feature = draft.built[other.saved.values[param].feature] or "" })
    end
  end
  return #list == 1 and list[1] or syntax.list(list)
end

---@param draft Draft
---@param source ScriptSource
---@param param table
---@param precision Precision
---@param is_plain boolean
---@return ScriptValue?
local function parameter(draft, source, param, precision, is_plain)
  local saved = source.saved
  local data = (saved.values or {})[param.name]
  local value = saved.params[param.name]
  local written = parameters.formula(draft, source, param.name)
  if written then
    return written
  elseif data and data.profile then
    -- A name that names no face would only earn a warning.
    local names = data.profile.sides and data.profile.sides.names or {}
    for side, name in pairs(names) do
      names[side] = source.feature.faces[name] and name
    end
    return profiles.value(data.profile, precision, is_plain)
  elseif data then
    return data.feature and originals(draft, source, param.name) or { code = saved.name .. "_" .. param.name .. "()" }
  end
  local default = param.kind.choice and param.kind.choice[math.floor(param.default) + 1] or param.default
  if type(value) == "number" then
    local is_angle = param.kind == "angle" or param.kind == "turn"
    value = is_angle and precision:angle(value) or precision:round(value)
  end
  -- A size is worth stating even if it is the default. An option that is off is not.
  local is_open = lists.contains(saved.open, param.name)
  local is_idle = is_open and (not param.derived or param.kind.choice) or default == 0 or param.optional
  if value == default and is_idle or value == 0 and param.optional then
    return nil
  elseif param.kind == "boolean" then
    return value ~= 0
  end
  return value
end

---Whether the faces that a feature is attached to decide a parameter.
---@param source ScriptSource
---@param param table
---@return boolean
local function is_derived(source, param)
  for _, slot in ipairs(source.class.attachments) do
    if slot.decides == param.name and (source.saved.attached or {})[slot.name] then
      return true
    end
  end
  return param.derived and lists.contains(source.saved.open, param.name) or false
end

---@class FieldGroups
---@field sizes ScriptEntry[] its name and the parameters that are given
---@field derived ScriptEntry[] those that its attachments decide
---@field turn ScriptEntry[]
---@field labels ScriptEntry[] its colour and its data

---@param draft Draft
---@param source ScriptSource
---@param precision Precision
---@param is_plain boolean
---@return FieldGroups
function parameters.field_groups(draft, source, precision, is_plain)
  local saved = source.saved
  local groups = { sizes = {}, derived = {}, turn = {}, labels = {} }
  local name = not source.is_anonymous and saved.name or source.index == 1 and not draft.model.by_name.base and "base"
  lists.append(groups.sizes, name and { key = "name", value = name })
  for _, param in ipairs(source.class.params) do
    local value
    if param.kind ~= "position" and not param.reaches then
      value = parameter(draft, source, param, precision, is_plain)
    end
    if value ~= nil then
      local group = param.kind == "turn" and groups.turn or is_derived(source, param) and groups.derived or groups.sizes
      table.insert(group, { key = param.name, value = value, places = param.kind == "turn" })
    end
  end
  local angle = not saved.params.angle and parameters.formula(draft, source, "angle") or saved.angle and precision:angle(saved.angle)
  lists.append(groups.turn, angle and syntax.placing("angle", angle))
  lists.append(groups.labels, saved.colour and syntax.placing("colour", ("#%02x%02x%02x"):format(table.unpack(saved.colour))))
  lists.append(groups.labels, saved.data and syntax.placing("data", syntax.of_data(saved.data)))
  return groups
end

return parameters
