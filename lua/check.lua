-- What `moonmill check` needs to know of the bundled library.

---The views in which a class of each nature is tried among others.
local COMPANY = { subtractive = "manufacturing", additive = "design" }

return {
  -- The class of the hole that is drilled through a sample.
  drill = "cut_cylinder",

  ---A bundled view with a class added to its library, and that view's name. Nothing if it has the class.
  ---@param name string
  ---@return string?
  ---@return string?
  company = function(name)
    local parent = COMPANY[mm.class(name).nature]
    local view = parent and mm.view { name = "checked_" .. parent, extends = parent, adds = { name } }
    if view and #view.library > #mm.view(parent).library then
      return view.name, parent
    end
  end,
}
