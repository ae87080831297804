mm.class {
  name = "shell",
  about = "Hollows the model before it to a wall of one thickness. `open` lists the faces that leave no wall.",
  nature = "subtractive",
  params = { thickness = mm.length(2) },
  shape = function(p)
    return mm.cavity(p.thickness)
  end,
  -- With no open face the cavity is sealed, and is meant to be.
  forbids = { "disconnection", "absorption" },
  -- It cannot be recognised again, so a change to what stands in the cavity must not take it out.
  removal = {
    function(_, contact)
      return contact.adjacent
    end,
  },
  colour = "#d8b45a",
  icon = "M3 5h3v13h12V5h3v16H3z",
}
