-- Arithmetic on points and directions, which are lists of two or three numbers.

---@alias Coordinates table<integer, number>

local vectors = {}

---@param a Coordinates
---@param b Coordinates
---@return number
function vectors.dot(a, b)
  local sum = 0.0
  for i = 1, #a do
    sum = sum + a[i] * b[i]
  end
  return sum
end

---`a + factor * b`.
---@param a Coordinates
---@param b Coordinates
---@param factor number
---@return Coordinates
function vectors.add(a, b, factor)
  local sum = {}
  for i = 1, #a do
    sum[i] = a[i] + factor * b[i]
  end
  return sum
end

---@param a Coordinates
---@param b Coordinates
---@return Coordinates
function vectors.minus(a, b)
  return vectors.add(a, b, -1)
end

---@param a Coordinates
---@param factor number
---@return Coordinates
function vectors.times(a, factor)
  return vectors.add(a, a, factor - 1)
end

---@param a Coordinates
---@return number
function vectors.length(a)
  return math.sqrt(vectors.dot(a, a))
end

---@param a Coordinates
---@param b Coordinates
---@return number
function vectors.distance(a, b)
  return vectors.length(vectors.minus(a, b))
end

---@param a Coordinates
---@param b Coordinates
---@return Coordinates
function vectors.cross(a, b)
  return { a[2] * b[3] - a[3] * b[2], a[3] * b[1] - a[1] * b[3], a[1] * b[2] - a[2] * b[1] }
end

---The sine of the angle between two unit vectors in space.
---@param a Coordinates
---@param b Coordinates
---@return number
function vectors.sine(a, b)
  return vectors.length(vectors.cross(a, b))
end

return vectors
