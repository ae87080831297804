-- A script in the making, with a scratch product on which each statement is tried.
--
-- A *source* is a feature of the view that is being written. The feature that the script builds for it
-- may have other names for its faces, or be one copy in a pattern, so faces are found by where they lie.

local syntax = require "moonmill.script.syntax"
local vectors = require "moonmill.vectors"

---@class ScriptSource
---@field saved table the feature in the saved format
---@field class table its class's declaration, likewise
---@field feature Feature
---@field index integer its place in the model
---@field level integer that of its precision
---@field circle? table the circle that it is the original of
---@field elements? table<string, table>
---@field is_recognised boolean
---@field is_anonymous boolean whether it was recognised, and nobody has named it or refers to it by name

---@class ScriptStatement
---@field method "add"|"set"|"constrain"
---@field subject string the class, the feature or the kind of constraint
---@field fields ScriptTable
---@field source? ScriptSource
---@field name? string that of the feature that it adds
---@field violation? string the kind of rule that it breaks

---@class Draft
---@field engine table
---@field model ScriptModel
---@field part Product
---@field view View
---@field statements ScriptStatement[]
---@field built table<string, string> for each source's name, that of the feature that stands for it
---@field known_elements table<string, table[]>
local Draft = {}
Draft.__index = Draft

---@param engine table
---@param model ScriptModel
---@return Draft
function Draft.new(engine, model)
  local part = mm.product(model.name)
  for name, value in pairs(model.variables) do
    part:variable(name, value)
  end
  return setmetatable({
    engine = engine, model = model, part = part, view = part:open(model.view.name),
    statements = {}, built = {}, known_elements = {},
  }, Draft)
end

---@param name string
---@return string
local function in_scratch_view(name)
  return ("view:feature(%q)"):format(name)
end

---Runs a statement, with the same text for its fields as the script will have.
---@param statement ScriptStatement
---@param is_checked boolean
---@return boolean succeeded
---@return any result the feature that it added, or the error
function Draft:run(statement, is_checked)
  ---@type table<string, any>
  local environment = { mm = mm, view = self.view }
  for name, solid in pairs(self.model.solids) do
    environment[name] = function()
      return solid
    end
  end
  return pcall(function()
    local fields = syntax.run("return " .. syntax.line(statement.fields, in_scratch_view), environment)
    local options = { check = is_checked }
    if statement.method == "set" then
      self.view:feature(statement.subject):set(fields, options)
      return self.view:feature(statement.subject)
    end
    return self.view[statement.method](self.view, statement.subject, fields, options)
  end)
end

---Keeps a statement if it runs and what it makes passes any test.
---@param statement ScriptStatement
---@param is_right? fun(feature: Feature): boolean
---@return boolean kept
---@return any error
function Draft:try(statement, is_right)
  local succeeded, result = self:run(statement, false)
  if not succeeded then
    return false, result
  elseif is_right and not is_right(result) then
    self.part:undo()
    return false
  end
  statement.name = statement.method == "add" and result.name or nil
  table.insert(self.statements, statement)
  return true
end

---The faces and reference elements of a feature that has been built.
---@param name string
---@return table[]
function Draft:elements(name)
  self.known_elements[name] = self.known_elements[name] or self.engine.elements(self.view:feature(name))
  return self.known_elements[name]
end

---Whether two elements are on one surface, axis or point, and face the same way.
---@param a table
---@param b table
---@param precision Precision
---@return boolean
local function coincide(a, b, precision)
  local apart = vectors.minus(a.point, b.point)
  local gap = vectors.length(apart)
  if a.kind ~= b.kind or a.is_face ~= b.is_face or vectors.distance(a.sizes, b.sizes) > precision.match then
    return false
  elseif a.kind == "freeform" then
    return true
  elseif a.kind == "point" or a.kind == "sphere" then
    return gap <= precision.match
  elseif a.kind == "plane" then
    gap = a.is_face and vectors.dot(a.direction, b.direction) < 0 and math.huge or math.abs(vectors.dot(apart, a.direction))
  elseif a.kind == "axis" or a.kind == "cylinder" then
    gap = vectors.length(vectors.cross(apart, a.direction))
  end
  return gap <= precision.match and vectors.sine(a.direction, b.direction) * 10 <= precision.match
end

---What a saved `feature.face` or `feature.*` is in the script; nil if that has nothing there yet.
---@param datum string
---@return ScriptReference? reference
---@return table? element
function Draft:find(datum)
  local owner, element_name = datum:match("^(.-)%.(.*)$")
  local name = self.built[owner]
  if not owner or not element_name or not name then
    return nil
  elseif element_name == "*" then
    return { feature = name }
  end
  local wanted = self.model:element(owner, element_name)
  if not wanted then
    return nil
  end
  local best, least
  for _, element in ipairs(self:elements(name)) do
    if coincide(wanted, element, self.model:precision(1)) then
      -- Faces on one surface, such as the floors of a row of pockets, differ in their middles.
      local distance = wanted.centre and element.centre and vectors.distance(wanted.centre, element.centre)
        or (wanted.centre or element.centre) and self.model.size or 0
      distance = distance + (element.name == wanted.name and 0 or self.model.tolerance)
      if not best or distance < least then
        best, least = element, distance
      end
    end
  end
  return best and { feature = name, element = best.name }, best
end

---The first element that passes a test, among the features that have been built.
---@param passes fun(element: table): boolean
---@return ScriptReference?
function Draft:first_element(passes)
  for _, statement in ipairs(self.statements) do
    local found
    -- The reference elements come last, and are better than faces: `hole.axis` outlives `hole.side`.
    for _, element in ipairs(statement.name and self:elements(statement.name) or {}) do
      -- A pattern's own axis or plane is only where it was put, and says nothing of the part.
      local is_of_part = element.is_face or statement.source
      if is_of_part and (not found or found.is_face and not element.is_face) and passes(element) then
        found = element
      end
    end
    if found and statement.name then
      return { feature = statement.name, element = found.name }
    end
  end
end

---An axis or a round face on a line.
---@param point Coordinates
---@param direction Coordinates
---@param precision Precision
---@return ScriptReference?
function Draft:axis_through(point, direction, precision)
  return self:first_element(function(element)
    return (element.kind == "axis" or element.kind == "cylinder" and element.centre ~= nil)
      and precision:are_parallel(element.direction, direction)
      and vectors.length(vectors.cross(vectors.minus(point, element.point), element.direction)) <= precision.match
  end)
end

return Draft
