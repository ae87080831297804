-- A part can be designed in many ways, so this strategy compares whole readings of it. A reading is
-- what `context:run` finds with one list of classes. The lists go from the most specific to the most
-- general, and the first group of them that explains the part wins.

local blends = require "moonmill.blends"
local holes = require "moonmill.holes"

---@alias ClassSet table<string, true>

---Bases of a fixed shape.
local SIMPLE_BASES = { block = true, cylinder = true }
---Bases and other features whose profile may be anything.
local PROFILE_BASES = { extruded_base = true, revolved_base = true }
local PROFILE_FEATURES = {
  profile_protrusion = true, revolved_boss = true, revolved_cut = true, profile_passage = true, profile_pocket = true,
}
---Classes that fit almost anywhere, and so say little about what the designer meant.
local LAST_RESORTS = {
  add_box = true, add_cylinder = true, cut_cylinder = true, cut_box = true, boss_clearance = true, bore_segment = true,
}
---Classes that may also stand on the floor of a cut.
local ISLANDS = { bridge = true, protrusion = true, boss = true }
---Classes that are tried only there, where they must fit exactly. Earlier, one would take a boss with round corners.
local ONLY_LAST = { tapered_protrusion = true }

---A feature with a profile is harder to edit than a specific one, so it counts for several.
local PROFILE_COST = 3
---From this many cuts of one class on, a reading with profiles is tried too.
local SIDES_OF_A_SKETCH = 4
---One unexplained face is worse than any number of features.
local UNEXPLAINED_COST = 1000000

---The classes that are not in a set.
---@param classes string[]
---@param set ClassSet
---@return string[]
local function without(classes, set)
  local kept = {}
  for _, name in ipairs(classes) do
    if not set[name] then
      table.insert(kept, name)
    end
  end
  return kept
end

---The first class, which is a base, and the classes that remove material.
---@param classes string[]
---@return string[]
local function base_and_cuts(classes)
  local kept = { classes[1] }
  for _, name in ipairs(classes) do
    if mm.class(name).nature == "subtractive" then
      table.insert(kept, name)
    end
  end
  return kept
end

---The classes, and their islands once more. An additive class that is listed after the cuts goes
---after them in the model, so a boss in a pocket is not cut away by that pocket.
---@param classes string[]
---@return string[]
local function with_islands(classes)
  local order = without(classes, ONLY_LAST)
  for _, name in ipairs(classes) do
    if ISLANDS[name] or ONLY_LAST[name] then
      table.insert(order, name)
    end
  end
  return order
end

---@class Reading
---@field classes string[]
---@field continues? Reading an earlier reading whose features it keeps
---@field result? Checkpoint where it ended, once it has been tried

---The readings to try, in groups. Those in one group compete.
---@param context Context
---@param has_base boolean
---@return Reading[][]
local function readings(context, has_base)
  local no_profiles = without(without(context.library, PROFILE_BASES), PROFILE_FEATURES)
  local no_last_resorts = without(context.library, LAST_RESORTS)
  local on_simple_base = { classes = without(no_last_resorts, PROFILE_BASES) }

  -- After an edit in another view the model keeps its base, and only what was lost is sought.
  if has_base then
    return { { { classes = no_profiles } }, { on_simple_base } }
  end

  -- A fillet that is still there belongs to the corner of a pocket, unless the first reading shows otherwise.
  local specific = { classes = without(without(no_profiles, LAST_RESORTS), { fillet = true }) }
  local only_cuts = { classes = base_and_cuts(specific.classes) }
  local on_any_base = { classes = no_last_resorts }
  return {
    { specific },
    { only_cuts, on_simple_base, on_any_base },
    -- The last resorts go on from where the same classes stopped without them, so they need no base.
    { { classes = without(no_profiles, SIMPLE_BASES), continues = specific } },
    { { classes = without(base_and_cuts(no_profiles), SIMPLE_BASES), continues = only_cuts } },
  }
end

---How bad the present model is: by its unexplained faces, and then by its features.
---@param context Context
---@return integer
local function cost(context)
  local sum = context:consistent() and 0 or UNEXPLAINED_COST * (1 + #context:faces())
  for _, feature in ipairs(context:features()) do
    local has_profile = PROFILE_BASES[feature.class] or PROFILE_FEATURES[feature.class]
    sum = sum + (has_profile and PROFILE_COST or 1)
  end
  return sum
end

---Whether a model has so many of one kind of cut that they are likely to be the sides of one sketch.
---@param context Context
---@return boolean
local function suggests_a_sketch(context)
  local counts = {}
  for _, feature in ipairs(context:features()) do
    if mm.class(feature.class).nature == "subtractive" and not feature.class:match("_hole$") then
      counts[feature.class] = (counts[feature.class] or 0) + 1
      if counts[feature.class] >= SIDES_OF_A_SKETCH then
        return true
      end
    end
  end
  return false
end

---Tries each group of readings until one is consistent. Failing that, it keeps the cheapest of all.
---@param context Context
local function specific_before_general(context)
  local has_base = #context:features() > 0
  holes.accept_compound(context)
  local start = context:checkpoint()
  local best = start
  local least_cost = math.huge
  for index, group in ipairs(readings(context, has_base)) do
    for _, reading in ipairs(group) do
      context:rollback(reading.continues and reading.continues.result or start)
      context:run(with_islands(reading.classes))
      reading.result = context:checkpoint()
      local own_cost = cost(context)
      if own_cost < least_cost then
        best = reading.result
        least_cost = own_cost
      end
    end
    context:rollback(best)
    if context:consistent() and (index > 1 or has_base or not suggests_a_sketch(context)) then
      return
    end
  end
end

---Takes what the blends leave with the profile cuts.
---@param context Context
local function cut_the_rest(context)
  local cuts = {}
  for _, name in ipairs(context.library) do
    if PROFILE_FEATURES[name] and mm.class(name).nature == "subtractive" then
      table.insert(cuts, name)
    end
  end
  context:run(cuts)
end

---@param context Context
local function strategy(context)
  blends.first(context, { wanted = blends.is_usual, read = specific_before_general, mend = cut_the_rest, slow = true })
  for _, name in ipairs(context.library) do
    if name == "shell" then
      context:hollow(name)
    end
  end
end

return mm.view {
  name = "design",
  about = "The part as its designer sees it: a base, what stands on it, and what is cut from it.",
  priority = 10,
  any_class = true,
  library = {
    "block", "cylinder", "extruded_base", "revolved_base", "bridge", "protrusion", "boss", "rib",
    "tapered_protrusion", "keyway", "flat", "t_slot", "dovetail_slot",
    "hexagonal_pocket", "hexagonal_passage", "obround_pocket", "obround_passage", "pocket", "passage",
    "tapered_pocket", "triangular_pocket", "triangular_passage",
    "round_end_slot", "ring_groove", "groove",
    "step", "through_slot", "blind_slot", "blind_step",
    "counterbored_hole", "countersunk_hole", "pointed_hole", "blind_hole", "through_hole",
    "v_slot", "chamfer", "round", "fillet", "gusset", "shell",
    "profile_protrusion", "revolved_boss", "revolved_cut", "profile_passage", "profile_pocket",
    -- The last resorts.
    "add_box", "add_cylinder", "cut_cylinder", "cut_box", "boss_clearance", "bore_segment",
  },
  strategy = strategy,
  -- A round cut is revolved if it can be, and extruded otherwise.
  cut_order = { "turning", "milling", "inner_milling", "forming", "mitring", "clearing" },
}
