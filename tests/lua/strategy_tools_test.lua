local check = require "check"
local test, equal, contains = check.test, check.equal, check.contains

-- A block with a slot and a hole, as a file, and the entity numbers of its faces by the feature that made them.
local function plate()
  local part, design, base = check.block(100, 60, 20)
  design:add("through_slot", {
    name = "slot", width = 12, depth = 8, on = base.top, between = { base.front, base.back }, x = { base.left, 30 },
  })
  design:add("through_hole", { name = "hole", diameter = 8, on = base.top, x = 70, y = 30 })
  part:export("plate.step")
  local file <close> = assert(io.open("plate.step"))
  local ids = { base = {}, slot = {}, hole = {} }
  for id, name in file:read("a"):gmatch("#(%d+)=ADVANCED_FACE%('(%w*)'") do
    table.insert(ids[name], math.tointeger(id))
  end
  return mm.import("plate.step"), ids
end

local count = 0
local function with_strategy(part, strategy, options)
  count = count + 1
  local library = { "stock", "through_slot", "step", "through_hole" }
  return part:open(mm.view { name = "probe_" .. count, library = library, strategy = strategy }, options)
end

local function sorted(list)
  table.sort(list)
  return table.concat(list, " ")
end

test("a face has its entity number, in a strategy and outside", function()
  local part, ids = plate()
  local seen = {}
  with_strategy(part, function(context)
    context:start("stock")
    for _, face in ipairs(context:faces()) do
      table.insert(seen, face.id)
    end
  end)
  equal(sorted(seen), sorted { ids.hole[1], table.unpack(ids.slot) })
  for _, face in ipairs(part:brep():merged():faces()) do
    equal(face.id == ids.hole[1], face.surface == "cylinder")
  end
  equal(check.block():brep():faces()[1].id, nil)
end)

test("the candidates at a face are those that have it", function()
  local found = {}
  with_strategy(plate(), function(context)
    context:start("stock")
    for _, face in ipairs(context:faces()) do
      local candidates = context:candidates_at(face)
      equal(#candidates, 1)
      found[face.surface] = candidates[1].class
      equal(#context:candidates_at(face, "through_hole"), face.surface == "cylinder" and 1 or 0)
    end
    check.refused("parameter", function() context:candidates_at(check.block():brep():faces()[1]) end, "another solid")
  end)
  equal(found.plane .. " " .. found.cylinder, "through_slot through_hole")
end)

test("a strategy hands over to another view's, and sees whose each face is", function()
  local part = plate()
  mm.view { name = "only_holes", library = { "stock", "through_hole" } }
  local census = {}
  local view = with_strategy(part, function(context)
    equal(context:delegate("only_holes"), false)
    local owners = context:owners()
    for _, face in ipairs(context.brep:faces()) do
      local class = owners[face.index] and owners[face.index].class or "none"
      census[class] = (census[class] or 0) + 1
    end
    context:run("through_slot")
  end)
  equal(mm.to_json(census), '{"none":3,"stock":7,"through_hole":1}')
  assert(view:consistent())
end)

test("hints reach a strategy under the view's labels", function()
  local part, ids = plate()
  local seen = {}
  local function strategy(context)
    for _, face in ipairs(context.brep:faces()) do
      seen[face.id] = { face.hints, face:hint("through_slot") }
    end
  end
  local view = mm.view { name = "hint_probe", extends = "mfcad", strategy = strategy }
  part:open(view, { hints = { [ids.slot[1]] = "rectangular_through_slot", [ids.slot[2]] = { through_slot = 0.25, step = 0.75 } } })
  equal(seen[ids.slot[1]][2], 1)
  equal(seen[ids.slot[2]][2], 0.25)
  equal(seen[ids.slot[2]][1].step, 0.75)
  equal(seen[ids.slot[3]][1], nil)
  check.refused("reference", function() part:open("hinted", { hints = { [999999] = "step" } }) end, "no face #999999")
  check.refused("parameter", function() part:open("hinted", { hints = { [ids.slot[1]] = { step = 7 } } }) end, "hints cannot")
end)

test("hints choose between readings, and a wrong one is corrected", function()
  -- A step is also a slanted step whose slant is zero. The floor of the slot has a hint that nothing bears out.
  local part, design, base = check.block(100, 60, 20)
  design:add("through_slot", { width = 12, depth = 8, on = base.top, between = { base.front, base.back }, x = 30 })
  design:add("step", { width = 10, depth = 6, on = base.top, against = base.right, between = { base.front, base.back } })
  part:export("ambiguous.step")
  local function read(label_of_step)
    local imported = mm.import("ambiguous.step")
    local hints = {}
    for _, face in ipairs(imported:brep():faces()) do
      local x, z = face.centroid[1], face.centroid[3]
      hints[face.id] = x > 89 and z > 13 and label_of_step or math.abs(x - 30) < 7 and z > 11 and "through_slot" or "stock"
      hints[face.id] = x == 30 and "6sides_pocket" or hints[face.id]
    end
    local view = imported:open("hinted", { hints = hints })
    assert(view:consistent())
    return check.census(view)
  end
  equal(read("rectangular_through_step"), "step 1, stock 1, through_slot 1")
  equal(read("slanted_through_step"), "slanted_step 1, stock 1, through_slot 1")
  equal(read("through_hole"), "step 1, stock 1, through_slot 1")
end)

test("a strategy's error has the calls that led to it", function()
  local function inner(context)
    context:candidates("pockit")
  end
  local function outer(context)
    inner(context)
  end
  local _, err = pcall(with_strategy, plate(), function(context)
    outer(context)
  end)
  contains(err, "pockit", "traceback:")
  assert(tostring(err):find("tools_test.lua:%d+: in inner\n.*tools_test.lua:%d+: in outer\n.*tools_test.lua:%d+: in the strategy$"), err)
end)

test("nothing that a strategy is given prints as an address", function()
  local texts = {}
  with_strategy(plate(), function(context)
    context:start("stock")
    local candidate, trials, cells = context:candidates("through_slot")[1], context:trace(), context:cells()
    for _, value in ipairs {
      context.library, cells, cells[1], cells[1].bounds, cells[1].bounds.min, trials, trials[1], trials[1].faces, context:owners(),
      candidate.params, candidate.frame, candidate.frame.x, context:faces()[1].centroid, context:faces()[1]:edges()[1].ends,
    } do
      table.insert(texts, tostring(value))
    end
  end)
  local all = table.concat(texts, "\n")
  contains(all, '{ "stock", "through_slot", "step", "through_hole" }', "width = 12", "through_slot on ")
  equal(all:find("0x%x%x%x%x"), nil)
end)

test("JSON goes out and comes back", function()
  local value = { name = 'a "b"\n', list = { 1, 2.5, { true } }, by_id = { [412] = "x", [7] = "y" }, none = {} }
  local text = '{"by_id":{"7":"y","412":"x"},"list":[1,2.5,[true]],"name":"a \\"b\\"\\n","none":[]}'
  equal(mm.to_json(value), text)
  mm.write_json("value.json", value)
  equal(mm.to_json(mm.read_json("value.json").list), "[1,2.5,[true]]")
  equal(mm.from_json(text).by_id["412"], "x")
  equal(mm.from_json('{"a": null}').a, nil)
  check.refused("script", function() mm.from_json("{1") end, "not JSON", "line 1")
  check.refused("script", function() mm.read_json("missing.json") end, "missing.json")
  check.refused("parameter", function() mm.to_json { a = { 1, 0 / 0 } } end, "value.a[2]")
  value.list[3] = value
  check.refused("parameter", function() mm.to_json(value) end, "contains itself")
end)

test("a function colours the faces, and writes the legend", function()
  local part, ids = plate()
  local function picture(subject, colour_of)
    subject:render("faces.svg", { from = "top", face_colour = colour_of })
    local file <close> = assert(io.open("faces.svg"))
    return file:read("a")
  end
  local calls = 0
  local svg = picture(part, function(face, feature)
    calls = calls + 1
    equal(feature, nil)
    return face.id == ids.slot[1] and "#123456" or nil, "the first of the slot"
  end)
  equal(calls, 11)
  contains(svg, "the first of the slot", "#123456")
  svg = picture(part:open("manufacturing"), function(_, feature) return "#aa0000", feature.class end)
  contains(svg, "through_hole", "through_slot", "stock")
  check.refused("parameter", function() picture(part, function() return "reddish" end) end, "face_colour")
  check.refused("parameter", function() part:render("a.svg", { face_colour = print, select = "stock" }) end, "select")
end)

check.done()
