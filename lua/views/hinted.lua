return mm.view {
  name = "hinted",
  about = "The classes of MFCAD++, found with the help of another program's guesses, which `--hints` gives.",
  extends = "mfcadpp",
  strategy = require "moonmill.hinted" "mfcadpp",
}
