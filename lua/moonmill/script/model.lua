-- The view that a script is written from.

local Precision = require "moonmill.script.precision"
local vectors = require "moonmill.vectors"

---@class ScriptModel
---@field engine table
---@field name string the product's
---@field view table as it is saved
---@field variables table<string, number>
---@field sources ScriptSource[]
---@field by_name table<string, ScriptSource>
---@field patterns table[] as `view:patterns` gives them
---@field not_bundled string[] the classes and the view that a user's library defines
---@field solids table<string, Product> the products that its features hold, by the names of the functions that build them
---@field tolerance number
---@field size number
local Model = {}
Model.__index = Model

---@param engine table
---@param view View
---@return ScriptModel
function Model.new(engine, view)
  local described = engine.describe(view)
  local bounds = view.product:bounds()
  local model = setmetatable({
    engine = engine, name = view.product.name, view = described.view, variables = view.product:variables(),
    sources = {}, by_name = {}, patterns = described.patterns, not_bundled = described.not_bundled, solids = {},
    tolerance = described.tolerance, size = bounds and vectors.length(bounds.size) or 1,
  }, Model)

  local has_formulas = model.view.constraints ~= nil
  for _, saved in ipairs(model.view.features) do
    has_formulas = has_formulas or saved.formulas ~= nil or saved.field_formulas ~= nil
  end
  local exceptions = {}
  for _, name in ipairs(model.view.except or {}) do
    exceptions[name] = true
  end
  for index, saved in ipairs(model.view.features) do
    local class = described.classes[saved.class]
    local is_recognised = model.view.recognised ~= (exceptions[saved.name] or false)
    local is_untouched = saved.name:find("^" .. class.name .. "_%d+$") ~= nil and not saved.colour and not saved.data
    model.sources[index] = {
      saved = saved, class = class, feature = described.features[index], index = index, level = 1,
      is_recognised = is_recognised, is_anonymous = is_recognised and is_untouched and not has_formulas,
    }
    model.by_name[saved.name] = model.sources[index]
  end
  return model
end

---@param level integer
---@return Precision
function Model:precision(level)
  return Precision.new(level, self.tolerance, self.size)
end

---The geometry of a source's face or reference element.
---@param owner string
---@param name string
---@return table?
function Model:element(owner, name)
  local source = self.by_name[owner]
  if not source.elements then
    source.elements = {}
    for _, element in ipairs(self.engine.elements(source.feature)) do
      source.elements[element.name] = element
    end
  end
  -- A named side is also known by its number.
  local alias = not source.elements[name] and source.feature.faces[name]
  return source.elements[alias and alias.name or name]
end

return Model
