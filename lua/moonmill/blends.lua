-- Reads a part with its blends suppressed, and then puts them back.
--
-- The engine lists every face that could be a blend. Which of them an engineer would call one is decided here.

local holes = require "moonmill.holes"

local blends = {}

---An arc that turns further than this, in degrees, is the round end of something and not a blended corner.
local WIDEST_TURN = 136
---A bevel that reaches further along one face than this many times the other is a slope: 15 degrees and 75.
local MOST_UNEVEN = 3.8
---How often a part is read. Each further reading leaves in the chains that would not go back.
local MOST_READINGS = 2

---Whether somebody typed a size, in millimetres or in inches.
---@param size number
---@return boolean
local function is_typed(size)
  for _, steps in ipairs { size * 100, size / 25.4 * 1000, size / 25.4 * 64 } do
    if math.abs(steps - math.floor(steps + 0.5)) < 0.02 then
      return true
    end
  end
  return false
end

---Whether a chain is a blend to an engineer.
---@param chain BlendChain
---@return boolean
function blends.is_usual(chain)
  -- One face alone may be a side of an outline, so it must look like a blend in every way.
  local is_alone = chain.count == 1
  local distances = chain.distances
  if not distances then
    return chain.turn < WIDEST_TURN and (not is_alone or chain.path ~= "straight" or is_typed(chain.radius or 0))
  end
  local ratio = distances[1] / distances[2]
  if is_alone and chain.path == "straight" and (ratio > 1.001 or not chain.convex) then
    return false
  elseif is_alone and chain.path == "circular" and chain.slant <= 0 then
    return false
  end
  return ratio < MOST_UNEVEN and (chain.slant > 0 or chain.slant == 0 and chain.prominence < 0.9)
end

---A name for a chain that is the same when it is listed again.
---@param chain BlendChain
---@return string
local function key(chain)
  local centre = chain.centre
  return ("%s %.3f %.3f %.3f"):format(chain.class, centre[1], centre[2], centre[3])
end

---Suppresses chains until no more can be, and gives them in that order.
---@param context Context
---@param wanted fun(chain: BlendChain): boolean
---@param refused table<string, true>
---@return BlendChain[]
local function suppress_all(context, wanted, refused)
  local claimants = holes.claimants(context)
  local suppressed = {}
  repeat
    local chosen = {}
    local in_holes
    for _, chain in ipairs(context:blends(context.library)) do
      local is_chosen = not refused[key(chain)] and wanted(chain)
      if is_chosen and chain.distances and chain.path == "circular" then
        in_holes = in_holes or holes.faces(context)
        is_chosen = false
        for _, face in ipairs(chain:faces()) do
          is_chosen = is_chosen or not in_holes[face.index]
        end
        -- An uneven cone is a chamfer only if the view has no class for such a taper.
        local is_uneven = chain.distances[1] > 1.001 * chain.distances[2]
        is_chosen = is_chosen and not (is_uneven and context:claims(claimants, chain:faces()))
      end
      if is_chosen and not chain:claimed_by(claimants) then
        table.insert(chosen, chain)
      end
    end
    local gone = context:suppress(chosen)
    table.move(gone, 1, #gone, #suppressed + 1, suppressed)
  until #gone == 0
  return suppressed
end

---How bad the present model is. A proved one is always better, and an unexplained face counts as a few features.
---@param context Context
---@return number
local function cost(context)
  return (context:consistent() and 0 or 1000000 + 3 * #context:faces()) + #context:features()
end

---Fits the stock before anything is suppressed, so that it is no larger than the part needs. A library
---that also adds material is left to fit its own base.
---@param context Context
function blends.start_from_stock(context)
  local stocks = {}
  for _, name in ipairs(context.library) do
    local class = mm.class(name)
    if class.base then
      table.insert(stocks, name)
    elseif class.nature == "additive" and not class.sweeps then
      return
    end
  end
  if #stocks > 0 then
    context:start(stocks, "enclosing")
  end
end

---@class BlendsFirst
---@field wanted fun(chain: BlendChain): boolean which chains to suppress
---@field read fun(context: Context) explains what it can of the product as it then is
---@field mend fun(context: Context) explains what the blends leave, on a model that is otherwise finished
---@field slow? boolean whether reading is so slow that it is repeated only if the sharp part was explained

---Reads a part blends first.
---@param context Context
---@param how BlendsFirst
function blends.first(context, how)
  local start = context:checkpoint()
  local refused = {}
  local best, least_cost = start, math.huge
  for _ = 1, MOST_READINGS do
    local suppressed = suppress_all(context, how.wanted, refused)
    how.read(context)
    local may_repeat = not how.slow or context:consistent()
    local failed = context:restore()
    if #suppressed > 0 and not context:consistent() then
      how.mend(context)
    end
    if #failed == 0 and best == start then
      return
    end
    if cost(context) < least_cost then
      best, least_cost = context:checkpoint(), cost(context)
    end
    if #failed == 0 or context:consistent() or not may_repeat then
      break
    end
    for _, place in ipairs(failed) do
      refused[key(suppressed[place])] = true
    end
    context:rollback(start)
  end
  context:rollback(best)
end

return blends
