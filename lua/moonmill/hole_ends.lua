-- What a hole may have at either end. From the face inwards that is:
--
--   ___                     ___
--      \                   /       chamfer_size
--       |__             __|        step_diameter, step_depth, and step_angle if its seat is a cone
--          |           |           counterbore_diameter, counterbore_depth, and likewise seat_angle
--          |__       __|
--             \     /              countersink_diameter, countersink_angle
--              |   |               diameter
--
-- Depths are measured from the face. At the far end of a through hole each name begins with `exit_`.

local hole_ends = {}

---Each parameter's kind, an example that makes a valid shape, and what it is.
local PARAMS = {
  countersink_diameter = { "length", 10, "of a cone at the start of the bore" },
  countersink_angle = { "angle", 90, "the whole angle of that cone" },
  counterbore_diameter = { "length", 16, "of a recess" },
  counterbore_depth = { "length", 3, "of the recess's wall" },
  seat_angle = { "angle", 118, "the whole angle of the recess's seat, if that is a cone" },
  step_diameter = { "length", 20, "of a second, wider recess" },
  step_depth = { "length", 1, "of that recess's wall" },
  step_angle = { "angle", 118, "the whole angle of its seat, if that is a cone" },
  chamfer_size = { "length", 0.3, "of a chamfer at 45 degrees on the outermost recess" },
}

---The names of all the parameters of one end.
hole_ends.ALL = {
  "countersink_diameter", "countersink_angle", "counterbore_diameter", "counterbore_depth", "seat_angle",
  "step_diameter", "step_depth", "step_angle", "chamfer_size",
}

---The parameter that each is of no use without.
local NEEDS = {
  countersink_diameter = "countersink_angle",
  countersink_angle = "countersink_diameter",
  counterbore_diameter = "counterbore_depth",
  counterbore_depth = "counterbore_diameter",
  seat_angle = "counterbore_diameter",
  step_diameter = "step_depth",
  step_depth = "step_diameter",
  step_angle = "step_diameter",
  chamfer_size = "counterbore_diameter",
}

---Adds optional parameters for one end to those that a class has.
---@param params table<string, Parameter>
---@param prefix string
---@param names string[]
---@return table<string, Parameter>
function hole_ends.with_options(params, prefix, names)
  for _, name in ipairs(names) do
    local kind, example, about = table.unpack(PARAMS[name])
    local limits = kind == "angle" and { min = 1, max = 179 } or {}
    params[prefix .. name] = params[prefix .. name]
      or mm[kind] { example, optional = true, min = limits.min, max = limits.max, about = about }
  end
  return params
end

---The constraints that keep the walls of the ends apart. Those on a parameter without a value do not apply.
---@param params table<string, Parameter>
---@return string[]
function hole_ends.constraints(params)
  local CONE = "(%s - %s) / 2 / tan(%s / 2)"
  local countersink = CONE:format("@countersink_diameter", "diameter", "@countersink_angle")
  local within_end = {
    "diameter < @countersink_diameter",
    "diameter < @counterbore_diameter",
    "@countersink_diameter < @counterbore_diameter",
    "@counterbore_diameter < @step_diameter",
    "@step_depth < @counterbore_depth",
    "@step_depth + " .. CONE:format("@step_diameter", "@counterbore_diameter", "@step_angle") .. " < @counterbore_depth",
    "@chamfer_size < @counterbore_depth",
    "@chamfer_size < @step_depth",
  }
  local depths = {
    "@counterbore_depth",
    countersink,
    "@counterbore_depth + " .. countersink,
    "@counterbore_depth + " .. CONE:format("@counterbore_diameter", "diameter", "@seat_angle"),
  }

  local all = {}
  ---Adds a constraint if the class has all that it names.
  ---@param text string
  local function add(text)
    for name in text:gmatch("[%a_]+") do
      if name ~= "tan" and not params[name] then
        return
      end
    end
    table.insert(all, text)
  end
  for _, prefix in ipairs { "", "exit_" } do
    for _, text in ipairs(within_end) do
      add((text:gsub("@", prefix)))
    end
    for _, depth in ipairs(depths) do
      add(depth:gsub("@", prefix) .. " < depth")
    end
  end
  for _, entry in ipairs(depths) do
    for _, exit in ipairs(depths) do
      add(entry:gsub("@", "") .. " + " .. exit:gsub("@", "exit_") .. " < depth")
    end
  end
  return all
end

---The values of one end's parameters, by their names without the prefix.
---@param p table
---@param prefix string
---@return table<string, any>
local function values_of(p, prefix)
  local values = {}
  for _, name in ipairs(hole_ends.ALL) do
    values[name] = rawget(p, prefix .. name)
  end
  for _, name in ipairs(hole_ends.ALL) do
    local needed = values[name] and (name:match("^step") and not values.counterbore_diameter and "counterbore_diameter" or NEEDS[name])
    if needed and not values[needed] then
      error(("%s%s needs %s%s too"):format(prefix, name, prefix, needed), 0)
    end
  end
  if values.seat_angle and values.countersink_diameter then
    error(("a seat that is a cone, by %sseat_angle, cannot have a countersink too"):format(prefix), 0)
  end
  return values
end

---The corners of one end's section, from its face to the start of the bore. z is 0 at the face.
---@param p table
---@param prefix string
---@return table[]
local function corners(p, prefix)
  local own = values_of(p, prefix)
  local list = {}
  ---@type number
  local z = 0
  ---The outer radius and the angle of a cone that ends at the next corner.
  local cone

  ---@param radius any
  ---@param name string of the face that starts there
  local function start_face(radius, name)
    if cone then
      z = z + (radius - cone.radius) / mm.tan(cone.angle / 2)
    end
    cone = nil
    table.insert(list, { radius, z, prefix .. name })
  end

  for _, recess in ipairs { { "step", "step_seat", "step_angle" }, { "counterbore", "seat", "seat_angle" } } do
    local wall, seat, angle = table.unpack(recess)
    if own[wall .. "_diameter"] then
      local radius = own[wall .. "_diameter"] / 2
      if own.chamfer_size and #list == 0 then
        start_face(radius + own.chamfer_size, "chamfer")
        z = -own.chamfer_size
      end
      start_face(radius, wall)
      z = -own[wall .. "_depth"]
      start_face(radius, seat)
      cone = own[angle] and { radius = radius, angle = own[angle] }
    end
  end
  if own.countersink_diameter then
    local radius = own.countersink_diameter / 2
    start_face(radius, "countersink")
    cone = { radius = radius, angle = own.countersink_angle }
  end
  start_face(p.diameter / 2, "side")
  return list
end

---A hole's section from the middle of its top to the start of its `side`.
---@param p table
---@return table[]
function hole_ends.entry(p)
  return { { 0, 0, "top" }, table.unpack(corners(p, "")) }
end

---The whole section of a hole from one face to another.
---@param p table
---@return table[]
function hole_ends.through(p)
  local section = hole_ends.entry(p)
  local exit = corners(p, "exit_")
  for index = #exit, 1, -1 do
    local radius, z = table.unpack(exit[index])
    table.insert(section, { radius, index == 1 and -p.depth or -p.depth - z, index == 1 and "bottom" or exit[index - 1][3] })
  end
  table.insert(section, { 0, -p.depth })
  return section
end

---Adds a handle for each optional diameter and depth that has a value.
---@param handles table<string, table>
---@param p table
---@return table<string, table>
function hole_ends.with_handles(handles, p)
  for prefix, face in pairs { [""] = 0, exit_ = -p.depth } do
    local inwards = prefix == "" and -1 or 1
    for _, wall in ipairs { "countersink", "counterbore", "step" } do
      local diameter = rawget(p, prefix .. wall .. "_diameter")
      local depth = rawget(p, prefix .. wall .. "_depth")
      local name = prefix .. wall
      if diameter and not handles[name .. "_diameter"] then
        handles[name .. "_diameter"] = { at = { 0, diameter / 2, face }, along = { 0, 1, 0 } }
      end
      if depth and not handles[name .. "_depth"] then
        handles[name .. "_depth"] = { at = { -diameter / 2, 0, face + inwards * depth }, along = { 0, 0, 1 } }
      end
    end
  end
  return handles
end

return hole_ends
