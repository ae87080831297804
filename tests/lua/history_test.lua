local check, designs = require "check", require "designs"
local test, equal, refused = check.test, check.equal, check.refused
local scratch = os.tmpname()

local function read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read("a")
end

local function write(path, text)
  local file <close> = assert(io.open(path, "wb"))
  file:write(text)
end

local function copy(part)
  part:save(scratch)
  return mm.load(scratch)
end

-- The same features, added to a new product with the values that they have now.
local function afresh(design)
  local part = mm.product("test")
  local view = part:open("design")
  part:batch(function()
    for _, feature in ipairs(design:features()) do
      local function translated(value)
        if type(value) == "userdata" then
          return view:feature(value.feature.name)[value.name]
        elseif type(value) == "table" then
          local result = {}
          for key, item in pairs(value) do
            result[key] = translated(item)
          end
          return result
        end
        return value
      end
      local fields = feature.params
      for key, value in pairs(translated(feature.datums)) do
        fields[key] = value
      end
      fields.name = feature.name
      view:add(feature.class, fields)
    end
  end)
  return part
end

test("random edits: as if built afresh; refusals change nothing; save, load and undo agree", function()
  local refusals = 0
  for seed = 1, 6 do
    math.randomseed(seed)
    local part, design = check.block()
    local history = { designs.describe(part) }
    for _ = 1, 40 do
      local ok, err = designs.edit(design, designs.CLASSES, 9)
      if ok then
        history[#history + 1] = designs.describe(part)
      else
        assert(type(err) == "table" and err.kind ~= "script" and err.kind ~= "geometry", tostring(err))
        refusals = refusals + 1
        equal(designs.describe(part), history[#history])
      end
    end
    equal(designs.describe(afresh(design)), history[#history])
    equal(designs.describe(copy(part)), history[#history])
    for i = #history - 1, 1, -1 do
      assert(part:undo())
      equal(designs.describe(part), history[i])
    end
    repeat until not part:redo()
    equal(designs.describe(part), history[#history])
  end
  assert(refusals > 10)
end)

test("adding and removing a feature restores the cells", function()
  math.randomseed(7)
  local part, design, base = check.bracket()
  local before, added = tostring(part:cells()), 0
  for i = 1, 30 do
    local class = designs.CLASSES[i % #designs.CLASSES + 1]
    local ok, feature = pcall(design.add, design, class, designs.fields(class, base))
    if ok then
      added = added + 1
      feature:remove()
    end
    equal(tostring(part:cells()), before)
  end
  assert(added > 10)
end)

test("saving is stable, and a small edit is a small difference", function()
  local part, design = check.bracket()
  local loaded = copy(part)
  local first = read(scratch)
  loaded:save(scratch)
  equal(read(scratch), first)
  design:feature("slot"):set { width = 22 }
  part:save(scratch)
  local lines, different = {}, 0
  for line in first:gmatch("[^\n]+") do
    lines[line] = true
  end
  for line in read(scratch):gmatch("[^\n]+") do
    different = different + (lines[line] and 0 or 1)
  end
  equal(different, 1)
end)

test("an edit that needs code which is not loaded says which", function()
  mm.class {
    name = "toothed", nature = "additive", params = { teeth = mm.count(2), size = mm.length(4) },
    shape = function(p) return mm.box { x = { 0, p.teeth * p.size }, y = { 0, 9 }, z = { 0, 9 } } end,
  }
  mm.class { name = "ruled", extends = "block", rules = { fine = function() end } }
  for class, missing in pairs { toothed = "no saved trace for teeth = 5", ruled = "rule 'fine'" } do
    local part = mm.product()
    part:open("design"):add(class, { name = "it" })
    part:save(scratch)
    write(scratch, (read(scratch):gsub(class, class .. "_elsewhere")))
    local feature = mm.load(scratch):open("design"):feature("it")
    refused("script", function() feature:set(class == "ruled" and { length = 5 } or { teeth = 5 }) end, missing)
  end
end)

test("a truncated, newer or foreign file gets a clear error", function()
  check.bracket():save(scratch)
  local text = read(scratch)
  for contents, cause in pairs {
    [text:sub(1, #text // 2)] = "truncated",
    [text:gsub('"format": %d', '"format": 99')] = "format 99, from a newer moonmill",
    [text:gsub('base%.top', 'ghost.top')] = "no feature 'ghost'",
    [""] = "empty",
    ["ISO-10303-21;"] = "mm.import",
    ["[1, 2]"] = "not a saved product",
  } do
    write(scratch, contents)
    refused("script", function() mm.load(scratch) end, scratch, cause)
  end
  refused("script", function() check.block():save(scratch .. "/no/such/folder.json") end, "cannot write")
end)

os.remove(scratch)
test("undo leaves no report of the edit that it took back", function()
  local part, _, base = check.block()
  base:set { length = 120 }
  equal(part:report().changed[1], "base")
  part:undo()
  equal(#part:report().changed, 0)
end)

check.done()
