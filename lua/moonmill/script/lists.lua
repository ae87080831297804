-- What Lua's own `table` lacks.

local lists = {}

---@param list any[]?
---@param wanted any
---@return boolean
function lists.contains(list, wanted)
  for _, item in ipairs(list or {}) do
    if item == wanted then
      return true
    end
  end
  return false
end

---Adds an item at the end, unless it is nil or false.
---@param list any[]
---@param item any
function lists.append(list, item)
  list[#list + 1] = item or nil
end

---@param list any[]
---@param items any[]
---@return any[] list
function lists.extend(list, items)
  return table.move(items, 1, #items, #list + 1, list)
end

---@param ... any[]
---@return any[]
function lists.joined(...)
  local all = {}
  for _, items in ipairs { ... } do
    lists.extend(all, items)
  end
  return all
end

return lists
