local screws = require "moonmill.screws"

-- Sizes that differ by less than this are equal.
local same = 1e-6

---@param a number[]
---@param b number[]
---@return number
local function dot(a, b)
  return a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
end

--- The faces of a feature, or of one instance of a pattern, by the names that its original has.
--- A face stands for the feature or the copy that it is on.
---@param given any a feature or a face
---@param instance integer which of a pattern, if no face says
---@return fun(name: string): Face?
---@return any original
local function faces_of(given, instance)
  local is_face, feature = pcall(function()
    return given.surface and given.feature
  end)
  feature = is_face and feature or given
  local levels = 0
  local original = feature
  while original.params.of do
    original = original.of
    original = type(original) == "table" and original[1] or original
    levels = levels + 1
  end
  local suffix = is_face and given.name:match(("_%d+"):rep(levels) .. "$")
  suffix = suffix or levels > 0 and ("_1"):rep(levels - 1) .. "_" .. instance or ""
  return function(name)
    local exists, face = pcall(function()
      return feature[name .. suffix]
    end)
    return exists and type(face) == "userdata" and face or nil
  end, original
end

--- How the pin and the hole lie, or why they cannot be joined.
---@param c table
---@return table|string
local function seating(c)
  local pin = faces_of(c.pin, 2)
  local hole, original = faces_of(c.hole, math.floor(c.instance))
  local foot, tip, shank = pin "bottom", pin "top", pin "side"
  local top, wall = hole "top", hole "side"
  if not (foot and tip and shank and shank.surface == "cylinder") then
    return "the pin is not a round pin"
  elseif not (original.params.depth and top and wall and wall.surface == "cylinder") then
    return "the hole is not a round hole, or is no copy in its pattern"
  end

  -- The pin enters where the hole has the pin's size: below a counterbore or a countersink.
  local sizes = original.params
  local bottom, seat = hole "bottom", hole "seat"
  local mouth = c.from == "bottom" and bottom or seat or top
  local recess = 0.0
  local sunk = 0.0
  if c.from == "top" and seat then
    recess = dot(top.point, top.direction) - dot(seat.point, top.direction)
  elseif c.from == "top" and sizes.countersink_angle then
    sunk = (sizes.countersink_diameter / 2 - wall.radius) / mm.tan(sizes.countersink_angle / 2)
  end
  return {
    foot = foot,
    shank = shank,
    wall = wall,
    mouth = mouth,
    sunk = sunk,
    screw = screws.by_size[sizes.size],
    is_tapped = not sizes.fit,
    is_blind = not bottom,
    length = dot(tip.point, tip.direction) - dot(foot.point, tip.direction),
    depth = sizes.depth - recess - sunk,
  }
end

mm.connection {
  name = "pin_hole",
  about = "A round pin in a hole, pushed in until its foot is `gap` from the mouth, or from a counterbore's seat.",
  joins = {
    pin = { "boss", "cylinder", "add_cylinder", "face" },
    hole = {
      "through_hole", "blind_hole", "counterbored_hole", "countersunk_hole", "pointed_hole",
      "clearance_hole", "cap_screw_hole", "tapped_hole", "tapped_through_hole",
      "linear_pattern", "grid_pattern", "circular_pattern", "mirror", "face",
    },
  },
  params = {
    gap = 0,
    play = 0.5, -- how much wider than the pin the hole may be
    from = { "top", "bottom" }, -- the end of a through hole at which the pin enters
    instance = 2, -- of a pattern, whose original is 1
  },
  mates = function(c)
    local s = seating(c)
    if type(s) == "string" then
      error(s, 0)
    end
    return { { "coaxial", s.shank, s.wall }, { "flush", s.foot, s.mouth, gap = c.gap - s.sunk } }
  end,
  freedom = { "turn" },
  fit = function(c)
    local s = seating(c) --[[@as table]]
    local pin, hole, reach = 2 * s.shank.radius, 2 * s.wall.radius, s.length - c.gap
    local widest = hole
    local least = hole - c.play
    if s.screw and s.is_tapped then
      -- A screw has the thread's major diameter, or is drawn as thin as the hole.
      widest = s.screw.diameter
    elseif s.screw then
      least = math.min(least, s.screw.diameter)
    end
    if pin > widest + same then
      return ("a pin of diameter %g does not go into a hole of %g"):format(pin, hole)
    elseif pin < least - same then
      return ("a pin of diameter %g has more than %g of play in a hole of %g"):format(pin, c.play, hole)
    elseif reach <= 0 or c.gap <= -s.depth then
      return ("at a gap of %g the pin is not in the hole"):format(c.gap)
    elseif s.is_blind and c.from ~= "top" then
      return "a blind hole can only be entered from its top"
    elseif s.is_blind and reach > s.depth + same then
      return ("the pin reaches %g into a hole that is %g deep"):format(reach, s.depth)
    end
  end,
  colour = "#f0d878",
  icon = "M6 2h12v3h-4v10h-4V5H6z M2 12h6v10H2z M16 12h6v10h-6z",
}
