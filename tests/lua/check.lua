-- A small test harness. A test file defines cases with check.test and ends with check.done().
-- `moonmill run FILE WORD` runs the cases whose names contain WORD.

local check = {}
local ran, failures = 0, {}

function check.test(name, body)
  if arg[1] and not name:find(arg[1], 1, true) then
    return
  end
  ran = ran + 1
  local ok, err = pcall(body)
  if not ok then
    failures[#failures + 1] = "FAILED " .. name .. "\n" .. tostring(err)
  end
end

function check.params(feature, ...)
  local values = {}
  for i, name in ipairs { ... } do
    values[i] = feature[name]
  end
  return values
end

-- The same solid with no features, as another program would hand it over.
function check.through_step(part)
  part:export("handed_over.step")
  local imported = mm.import("handed_over.step")
  os.remove("handed_over.step")
  return imported
end

function check.done()
  if #failures > 0 then
    error(table.concat(failures, "\n\n"), 0)
  end
  assert(ran > 0, "no test ran")
  print(ran .. " tests held")
end

function check.equal(found, expected)
  if found ~= expected then
    error(string.format("expected %s, found %s", tostring(expected), tostring(found)), 2)
  end
end

-- Numbers, or lists of them, agree to a relative tolerance (1e-9 unless given).
function check.near(found, expected, tolerance)
  local a, b = type(found) == "table" and found or { found }, type(expected) == "table" and expected or { expected }
  for i = 1, #b do
    local close = a[i] and math.abs(a[i] - b[i]) <= (tolerance or 1e-9) * math.max(1, math.abs(b[i]))
    if not close then
      error(string.format("expected %s, found %s", table.concat(b, ", "), table.concat(a, ", ")), 2)
    end
  end
end

function check.contains(text, ...)
  for _, part in ipairs { ... } do
    if not tostring(text):find(part, 1, true) then
      error(string.format("expected %q in:\n%s", part, tostring(text)), 2)
    end
  end
end

-- The edit is refused with this kind, in a message that has each of the given texts.
function check.refused(kind, edit, ...)
  local ok, err = pcall(edit)
  if ok then
    error("expected a refusal of kind " .. kind, 2)
  elseif type(err) ~= "table" or err.kind ~= kind then
    error("expected a refusal of kind " .. kind .. ", found " .. tostring(err), 2)
  end
  check.contains(err, ...)
  return err
end

-- A view's classes with their counts, such as "step 2, stock 1".
function check.census(view)
  local counts, names = {}, {}
  for _, feature in ipairs(view:features()) do
    counts[feature.class] = (counts[feature.class] or 0) + 1
  end
  for class, count in pairs(counts) do
    names[#names + 1] = class .. " " .. count
  end
  table.sort(names)
  return table.concat(names, ", ")
end

-- A product with its design view and a block, 100 x 60 x 40 unless given.
function check.block(length, width, height)
  local part = mm.product("test")
  local design = part:open("design")
  local size = { name = "base", length = length or 100, width = width or 60, height = height or 40 }
  return part, design, design:add("block", size)
end

-- The paper's bracket.
function check.bracket()
  local part, design, base = check.block(60, 60, 40)
  for _, side in ipairs { "left", "right" } do
    design:add("protrusion", {
      name = side, length = 60, width = 15, height = 20,
      on = base[side], x = { base.front, 30 }, y = { base.bottom, 7.5 },
    })
  end
  design:add("through_slot", {
    name = "slot", width = 20, depth = 10,
    on = base.top, between = { base.front, base.back }, x = { base.left, 30 },
  })
  for _, x in ipairs { 15, 45 } do
    design:add("through_hole", {
      diameter = 8, on = base.front, to = base.back, x = { base.left, x }, y = { base.bottom, 15 },
    })
  end
  return part, design, base
end

return check
