-- How round the numbers of one statement are. A statement starts at the first level, and goes to the
-- next when the proof fails beside it.

local syntax = require "moonmill.script.syntax"
local vectors = require "moonmill.vectors"

---@class Precision
---@field level integer
---@field snap number how far a length may move to have no more than four decimals, in mm
---@field within number how far any other may move
---@field match number how far a feature may be from the one that it stands for
---@field size number the part's diagonal, over which an angle's error adds up
---@field is_literal boolean whether only what the model holds is written, with no pattern and no shorthand
local Precision = {}
Precision.__index = Precision

---Distances as multiples of the solid's tolerance.
local LEVELS = {
  { snap = 20, within = 0.5, match = 60 },
  { snap = 0.5, within = 0.1, match = 5 },
  { snap = 0.01, within = 0.001, match = 1 },
  { snap = 0, within = 0, match = 1, is_literal = true },
}
---A designer's sizes have no more decimals than this: a sixteenth of an inch is 1.5875.
local DESIGNED_DECIMALS = 4
---No size is moved by more than this, in mm, however vague the file is.
local LARGEST_SNAP = 1e-3
---What arithmetic leaves in the last digits of a number, as a share of the part's size.
local NOISE = 1e-14

Precision.LAST_LEVEL = #LEVELS

---@param level integer
---@param tolerance number the solid's
---@param size number
---@return Precision
function Precision.new(level, tolerance, size)
  local own = LEVELS[level]
  return setmetatable({
    level = level,
    snap = math.min(own.snap * tolerance, LARGEST_SNAP),
    within = math.max(math.min(own.within * tolerance, LARGEST_SNAP), NOISE * size),
    match = own.match * tolerance,
    size = size,
    is_literal = own.is_literal or false,
  }, Precision)
end

---@param value number
---@param scale number? the mm that a unit of the value moves a face by
---@return number
function Precision:round(value, scale)
  for decimals = 0, 17 do
    local short = tonumber(("%." .. decimals .. "f"):format(value)) or value
    -- A long number is near some number of four decimals by chance, unless the snap is far finer than those.
    local snap = decimals <= DESIGNED_DECIMALS and math.min(self.snap, 10 ^ -decimals / 50) or 0
    if math.abs(short - value) * (scale or 1) <= math.max(snap, self.within) then
      return short
    end
  end
  return value
end

---@param degrees number
---@return number
function Precision:angle(degrees)
  return self:round(degrees, math.rad(self.size))
end

---Whether a rounded number is one that a designer might have typed.
---@param value number
---@return boolean
function Precision.is_short(value)
  return tonumber(("%." .. DESIGNED_DECIMALS .. "f"):format(value)) == value
end

---@param point Coordinates
---@return ScriptTable
function Precision:point(point)
  local short = {}
  for i, coordinate in ipairs(point) do
    short[i] = self:round(coordinate)
  end
  return syntax.list(short)
end

---A direction need not be a unit vector, so its largest coordinate is made 1.
---@param direction Coordinates
---@return ScriptTable
function Precision:direction(direction)
  local largest = math.max(math.abs(direction[1]), math.abs(direction[2]), math.abs(direction[3]))
  local short = {}
  for i, coordinate in ipairs(direction) do
    short[i] = self:round(coordinate / largest, self.size)
  end
  return syntax.list(short)
end

---Whether two unit vectors are along one line.
---@param a Coordinates
---@param b Coordinates
---@return boolean
function Precision:are_parallel(a, b)
  return vectors.sine(a, b) * self.size <= self.match
end

return Precision
