-- The values in a script, and their text.

---@alias ScriptValue number|string|boolean|ScriptTable|ScriptReference|ScriptCode

---@class ScriptEntry
---@field key? string absent in the list part of a table
---@field value ScriptValue
---@field places? boolean whether it says where a feature is, and so starts a line after the sizes

---@class ScriptTable
---@field entries ScriptEntry[]
---@field call? string the function that it is passed to

---@class ScriptReference
---@field feature string the feature's name
---@field element? string

---@class ScriptCode
---@field code string

local syntax = {}

local WIDTH = 120
local INDENT = "  "

---@param values ScriptValue[]
---@return ScriptTable
function syntax.list(values)
  local entries = {}
  for i, value in ipairs(values) do
    entries[i] = { value = value }
  end
  return { entries = entries }
end

---Adds an entry to a table, unless the value is nil.
---@param node ScriptTable
---@param key string?
---@param value ScriptValue?
---@return ScriptTable
function syntax.put(node, key, value)
  if value ~= nil then
    table.insert(node.entries, { key = key, value = value })
  end
  return node
end

---An entry that says where a feature is.
---@param key string
---@param value ScriptValue
---@return ScriptEntry
function syntax.placing(key, value)
  return { key = key, value = value, places = true }
end

---@param map table<string, any>?
---@return string[]
function syntax.sorted_keys(map)
  local keys = {}
  for key in pairs(map or {}) do
    table.insert(keys, key)
  end
  table.sort(keys)
  return keys
end

---Plain Lua data as a value.
---@param data any
---@return ScriptValue
function syntax.of_data(data)
  if type(data) ~= "table" then
    return data
  end
  local node = { entries = {} }
  for _, key in ipairs(syntax.sorted_keys(data)) do
    syntax.put(node, type(key) == "string" and key or nil, syntax.of_data(data[key]))
  end
  return node
end

---Calls a function with each reference to a feature in a value.
---@param value ScriptValue
---@param visit fun(reference: ScriptReference)
function syntax.each_reference(value, visit)
  if type(value) == "table" and value.feature then
    visit(value)
  end
  for _, entry in ipairs(type(value) == "table" and value.entries or {}) do
    syntax.each_reference(entry.value, visit)
  end
end

---@param name string
---@return boolean
function syntax.is_identifier(name)
  return name:find("^[%a_][%w_]*$") ~= nil and load("local " .. name) ~= nil
end

---Runs Lua text with only the given globals.
---@param text string
---@param globals table
---@return any
function syntax.run(text, globals)
  local chunk, failure = load(text, "=the script", "t", globals)
  return (chunk or error(failure, 0))()
end

---The shortest text that reads back as the number.
---@param value number
---@return string
function syntax.number(value)
  if value == 0 then
    return "0"
  end
  for digits = 15, 16 do
    local text = ("%." .. digits .. "g"):format(value)
    if tonumber(text) == value then
      return text
    end
  end
  return ("%.17g"):format(value)
end

---@param text string
---@return string
function syntax.quoted(text)
  return (("%q"):format(text):gsub("\\\n", "\\n"))
end

---Text from a file, made safe for one line of a comment.
---@param text string
---@return string
function syntax.comment(text)
  return "-- " .. text:gsub("%c", " ")
end

---@param key string?
---@return string
local function assignment(key)
  if not key then
    return ""
  end
  return (syntax.is_identifier(key) and key or "[" .. syntax.quoted(key) .. "]") .. " = "
end

---A value on one line.
---@param value ScriptValue
---@param refer fun(name: string): string gives the expression for a feature
---@return string
function syntax.line(value, refer)
  if type(value) == "number" then
    return syntax.number(value)
  elseif type(value) == "string" then
    return syntax.quoted(value)
  elseif type(value) == "boolean" then
    return tostring(value)
  elseif value.code then
    return value.code
  elseif value.feature then
    return refer(value.feature) .. (value.element and "." .. value.element or "")
  end
  local texts = {}
  for i, entry in ipairs(value.entries) do
    texts[i] = assignment(entry.key) .. syntax.line(entry.value, refer)
  end
  local body = #texts == 0 and "{}" or "{ " .. table.concat(texts, ", ") .. " }"
  return value.call and value.call .. " " .. body or body
end

---A value between two pieces of text, on as many lines as it needs.
---@param before string
---@param value ScriptValue
---@param after string
---@param refer fun(name: string): string
---@param indent string?
---@return string[]
function syntax.lines(before, value, after, refer, indent)
  indent = indent or ""
  local whole = indent .. before .. syntax.line(value, refer) .. after
  if #whole <= WIDTH or type(value) ~= "table" or not value.entries then
    return { whole }
  end
  local lines = { indent .. before .. (value.call and value.call .. " {" or "{") }
  local inner = indent .. INDENT
  local has_room = false
  for i, entry in ipairs(value.entries) do
    local own = syntax.lines(assignment(entry.key), entry.value, ",", refer, inner)
    local starts_placement = entry.places and i > 1 and not value.entries[i - 1].places
    local joined = lines[#lines] .. " " .. table.concat(own):sub(#inner + 1)
    if has_room and #own == 1 and #joined <= WIDTH and not starts_placement then
      lines[#lines] = joined
    else
      table.move(own, 1, #own, #lines + 1, lines)
    end
    has_room = #own == 1
  end
  table.insert(lines, indent .. "}" .. after)
  return lines
end

return syntax
