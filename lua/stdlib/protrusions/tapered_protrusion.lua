mm.class {
  name = "tapered_protrusion",
  about = "A protrusion whose sides lean inwards. Length and width are measured at its base.",
  extends = "protrusion",
  params = { draft = mm.angle { 10, min = -80, max = 80, about = "of each side, from upright" } },
  shape = function(p)
    local out, up = mm.cos(p.draft), mm.sin(p.draft)
    return mm.polyhedron {
      left = mm.plane { at = { -p.length / 2, 0, 0 }, normal = { -out, 0, up } },
      right = mm.plane { at = { p.length / 2, 0, 0 }, normal = { out, 0, up } },
      front = mm.plane { at = { 0, -p.width / 2, 0 }, normal = { 0, -out, up } },
      back = mm.plane { at = { 0, p.width / 2, 0 }, normal = { 0, out, up } },
      bottom = mm.plane { normal = { 0, 0, -1 } },
      top = mm.plane { at = { 0, 0, p.height }, normal = { 0, 0, 1 } },
    }
  end,
  constraints = { "2 * height * tan(draft) < min(length, width)" },
  colour = "#84b86a",
  icon = "M2 20v-5h4l3-10h6l3 10h4v5z",
}
