local MOST = 100000

mm.class {
  name = "grid_pattern",
  about = "Copies of a feature in columns along its x direction and rows along its y. The counts include the original.",
  params = {
    of = mm.feature(),
    columns = mm.count { 3, min = 1 },
    rows = mm.count { 2, min = 1 },
    column_spacing = mm.length(15),
    row_spacing = mm.number { 15, about = "negative for rows on the other side" },
    angle = mm.turn(),
  },
  shape = function(p)
    local count = p.columns * p.rows
    if count < 2 or count > MOST then
      error(string.format("a grid pattern has 2 to %d instances, not %d", MOST, count), 0)
    end
    local copies = {}
    for i = 1, count - 1 do
      copies[i] = mm.move(p.of, { i % p.columns * p.column_spacing, i // p.columns * p.row_spacing, 0 })
    end
    return mm.union(copies)
  end,
  handles = function(p)
    return {
      column_spacing = { at = { p.column_spacing, 0, 0 }, along = { 1, 0, 0 } },
      row_spacing = { kind = "linear", at = { 0, p.row_spacing, 0 }, along = { 0, 1, 0 } },
      angle = { at = { p.column_spacing, p.row_spacing, 0 }, along = { 0, 0, 1 } },
    }
  end,
  colour = "#9a78c8",
  icon = "M5 5h4v4H5z M15 5h4v4h-4z M5 15h4v4H5z M15 15h4v4h-4z",
}
