local blends = require "moonmill.blends"
local holes = require "moonmill.holes"

---A blend is left in its outline if the stock would have to be larger without it.
---@param chain BlendChain
---@return boolean
local function is_cut_separately(chain)
  return blends.is_usual(chain) and not chain.overhangs
end

---@param context Context
local function by_library(context)
  context:run(context.library)
end

---Cuts with one straight wall. Enough of them can go round an island of any convex outline.
local ONE_WALL = { step = "square", slanted_step = "slanting", triangular_blind_step = "slanting" }
---From this many slanting ones that run into each other, they are taken for the sides of an island.
local SIDES_OF_AN_ISLAND = 3

---@param a Feature
---@param b Feature
---@return boolean
local function boxes_overlap(a, b)
  local first, second = a:bounds(), b:bounds()
  for axis = 1, 3 do
    if first.min[axis] >= second.max[axis] or second.min[axis] >= first.max[axis] then
      return false
    end
  end
  return true
end

---@param context Context
---@return boolean
local function suggests_an_island(context)
  local slanting, overlapping = {}, {}
  for _, feature in ipairs(context:features()) do
    if ONE_WALL[feature.class] == "slanting" then
      for _, other in ipairs(slanting) do
        if boxes_overlap(feature, other) then
          table.insert(overlapping, feature)
          break
        end
      end
      table.insert(slanting, feature)
    end
  end
  return #overlapping + 1 >= SIDES_OF_AN_ISLAND
end

---@param context Context
local function holes_and_cuts(context)
  holes.accept_compound(context)
  local start = context:checkpoint()
  by_library(context)
  if not suggests_an_island(context) then
    return
  end

  local first, count, left = context:checkpoint(), #context:features(), #context:faces()
  local others = {}
  for _, name in ipairs(context.library) do
    if not ONE_WALL[name] then
      table.insert(others, name)
    end
  end
  context:rollback(start)
  context:run(others)
  if #context:features() >= count or #context:faces() > left then
    context:rollback(first)
  end
end

---@param context Context
local function strategy(context)
  blends.start_from_stock(context)
  blends.first(context, { wanted = is_cut_separately, read = holes_and_cuts, mend = by_library })
end

return mm.view {
  name = "manufacturing",
  about = "The part as it is milled and drilled: a stock, and only what is cut from it.",
  priority = 5,
  library = {
    "stock", "round_stock", "keyway", "flat", "t_slot", "dovetail_slot",
    "hexagonal_pocket", "hexagonal_passage", "obround_pocket", "obround_passage", "pocket", "passage",
    "tapered_pocket", "triangular_pocket", "triangular_passage",
    "round_end_slot", "round_bottom_slot", "ring_groove",
    "groove", "turned_step", "step", "through_slot", "blind_slot", "blind_step", "pointed_step", "circular_blind_step", "half_round_slot",
    "counterbored_hole", "countersunk_hole", "pointed_hole", "blind_hole", "through_hole",
    "v_slot", "triangular_blind_step", "slanted_step", "chamfer", "round", "tool_corner",
    "revolved_cut", "profile_passage", "profile_pocket", "profile_contour", "form_cut", "curved_form_cut",
    "mitred_form_cut",
    -- The last resorts.
    "cut_cylinder", "cut_box", "boss_clearance", "bore_segment",
  },
  strategy = strategy,
  -- As a machinist would: the lathe, then the mill, then the forms along edges that those leave.
  cut_order = { "turning", "milling", "inner_milling", "forming", "mitring", "clearing" },
  permissions = {
    default = { "set" },
    through_hole = { "add", "remove", "set" },
    blind_hole = { "add", "remove", "set" },
    counterbored_hole = { "add", "remove", "set" },
    countersunk_hole = { "add", "remove", "set" },
    pointed_hole = { "add", "remove", "set" },
  },
}
