mm.class {
  name = "form_cut",
  about = "A profile cut along a straight path, as by a form tool: a blend, a drafted wall or an undercut.",
  nature = "subtractive",
  params = { profile = mm.profile(), length = mm.length(20) },
  shape = function(p)
    return mm.prism { profile = p.profile, z = { 0, p.length }, names = { bottom = "start", top = "finish" } }
  end,
  faces = { side = "any", start = "any", finish = "any" },
  handles = function(p)
    return { length = { at = { 0, 0, p.length }, along = { 0, 0, 1 } } }
  end,
  colour = "#6fb8a0",
  icon = "M3 8h4v4a5 5 0 0 0 5 5h4v4H3z M7 8l5-5 M16 17l5-5",
}
