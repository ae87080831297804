-- A strategy that follows another program's guesses at the class of each face, as far as the geometry bears them out.
--
--   mm.view { name = "hinted_shop", extends = "shop", strategy = require "moonmill.hinted" "shop" }
--
-- It first reads the part as the plain view does. Then, for each face whose hint disagrees with that reading, it reads
-- the part again, starting from a candidate of the hinted class. A new reading is kept if it agrees with the hints on more
-- faces. A wrong hint has no candidate, or one whose other faces outvote it, so it changes nothing.

---A candidate is sought as intact, and then as more and more damaged.
---@type Leniency[]
local LENIENCIES = {
  { slanted = true },
  { slanted = true, covered = true, loose = true, partial = true },
  { slanted = true, loose = true, partial = true, missing = 1 },
  { slanted = true, loose = true, partial = true, missing = 2 },
}
---What a proof that the features rebuild the part is worth, in faces that agree with their hints.
local WORTH_OF_PROOF = 1.5
---The most readings that are tried after the first.
local MOST_READINGS = 24

---@class HintedReading
---@field checkpoint Checkpoint where it ended
---@field score number
---@field support table<integer, number> by a face's index, the probability that its hints give the class that it got

---@param context Context
---@return HintedReading
local function judge(context)
  local owners = context:owners()
  local reading = { score = context:consistent() and WORTH_OF_PROOF or 0.0, support = {} }
  for index, face in ipairs(context.brep:faces()) do
    reading.support[index] = owners[index] and face:hint(owners[index].class) or 0
    reading.score = reading.score + reading.support[index]
  end
  reading.checkpoint = context:checkpoint()
  return reading
end

---How many more faces would agree with their hints if a candidate had all its faces, and how many would then agree.
---@param candidate Candidate
---@param reading HintedReading
---@return number gain
---@return number support
local function promise(candidate, reading)
  local support = 0.0
  local present = 0.0
  for _, face in ipairs(candidate:gains()) do
    support = support + face:hint(candidate.class)
    present = present + (reading.support[face.index] or 0)
  end
  return support - present, support
end

---The classes that some face is more likely to have than the one that a reading gave it.
---@param context Context
---@param reading HintedReading
---@return string[]
local function disputed_classes(context, reading)
  local classes = {}
  for _, class in ipairs(context.library) do
    local is_disputed = false
    for index, face in ipairs(mm.class(class).base and {} or context.brep:faces()) do
      is_disputed = is_disputed or reading.support[index] < 0.5 and face:hint(class) > reading.support[index]
    end
    classes[#classes + 1] = is_disputed and class or nil
  end
  return classes
end

---The untried candidate that promises most, at the least leniency that has any. Most of its faces must be hinted as its
---class: one of two may be chance.
---@param context Context
---@param reading HintedReading
---@param tried table<string, true>
---@return Candidate?
local function best_challenger(context, reading, tried)
  local classes = disputed_classes(context, reading)
  for _, leniency in ipairs(LENIENCIES) do
    local best, best_key
    local most = 0.0
    for _, class in ipairs(classes) do
      leniency.late = mm.class(class).nature == "additive"
      for _, candidate in ipairs(context:candidates(class, leniency)) do
        local gain, support = promise(candidate, reading)
        local key = class
        for _, face in ipairs(candidate:gains()) do
          key = key .. " " .. face.index
        end
        if gain > most and 2 * support > #candidate:gains() and not tried[key] then
          best, best_key, most = candidate, key, gain
        end
      end
    end
    if best_key then
      tried[best_key] = true
      return best
    end
  end
end

---Makes a strategy that lets hints overrule a view's own.
---@param view string the name of the view
---@return fun(context: Context)
return function(view)
  return function(context)
    local untouched = context:checkpoint()
    context:delegate(view)
    local has_hints = false
    for _, face in ipairs(context.brep:faces()) do
      has_hints = has_hints or face.hints ~= nil
    end
    if not has_hints then
      return
    end
    local best = judge(context)
    local base = context:features()[1]

    -- `start` has the base, and the hinted features that have made a reading better.
    context:rollback(untouched)
    context:start(base.class)
    local start = context:checkpoint()
    local tried = {}
    for _ = 1, MOST_READINGS do
      context:rollback(start)
      local challenger = best_challenger(context, best, tried)
      if not challenger then
        break
      elseif context:accept(challenger) then
        local with_challenger = context:checkpoint()
        context:delegate(view)
        local reading = judge(context)
        if reading.score > best.score then
          best, start = reading, with_challenger
        end
      end
    end
    context:rollback(best.checkpoint)
  end
end
