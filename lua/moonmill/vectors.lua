-- Arithmetic on points and directions, which are lists of two or three numbers.

---@alias Coordinates table<integer, number>
---@alias PointList table<integer, Coordinates>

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
  local product = {}
  for i = 1, #a do
    product[i] = a[i] * factor
  end
  return product
end

---@param a Coordinates
---@return number
function vectors.length(a)
  return math.sqrt(vectors.dot(a, a))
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

---The distance between two points, seen along an axis if one is given.
---@param a Coordinates
---@param b Coordinates
---@param axis? Coordinates
---@return number
function vectors.distance(a, b, axis)
  local apart = vectors.minus(a, b)
  local along = axis and vectors.dot(apart, axis) or 0
  return math.sqrt(math.max(0, vectors.dot(apart, apart) - along ^ 2))
end

---The coordinates of a vector along three axes.
---@param axes PointList
---@param a Coordinates
---@return Coordinates
function vectors.into(axes, a)
  return { vectors.dot(axes[1], a), vectors.dot(axes[2], a), vectors.dot(axes[3], a) }
end

---The vector that has some coordinates along three axes.
---@param axes PointList
---@param a Coordinates
---@return Coordinates
function vectors.out_of(axes, a)
  local sum = {}
  for i = 1, 3 do
    sum[i] = axes[1][i] * a[1] + axes[2][i] * a[2] + axes[3][i] * a[3]
  end
  return sum
end

return vectors
