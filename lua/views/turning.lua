local blends = require "moonmill.blends"

---A lathe blends only circles. Anything else belongs to a later operation.
---@param chain BlendChain
---@return boolean
local function is_turned(chain)
  return chain.path == "circular" and chain.count == 1 and blends.is_usual(chain) and not chain.overhangs
end

---@param context Context
local function by_library(context)
  context:run(context.library)
end

---@param context Context
local function strategy(context)
  blends.start_from_stock(context)
  blends.first(context, { wanted = is_turned, read = by_library, mend = by_library })
end

return mm.view {
  name = "turning",
  about = "The part as it is made on a lathe: a round bar, and only what is turned or bored from it.",
  priority = 4,
  -- A keyway or a cross hole is made afterwards, on another machine.
  later_operations = true,
  library = {
    "round_stock", "turned_step", "groove", "blind_bore", "bore", "face_groove", "chamfer", "round", "tool_corner",
    "turned_contour",
  },
  strategy = strategy,
  -- The lathe comes first. The milling operations are for views that extend this one.
  cut_order = { "turning", "milling", "inner_milling", "forming", "mitring", "clearing" },
  permissions = {
    default = { "set" },
    bore = { "add", "remove", "set" },
    groove = { "add", "remove", "set" },
  },
}
