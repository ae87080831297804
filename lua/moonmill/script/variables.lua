-- Makes a variable of each size that several recognised features share.

local syntax = require "moonmill.script.syntax"

---@class SharedSize
---@field stem string such as `hole_diameter`
---@field value number
---@field entries ScriptEntry[]

---The sizes of the statements, by the last word of the class, the parameter and the value. So a blind and a
---through hole may share a diameter, but a depth that equals a width is taken for chance.
---@param statements ScriptStatement[]
---@return SharedSize[]
local function sizes_of(statements)
  local sizes = {}
  local by_key = {}
  for _, statement in ipairs(statements) do
    local source = statement.source
    local is_size = {}
    for _, param in ipairs(source and source.is_anonymous and source.class.params or {}) do
      is_size[param.name] = param.kind == "length" and not param.derived
    end
    for _, entry in ipairs(statement.fields.entries) do
      if is_size[entry.key] and type(entry.value) == "number" then
        local stem = statement.subject:match("[^_]*$") .. "_" .. entry.key
        local key = stem .. " " .. syntax.number(entry.value)
        if not by_key[key] then
          by_key[key] = { stem = stem, value = entry.value, entries = {} }
          table.insert(sizes, by_key[key])
        end
        table.insert(by_key[key].entries, entry)
      end
    end
  end
  return sizes
end

---Replaces the shared sizes in the statements by the names of variables.
---@param statements ScriptStatement[]
---@param variables table<string, number> the product's own; the new ones are added
return function(statements, variables)
  ---@type table<string, SharedSize[]>
  local by_stem = {}
  local taken = {}
  for _, size in ipairs(sizes_of(statements)) do
    if #size.entries > 1 then
      by_stem[size.stem] = by_stem[size.stem] or {}
      table.insert(by_stem[size.stem], size)
    end
  end
  -- In a formula, a feature's own parameter would hide a variable of its name.
  for _, statement in ipairs(statements) do
    for _, param in ipairs(statement.source and statement.source.class.params or {}) do
      taken[param.name] = true
    end
  end
  for stem, sizes in pairs(by_stem) do
    table.sort(sizes, function(a, b)
      return a.value < b.value
    end)
    for rank, size in ipairs(sizes) do
      local name = #sizes > 1 and stem .. "_" .. rank or stem
      if not taken[name] and not variables[name] and syntax.is_identifier(name) then
        variables[name] = size.value
        for _, entry in ipairs(size.entries) do
          entry.value = name
        end
      end
    end
  end
end
