-- Writes a part or an assembly as a script, runs the script, and proves that it builds the same solids.
--
-- | file | its job |
-- | --- | --- |
-- | `model` | the view that is written, as the saved format has it |
-- | `draft` | tries a statement on a scratch product, and finds faces there |
-- | `features`, `patterns` | the statement for each of those |
-- | `parameters`, `placement`, `profiles` | the ways to write a feature's fields, the most readable first |
-- | `upright` | the base in the world's axes |
-- | `precision`, `variables` | round numbers, and shared sizes |
-- | `part` | adds digits until the proof holds, and lays the statements out |
--
-- `engine` has the tests of geometry, from `src/script/api/scripting.rs`.

local Model = require "moonmill.script.model"
local Precision = require "moonmill.script.precision"
local lists = require "moonmill.script.lists"
local part = require "moonmill.script.part"
local syntax = require "moonmill.script.syntax"
local vectors = require "moonmill.vectors"

---@class ScriptJob
---@field engine table
---@field view string
---@field source? string the STEP file
---@field libraries string[]
---@field functions string[] the lines of the functions that build an assembly's parts
---@field names table<string, true> those functions' names
---@field not_bundled table<string, true>
---@field contents { content: ScriptSubject, name: string }[] what each of them builds
---@field imported Product[] the parts that start from the file
---@field warnings string[]

---A comment lists no more faces or regions than this.
local MOST_LISTED = 12
---Two readings of one file differ in volume by less than this share.
local SAME_FILE = 1e-9
---An assembly's placements are written to this many millimetres, over a reach of a metre.
local PLACEMENT = Precision.new(2, 1e-7, 1000)

---@alias ScriptSubject any a product or an assembly, which `is_assembly` tells apart

---@param subject ScriptSubject
---@return boolean
local function is_assembly(subject)
  -- Asking a product for a member that it lacks is an error.
  return (pcall(function()
    return subject.components
  end))
end

---@param value number
---@return string
local function short(value)
  return syntax.number(tonumber(("%.4f"):format(value)) or value)
end

---@param point Coordinates
---@return string
local function short_point(point)
  return ("{ %s, %s, %s }"):format(short(point[1]), short(point[2]), short(point[3]))
end

---Comments that say what a view leaves unexplained.
---@param view View
---@return string[] comments
---@return string summary
local function remainder(view)
  local left = view:unexplained()
  local summary = ("view %s leaves %s%s mm³ and %d %s unexplained"):format(
    view.name, left.estimated and "about " or "", short(left.volume), #left.faces, #left.faces == 1 and "face" or "faces")
  local comments = {}
  if #left.faces > 0 then
    local listed = table.concat(left.faces, " #", 1, math.min(#left.faces, MOST_LISTED))
    table.insert(comments, "--   faces #" .. listed .. (#left.faces > MOST_LISTED and " and more" or ""))
  end
  for i = 1, math.min(#left.regions, MOST_LISTED) do
    local region = left.regions[i]
    local size = short(region.volume) == "0" and "a sliver" or short(region.volume) .. " mm³"
    table.insert(comments, ("--   %s between %s and %s"):format(size, short_point(region.bounds.min), short_point(region.bounds.max)))
  end
  return comments, summary
end

---The lines for a part that starts from its file, with an edit of each feature ready to be taken out of its comment.
---@param job ScriptJob
---@param model ScriptModel
---@param code string gives the imported product
---@return string[]
local function imported_lines(job, model, code)
  local view = part.view_variable(job.view)
  local lines = { "local part = " .. code, ("local %s = part:open(%q)"):format(view, job.view), "" }
  lists.append(lines, #model.sources > 0 and "-- To change a feature, take its line out of the comment. What is unexplained stays.")
  for _, source in ipairs(model.sources) do
    local sizes = syntax.list {}
    for _, param in ipairs(source.class.params) do
      local value = source.saved.params[param.name]
      if (param.kind == "length" or param.kind == "angle") and not param.derived and not param.reaches and value ~= 0 then
        syntax.put(sizes, param.name, model:precision(1):round(value))
      end
    end
    local edit = #sizes.entries > 0 and syntax.line(sizes, tostring)
    lists.append(lines, edit and ("-- %s:feature(%q):set %s"):format(view, source.saved.name, edit))
  end
  return lines
end

---A function that runs some lines, and gives their local `part`.
---@param heading string
---@param body string[]
---@return string[]
local function function_lines(heading, body)
  local lines = { heading }
  for _, line in ipairs(body) do
    table.insert(lines, line == "" and "" or "  " .. line)
  end
  return lists.extend(lines, { "  return part", "end", "" })
end

---The lines that leave a product in the local `part`.
---@param job ScriptJob
---@param product Product
---@param imported string? the code that gives it from the file, if it is in one
---@return string[]
local function product_lines(job, product, imported)
  local view = product:open(job.view)
  local model = Model.new(job.engine, view)
  for _, name in ipairs(model.not_bundled) do
    job.not_bundled[name] = true
  end
  local comments, reason
  if view:consistent() then
    local helpers = {}
    for _, source in ipairs(model.sources) do
      for _, param in ipairs(source.class.params) do
        if param.kind == "solid" then
          local name = source.saved.name .. "_" .. param.name
          model.solids[name] = job.engine.solid(source.feature, param.name)
          lists.extend(helpers, function_lines("local function " .. name .. "()", product_lines(job, model.solids[name])))
        end
      end
    end
    local lines, failure = part.lines(model, product)
    if lines then
      return lists.joined(helpers, lines)
    end
    comments, reason = {}, "its features could not be proved to rebuild it: " .. failure
  else
    comments, reason = remainder(view)
  end
  if not imported then
    error(("cannot write a script for %s, as %s"):format(product.name, reason), 0)
  end
  table.insert(job.warnings, ("%s starts from the file, as %s"):format(product.name, reason))
  table.insert(job.imported, product)
  local heading = syntax.comment("This part starts from the file, as " .. reason .. (#comments > 0 and ":" or "."))
  return lists.joined({ heading }, comments, imported_lines(job, model, imported))
end

---A name for a function that builds a product, made from the product's own.
---@param job ScriptJob
---@param name string
---@return string
local function function_name(job, name)
  local stem = name:lower():gsub("[^%w]+", "_"):gsub("^_", ""):gsub("_$", "")
  stem = syntax.is_identifier(stem) and stem or "part_" .. stem
  local free = stem
  for number = 2, math.maxinteger do
    if not job.names[free] then
      break
    end
    free = stem .. "_" .. number
  end
  job.names[free] = true
  return free
end

---The lines that leave an assembly in the local `part`. Each distinct product in it gets a function, and is built once.
---@param job ScriptJob
---@param assembly Assembly
---@param imported string the code that gives it from the file
---@return string[]
local function assembly_lines(job, assembly, imported)
  local lines = { ("local part = mm.assembly(%s)"):format(syntax.quoted(assembly.name)) }
  for _, component in ipairs(assembly:components()) do
    ---@type ScriptSubject
    local content = component.part
    local name
    for _, known in ipairs(job.contents) do
      name = name or known.content == content and known.name
    end
    if not name then
      name = function_name(job, content.name)
      local code = ("%s:component(%s).part"):format(imported, syntax.quoted(component.name))
      local body = (is_assembly(content) and assembly_lines or product_lines)(job, content, code)
      lists.extend(job.functions, function_lines("function build." .. name .. "()", body))
      table.insert(job.contents, { content = content, name = name })
    end
    local frame = component.frame
    local fields = syntax.put(syntax.list {}, "name", component.name)
    syntax.put(fields, "origin", vectors.length(frame.origin) > PLACEMENT.within and PLACEMENT:point(frame.origin) or nil)
    if (vectors.distance(frame.x, { 1, 0, 0 }) + vectors.distance(frame.z, { 0, 0, 1 })) * PLACEMENT.size > PLACEMENT.within then
      local axes = syntax.put(syntax.list {}, "x", PLACEMENT:direction(frame.x))
      syntax.put(fields, "axes", syntax.put(axes, "z", PLACEMENT:direction(frame.z)))
    end
    lists.extend(lines, syntax.lines(("part:add(parts.%s, "):format(name), fields, ")", tostring))
  end
  return lines
end

---Why what a script has built is not its subject; nil if it is.
---@param job ScriptJob
---@param subject ScriptSubject
---@param built ScriptSubject
---@param proved ScriptSubject[] the subjects that have been compared already
---@return string?
local function disprove(job, subject, built, proved)
  if lists.contains(proved, subject) then
    return nil
  end
  table.insert(proved, subject)
  if not is_assembly(subject) then
    if lists.contains(job.imported, subject) then
      return built ~= subject and "it takes another part from the file" or nil
    end
    return (part.disprove(job.engine, subject, built:open(job.view)))
  end
  for _, component in ipairs(subject:components()) do
    local own = built:component(component.name)
    local turned = vectors.distance(own.frame.x, component.frame.x) + vectors.distance(own.frame.z, component.frame.z)
    if vectors.distance(own.frame.origin, component.frame.origin) + turned * PLACEMENT.size > PLACEMENT.match then
      return component.name .. " is out of place"
    end
    local failure = disprove(job, component.part, own.part, proved)
    if failure then
      return component.name .. ": " .. failure
    end
  end
end

---@param job ScriptJob
---@param subject ScriptSubject
---@return string
local function text_of(job, subject)
  local import = job.source and ("mm.import(%s)"):format(syntax.quoted(job.source))
  local body
  if is_assembly(subject) then
    local main = assembly_lines(job, subject, "imported")
    body = { "local build, parts = {}, {}" }
    lists.append(body, #job.imported > 0 and "local imported = " .. import)
    lists.extend(body, lists.joined({ "" }, job.functions))
    for _, known in ipairs(job.contents) do
      table.insert(body, ("parts.%s = build.%s()"):format(known.name, known.name))
    end
    lists.extend(body, lists.joined({ "" }, main))
  else
    body = product_lines(job, subject, import)
  end
  local file = job.source and " of " .. job.source:match("[^/\\]*$") or ""
  local lines = { syntax.comment(("%s, from the %s view%s."):format(subject.name, job.view, file)) }
  if next(job.not_bundled) and #job.libraries == 0 then
    table.insert(lines, "-- First load the library that defines " .. table.concat(syntax.sorted_keys(job.not_bundled), ", ") .. ".")
  end
  for _, path in ipairs(next(job.not_bundled) and job.libraries or {}) do
    table.insert(lines, ("dofile(%s)"):format(syntax.quoted(path)))
  end
  return table.concat(lists.joined(lines, body, { "return part", "" }), "\n")
end

---@param engine table
---@param subject ScriptSubject
---@param settings { view: string, source: string?, libraries: string[] }
---@return string text
---@return string[] warnings
return function(engine, subject, settings)
  local job = {
    engine = engine, view = settings.view, source = settings.source, libraries = settings.libraries,
    functions = {}, names = {}, contents = {}, not_bundled = {}, imported = {}, warnings = {},
  }
  local text = text_of(job, subject)
  -- The file is read again, by the engine since the sandbox lets nothing else. If it gives the subject's solid, the
  -- subject stands in for it, as its view is open already and recognition may take minutes.
  local function import()
    local volume = engine.import():volume()
    return math.abs(volume - subject:volume()) <= SAME_FILE * volume and subject or error("its file has changed", 0)
  end
  -- The libraries are loaded already.
  local environment = { mm = setmetatable({ import = import }, { __index = mm }), dofile = function() end }
  local ran, built = pcall(syntax.run, text, environment)
  local failure = not ran and tostring(built) or disprove(job, subject, built, {})
  if failure then
    error(("the script for %s was not written, as it failed its proof: %s"):format(subject.name, failure), 0)
  end
  return text, job.warnings
end
