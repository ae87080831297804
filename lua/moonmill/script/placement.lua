-- The ways to say where a feature is: from the one that a person would write, by the faces that it is on, to a
-- bare frame.

local lists = require "moonmill.script.lists"
local parameters = require "moonmill.script.parameters"
local syntax = require "moonmill.script.syntax"
local vectors = require "moonmill.vectors"

local placement = {}

---@param draft Draft
---@param datums string[]
---@return ScriptValue? faces one face, or a list
function placement.faces(draft, datums)
  local list = {}
  for i, datum in ipairs(datums) do
    list[i] = draft:find(datum)
    if not list[i] then
      return nil
    end
  end
  return #list == 1 and list[1] or syntax.list(list)
end

---@param draft Draft
---@param source ScriptSource
---@return ScriptEntry[]
function placement.attachments(draft, source)
  local saved = source.saved
  local entries = {}
  for _, slot in ipairs(source.class.attachments) do
    local datums = (saved.attached or {})[slot.name]
    local value = lists.contains(saved.next, slot.name) and "next" or datums and placement.faces(draft, datums)
    lists.append(entries, value and syntax.placing(slot.name, value))
  end
  return entries
end

---Two distances from one axis, as a radius and an angle if those are rounder.
---@param distances Coordinates
---@param precision Precision
---@return string[]?
local function polar(distances, precision)
  local radius = precision:round(vectors.length(distances))
  local angle = precision:round(math.deg(math.atan(distances[2], distances[1])), math.rad(radius))
  local is_short = precision.is_short
  if is_short(precision:round(distances[1])) and is_short(precision:round(distances[2])) then
    return nil
  elseif is_short(radius) and is_short(100 * angle) then
    local text = syntax.number(radius) .. " * %s(" .. syntax.number(angle) .. ")"
    return { text:format("cos"), text:format("sin") }
  end
end

---A base that has been set upright has other faces at its origin. These stay where they are when it is resized, so
---a position that was measured from such a face is again.
---@param draft Draft
---@param datum string
---@param element table where that datum has been built
---@param precision Precision
---@return ScriptReference?
---@return table? element
local function datum_at_origin(draft, datum, element, precision)
  local base = draft.model.sources[1]
  local function has_origin(plane, frame)
    return math.abs(vectors.dot(vectors.minus(frame.origin, plane.point), plane.direction)) <= precision.match
  end
  if datum:match("^[^.]*") ~= base.saved.name or element.kind ~= "plane" or not has_origin(element, base.saved.frame) then
    return nil
  end
  local name = draft.built[base.saved.name]
  for _, other in ipairs(draft:elements(name)) do
    local is_parallel = other.is_face and other.kind == "plane" and precision:are_parallel(other.direction, element.direction)
    if is_parallel and has_origin(other, draft.view:feature(name).frame) then
      return { feature = name, element = other.name }, other
    end
  end
end

---Positions and flush faces. A distance is measured again, from where its datum has been built.
---@param draft Draft
---@param source ScriptSource
---@param precision Precision
---@param from_origin boolean? whether to prefer the faces at the base's origin
---@return ScriptEntry[]
function placement.positions(draft, source, precision, from_origin)
  local saved = source.saved
  local entries = {}
  local from_axis = {}
  local is_first = true
  for _, param in ipairs(source.class.params) do
    local datum = (saved.measured_from or {})[param.name]
    local reference, element
    if datum then
      reference, element = draft:find(datum)
    end
    if element and from_origin then
      local fixed, plane = datum_at_origin(draft, datum, element, precision)
      reference, element = fixed or reference, plane or element
    end
    if reference and element and element.kind == "cylinder" and source.is_anonymous then
      reference = draft:axis_through(element.point, element.direction, precision) or reference
    end
    if reference and element then
      local side = (saved.measured_to or {})[param.name]
      local written = parameters.formula(draft, source, param.name)
      local distance = saved.params[param.name]
      if not side and not written and not precision.is_literal then
        local frame = draft.view:feature(reference.feature).frame
        local direction = element.kind == "plane" and vectors.times(element.direction, element.is_face and -1 or 1)
          or is_first and frame.x or frame.y
        distance = vectors.dot(vectors.minus(saved.frame.origin, element.point), direction)
        lists.append(from_axis, element.kind ~= "plane" and distance)
      end
      local value = syntax.put(syntax.list { reference, written or precision:round(distance) }, "side", side)
      table.insert(entries, syntax.placing(param.name, value))
    end
    is_first = is_first and param.kind ~= "position"
  end
  for i, text in ipairs(#entries == 2 and #from_axis == 2 and polar(from_axis, precision) or {}) do
    entries[i].value.entries[2].value = text
  end
  local flush = syntax.list {}
  for _, side in ipairs(syntax.sorted_keys(saved.flush)) do
    syntax.put(flush, side, (draft:find(saved.flush[side])))
  end
  lists.append(entries, #flush.entries > 0 and syntax.placing("flush", flush))
  return entries
end

---Both positions of a feature from one axis, which is parallel to its own.
---@param draft Draft
---@param source ScriptSource
---@param point Coordinates
---@param direction Coordinates
---@param precision Precision
---@return ScriptEntry[]?
local function positions_from_axis(draft, source, point, direction, precision)
  local axis = precision:are_parallel(direction, source.saved.frame.z) and draft:axis_through(point, direction, precision)
  local names = {}
  for _, param in ipairs(source.class.params) do
    lists.append(names, param.kind == "position" and param.name)
  end
  if not axis or #names ~= 2 then
    return nil
  end
  local frame = draft.view:feature(axis.feature).frame
  local offset = vectors.minus(source.saved.frame.origin, point)
  local distances = { vectors.dot(offset, frame.x), vectors.dot(offset, frame.y) }
  local values = polar(distances, precision) or { precision:round(distances[1]), precision:round(distances[2]) }
  return { syntax.placing(names[1], syntax.list { axis, values[1] }), syntax.placing(names[2], syntax.list { axis, values[2] }) }
end

---Two positions with their datums exchanged, if the first is not measured along the earlier of the world's axes.
---@param draft Draft
---@param source ScriptSource
---@param positions ScriptEntry[]
---@return ScriptEntry[]?
local function in_order_of_axes(draft, source, positions)
  local ranks = {}
  for _, entry in ipairs(#positions == 2 and positions or {}) do
    local datum = (source.saved.measured_from or {})[entry.key]
    local element = datum and select(2, draft:find(datum))
    local direction = element and element.kind == "plane" and element.direction
    lists.append(ranks, direction and math.abs(direction[2]) + 2 * math.abs(direction[3]))
  end
  local first, second = table.unpack(positions)
  if #ranks == 2 and ranks[1] > ranks[2] then
    return { { key = first.key, value = second.value, places = true }, { key = second.key, value = first.value, places = true } }
  end
end

---The positions that a person would give a recognised feature, the best first. Any may fail to suit its shape.
---@param draft Draft
---@param source ScriptSource
---@param precision Precision
---@return ScriptEntry[][]
local function plainer_positions(draft, source, precision)
  local ways = {}
  -- Measured from the axis of its circle, a pattern's original follows that axis with all its copies.
  lists.append(ways, source.circle and positions_from_axis(draft, source, source.circle.centre, source.circle.axis, precision))
  local own = placement.positions(draft, source, precision, true)
  lists.append(ways, in_order_of_axes(draft, source, own))
  lists.append(ways, own)
  -- An axis gives distances along its feature's x and y, which change when the base is set upright.
  for _, name in ipairs(syntax.sorted_keys(source.saved.measured_from)) do
    local _, element = draft:find(source.saved.measured_from[name])
    local is_round = element and (element.kind == "cylinder" or element.kind == "axis")
    lists.append(ways, element and is_round and positions_from_axis(draft, source, element.point, element.direction, precision))
  end
  return ways
end

---The ways to give a blend's edges, or a shell's open faces: as they were selected, and one by one.
---@param draft Draft
---@param source ScriptSource
---@return ScriptEntry[][]
local function edge_selections(draft, source)
  local pairs_of_faces = {}
  for i, edge in ipairs(source.saved.edges.numbers) do
    pairs_of_faces[i] = { edge[1], edge[2] }
  end
  local ways = {}
  for _, items in ipairs { source.saved.edges.items, pairs_of_faces } do
    local list = syntax.list {}
    local listed = {}
    for _, item in ipairs(items) do
      local value = placement.faces(draft, item)
      -- The copies in a pattern are all one feature.
      local text = value and syntax.line(value, tostring)
      if text and not listed[text] then
        listed[text] = true
        syntax.put(list, nil, value)
      end
    end
    lists.append(ways, #list.entries > 0 and { syntax.placing(source.class.sweeps and "edges" or "open", list) })
  end
  return ways
end

---The ways to give a frame, from the one that says least. The last says it all.
---@param draft Draft
---@param source ScriptSource
---@param axes Frame
---@param precision Precision
---@return ScriptEntry[][]
local function frames(draft, source, axes, precision)
  local written_origin = parameters.formula(draft, source, "origin")
  local origin = { syntax.placing("origin", written_origin or precision:point(source.saved.frame.origin)) }
  local both = syntax.put(syntax.put(syntax.list {}, "x", precision:direction(axes.x)), "z", precision:direction(axes.z))
  ---@type ScriptEntry[][]
  local turns = { {}, { syntax.placing("axis", precision:direction(axes.z)) }, { syntax.placing("axes", both) } }
  for _, field in ipairs { "axis", "axes" } do
    local written = parameters.formula(draft, source, field)
    turns = written and { { syntax.placing(field, written) } } or turns
  end
  local ways = {}
  -- On a face, an origin that its designer gave holds the feature there, even if that is the middle.
  local needs_origin = written_origin or not source.is_recognised and source.saved.pinned and source.saved.attached
  for _, place in ipairs(needs_origin and { origin } or { {}, origin }) do
    for _, turn in ipairs(turns) do
      table.insert(ways, lists.joined(place, turn))
    end
  end
  return ways
end

---The attachment that puts a recognised feature on the axis of an earlier one, if there is one.
---@param draft Draft
---@param source ScriptSource
---@param precision Precision
---@return ScriptEntry?
local function coaxial(draft, source, precision)
  for _, slot in ipairs(source.is_anonymous and source.class.attachments or {}) do
    local own = draft.model:element(source.saved.name, slot.elements[1])
    if own and own.kind == "axis" and not (source.saved.attached or {})[slot.name] then
      local axis = draft:axis_through(own.point, own.direction, precision)
      return axis and syntax.placing(slot.name, axis)
    end
  end
end

---Every way to give a feature's sizes and place, the most readable first.
---@param draft Draft
---@param source ScriptSource
---@param groups FieldGroups
---@param precision Precision
---@return ScriptEntry[][]
function placement.ways_to_place(draft, source, groups, precision)
  local saved = source.saved
  local ways = {}
  if saved.edges then
    for i, selection in ipairs(edge_selections(draft, source)) do
      ways[i] = lists.joined(groups.sizes, selection)
    end
    return ways
  end
  local attached = placement.attachments(draft, source)
  local placed = lists.joined(attached, placement.positions(draft, source, precision), groups.turn)
  local axis = #attached > 0 and not precision.is_literal and coaxial(draft, source, precision)
  lists.append(ways, axis and lists.joined(groups.sizes, attached, { axis }))
  lists.append(ways, axis and lists.joined(groups.sizes, attached, { axis }, groups.turn))
  if source.is_anonymous and #attached > 0 and not precision.is_literal then
    for _, positions in ipairs(plainer_positions(draft, source, precision)) do
      table.insert(ways, lists.joined(groups.sizes, attached, positions, groups.turn))
    end
  end

  -- The frame that holds a feature is where it would be without its turn.
  local held = frames(draft, source, #groups.turn > 0 and saved.held_at or saved.frame, precision)
  local own = frames(draft, source, saved.frame, precision)
  local is_loose = #attached == 0 and #groups.derived > 0
  local choices = {
    { is_loose and groups.derived or {}, placed, held },
    { groups.derived, placed, held },
    { groups.derived, { attached[1] }, own },
    { groups.derived, {}, own },
  }
  for _, choice in ipairs(choices) do
    local derived, datums, all_frames = table.unpack(choice)
    -- With no tolerance left, a frame is given whole unless it is not needed at all.
    for _, frame in ipairs(precision.is_literal and { all_frames[1], all_frames[#all_frames] } or all_frames) do
      table.insert(ways, lists.joined(groups.sizes, derived, datums, frame))
    end
  end
  return ways
end

return placement
