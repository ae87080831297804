-- What the classes that extrude or revolve a sketch share.

local sketched = {}

--- The parameters that place a sketch, after a class's own.
---@param params table<string, Parameter>
---@return table<string, Parameter>
function sketched.params(params)
  params.offset = mm.number { 0, about = "of the sketch, out of the face that it is on" }
  params.angle = mm.turn()
  params.x = mm.position()
  params.y = mm.position()
  return params
end

--- The plane that `on` attaches, and the axis that `around` does.
---@param facing integer 1 if the plane faces along z, as that of a cut does, and otherwise -1
---@return table<string, Element>
function sketched.references(facing)
  return { sketch = mm.plane { normal = { 0, 0, facing } }, axis = mm.axis { along = { 0, 0, 1 } } }
end

--- Roles that let every face be anywhere.
---@param ... string the faces that are not sides of the profile
---@return table<string, "any">
function sketched.free(...)
  local roles = { side = "any", lower_side = "any" }
  for _, face in ipairs { ... } do
    roles[face] = "any"
  end
  return roles
end

--- The profile extruded by a signed length from its plane, or by half of that each way.
---@param p table the parameters `profile`, `draft`, `symmetric` and `offset`
---@param length number
---@param names? table<string, string> for the end at the sketch, `bottom`, and the far one, `top`
---@return Shape
function sketched.prism(p, length, names)
  local z = p.symmetric and { -length / 2, length / 2 } or { 0, length }
  return mm.move(mm.prism { profile = p.profile, z = z, draft = p.draft, names = names }, { 0, 0, p.offset })
end

return sketched
