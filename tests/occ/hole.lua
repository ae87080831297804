-- Narrows one hole of each class in every part of the file in arg[1], and then widens it instead.
-- Each part is exported as it was read and after each round, with meshes to within arg[2].

local DIAMETERS = {
  through_hole = { "diameter" },
  blind_hole = { "diameter" },
  pointed_hole = { "diameter" },
  countersunk_hole = { "diameter" },
  counterbored_hole = { "diameter", "counterbore_diameter" },
}

-- The share by which a diameter changes. It is odd and grows with each edit, so that no other
-- cylinder of the part has the new diameter.
local STEP = 0.0271

-- An edit of a part with more faces takes seconds, so it gets one round that goes both ways in turn.
local LARGE = 200

local CHORD = tonumber(arg[2])

local function report(...)
  local fields = { "result" }
  for _, field in ipairs { ... } do
    fields[#fields + 1] = type(field) == "number" and ("%.17g"):format(field) or tostring(field):gsub("%s+", " ")
  end
  print(table.concat(fields, "\t"))
end

local function is_assembly(whole)
  local known, method = pcall(function() return whole.components end)
  return known and method ~= nil
end

-- The distinct parts of a product or an assembly.
local function parts_of(whole, parts)
  if is_assembly(whole) then
    for _, component in ipairs(whole:components()) do
      parts_of(component.part, parts)
    end
    return parts
  end
  for _, known in ipairs(parts) do
    if known == whole then
      return parts
    end
  end
  parts[#parts + 1] = whole
  return parts
end

-- A chamfer or a round would follow its hole, and move material that the check does not predict.
local function is_bare(hole)
  if hole.params.chamfer_size then
    return false
  end
  for _, dependant in ipairs(hole:dependants()) do
    if dependant.class == "chamfer" or dependant.class == "round" then
      return false
    end
  end
  return true
end

-- For each class, its holes from the widest down.
local function holes_by_class(view)
  local holes, groups = {}, {}
  for _, feature in ipairs(view:features()) do
    holes[#holes + 1] = DIAMETERS[feature.class] and is_bare(feature) and feature or nil
  end
  table.sort(holes, function(a, b)
    if a.class ~= b.class then
      return a.class < b.class
    end
    return a.diameter > b.diameter or a.diameter == b.diameter and a.name < b.name
  end)
  for index, hole in ipairs(holes) do
    if index == 1 or holes[index - 1].class ~= hole.class then
      groups[#groups + 1] = {}
    end
    table.insert(groups[#groups], hole)
  end
  return groups
end

-- A stepped bore is several holes that overlap, and its wall moves only if all of them do.
local function sharers(hole, field)
  local found, own = { hole }, hole.frame
  for _, other in ipairs(field == "diameter" and hole:neighbours() or {}) do
    local squared, along = 0, 0
    for i = 1, 3 do
      local step = other.frame.origin[i] - own.origin[i]
      squared, along = squared + step * step, along + step * own.z[i]
    end
    if DIAMETERS[other.class] and math.abs(other.diameter - hole.diameter) < 1e-6 and squared - along * along < 1e-8 then
      found[#found + 1] = other
    end
  end
  return found
end

-- Changes the first of the holes that may be changed, and says whether there was one. An edit that
-- would break a rule of validity is rightly refused, and the next hole is tried; one whose geometry
-- fails is a fault.
local function change(part, holes, field, factor, done)
  for index, hole in ipairs(holes) do
    if done[hole.name .. field] then
      return false
    end
    local old, volume = hole[field], part:volume()
    local subject = ("%s.%s %s"):format(hole.name, field, factor < 1 and "narrowed" or "widened")
    local together = sharers(hole, field)
    local changed, refusal = pcall(part.batch, part, function()
      for _, sharer in ipairs(together) do
        sharer:set { [field] = old * factor }
      end
    end)
    local wall = field == "diameter" and "side" or "counterbore"
    if changed and math.abs(part:volume() - volume) < 1e-9 * volume and not hole[wall]:on_boundary() then
      part:undo()
      changed, refusal = false, { kind = "covered", message = "another cut of the view has the same wall" }
    end
    if changed then
      for _, sharer in ipairs(together) do
        done[sharer.name .. field] = true
      end
      local point = hole.class == "pointed_hole" and hole.point_angle / 2 or 0
      report("changed", subject, old / 2, old * factor / 2, point, part:volume() - volume)
      return true
    elseif type(refusal) ~= "table" or refusal.kind == "geometry" then
      return report("failed", subject, refusal)
    elseif index == #holes then
      return report("passed over", subject, refusal.message)
    end
  end
end

for number, part in ipairs(parts_of(mm.import(arg[1]), {})) do
  local groups = holes_by_class(part:open("manufacturing"))
  if groups[1] then
    part:export(number .. ".step")
    report("read", part.name, number .. ".step")
  end
  local rounds = #part:brep():faces() > LARGE and { { -1, 1 } } or { { -1 }, { 1 } }
  for round, ways in ipairs(groups[1] and rounds or {}) do
    local edits, done = 0, {}
    for _, holes in ipairs(groups) do
      for _, field in ipairs(DIAMETERS[holes[1].class]) do
        local factor = 1 + ways[edits % #ways + 1] * (STEP + edits / 1000)
        edits = edits + (change(part, holes, field, factor, done) and 1 or 0)
      end
    end
    local path = number .. "-" .. round
    part:export(path .. ".step")
    part:close("manufacturing")
    part:export(path .. ".stl", { tolerance = CHORD })
    report("written", part.name, path .. ".step")
    for _ = 0, edits do
      part:undo()
    end
  end
end
