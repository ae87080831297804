-- What the Rust side cannot do for itself: raise tables as errors, and look methods up quickly.

local error, setmetatable, tostring, string = error, setmetatable, tostring, string
local getmetatable, next, type = getmetatable, next, type

--- An error reads as its text wherever a string is wanted.
local Error = { __name = "Error" }

---@param self table
---@return string
function Error.__tostring(self)
  return self.message
end

---@param a any
---@param b any
---@return string
function Error.__concat(a, b)
  return tostring(a) .. tostring(b)
end

---@param key string
---@return function?
function Error.__index(_, key)
  local method = string[key]
  return method and function(self, ...)
    return method(self.message, ...)
  end
end

---@param ok boolean
---@param ... any the results, or else the error and whether it is a fresh one
---@return any ...
local function check(ok, ...)
  if ok then
    return ...
  end
  local failure, fresh = ...
  error(fresh and setmetatable(failure, Error) or failure, 0)
end

--- The metatable of the plain tables that moonmill gives out, by which they print their contents.
local Plain = { is_plain = true }

--- A list that prints itself may hold records that do, and those plain tables. Deeper ones are left alone.
local DEEPEST_SHOWN = 2

---@param value table
---@param depth integer
local function make_printable(value, depth)
  if getmetatable(value) == nil then
    setmetatable(value, Plain)
  end
  for _, inner in next, value do
    if type(inner) == "table" and (depth < DEEPEST_SHOWN or getmetatable(inner) == nil) then
      make_printable(inner, depth + 1)
    end
  end
end

--- Like `check`, for a result that is moonmill's own.
---@param ok boolean
---@param ... any
---@return any ...
local function check_own(ok, ...)
  local first = ...
  if ok and type(first) == "table" then
    make_printable(first, 1)
  end
  return check(ok, ...)
end

local prelude = { plain = Plain, xpcall = xpcall }

--- Turns a function that returns `ok, ...` into one that raises.
---@param raw function
---@param is_own boolean whether its results are moonmill's own, and not what a user's file returned
---@return function
function prelude.raising(raw, is_own)
  local finish = is_own and check_own or check
  return function(...)
    return finish(raw(...))
  end
end

---@param methods table<string, function>
---@param member fun(self: userdata, key: any): boolean, any
---@return fun(self: userdata, key: any): any
function prelude.index(methods, member)
  return function(self, key)
    return methods[key] or check_own(member(self, key))
  end
end

return prelude
