-- The outlines that each pocket shares with its passage, as profiles for `mm.prism`.
-- Corners run anticlockwise round the origin, and each names the side that starts at it.

local outlines = {}

---@param length number along x
---@param width number along y
---@param radius number of the corners; 0 leaves them sharp
---@return table
function outlines.rectangle(length, width, radius)
  local x, y = length / 2, width / 2
  return {
    { -x, -y, "front", radius = radius },
    { x, -y, "right", radius = radius },
    { x, y, "back", radius = radius },
    { -x, y, "left", radius = radius },
  }
end

--- Two straight sides and two half circles.
---@param length number over both ends
---@param width number
---@return table
function outlines.obround(length, width)
  local x, y = (length - width) / 2, width / 2
  return {
    { -x, -y, "front" },
    { x, -y, "right", bulge = 1 },
    { x, y, "back" },
    { -x, y, "left", bulge = 1 },
  }
end

--- A regular hexagon with two corners on the x axis.
---@param width number across the flats
---@return table
function outlines.hexagon(width)
  local corners = {}
  local radius = width / math.sqrt(3)
  for i = 1, 6 do
    corners[i] = { radius * mm.cos(60 * i), radius * mm.sin(60 * i), "side_" .. i }
  end
  return corners
end

--- A triangle from its front side and the angles at that side's ends. The origin is its centroid.
---@param length number
---@param left_angle number
---@param right_angle number
---@return table
function outlines.triangle(length, left_angle, right_angle)
  -- The law of sines gives the left side.
  local left = length * mm.sin(right_angle) / mm.sin(left_angle + right_angle)
  local apex_x, apex_y = left * mm.cos(left_angle), left * mm.sin(left_angle)
  local x, y = (length + apex_x) / 3, apex_y / 3
  return {
    { -x, -y, "front" },
    { length - x, -y, "right" },
    { apex_x - x, apex_y - y, "left" },
  }
end

return outlines
