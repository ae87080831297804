"""Runs moonmill and its peers on the same work, and prints two Markdown tables: realistic parts, then simple ones.

Usage: compare.py MOONMILL DATA

Times are processor time. `quiddity` is left out unless it is on the PATH.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import blends
import peers
from realistic import Realistic, unpacked
from timing import heading, process, row, shown

WORKLOADS = Path(__file__).resolve().parent / "workloads.lua"
RECOGNISED_PARTS = 100


def lua(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {lua(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "{" + ", ".join(map(lua, value)) + "}"
    return json.dumps(value)


def simple_parts(binary: Path, data: Path, scratch: Path) -> None:
    def ours(name: str, argument: object) -> float:
        return float(process([binary, "run", WORKLOADS, name, str(argument)], scratch).output)

    def each(work: Any, argument: object) -> dict[str, float]:
        return {peer.name: work(peer, argument) for peer in peers.PEERS}

    heading()
    models = [model["features"] for model in json.loads((data / "booleans.json").read_text())]
    listed = [[[f["class"], {key: f[key] for key in f if key != "class"}] for f in model] for model in models]
    (scratch / "models.lua").write_text("return " + lua(listed))
    row("build a model of `booleans.json`", ours("booleans", "models.lua"), each(peers.booleans, models))
    blended = [json.loads(line) for line in (data / "blends.jsonl").read_text().splitlines()]
    functions = ["function(d)\n" + "\n".join(model["script"]) + "\nend," for model in blended]
    (scratch / "blends.lua").write_text("\n".join(["return {", *functions, "}"]))
    row("build a model of `blends.jsonl`", ours("blends", "blends.lua"), {"CadQuery": blends.seconds(blended)})
    row("build a plate with 1,024 holes", ours("plate", 1024), each(peers.plate, 1024))
    row("add one hole to it, with validity", ours("add_hole", 1024), each(peers.add_hole, 1024))
    few, many = ours("add_hole", 100), ours("add_hole", 10000)
    row("the same at 10,000 holes", many, remark=f"{many / few:.2f} times that at 100")

    parts = unpacked(sorted((data / "mfcad").glob("*.step.gz"))[:RECOGNISED_PARTS], scratch)

    commands: list[list[Any]] = [[binary, "recognize", "--view", "mfcad", "--jobs", "1", "--json"]]
    commands += [["quiddity"]] if shutil.which("quiddity") else []
    # They take turns, so that a slow spell of the machine falls on both.
    times = [[process([*command, part], scratch).seconds for command in commands] for part in parts]
    time, *peer = (sum(column) / len(parts) for column in zip(*times))
    quiddity = {"quiddity": peer[0]} if peer else None
    row("recognise a part of `mfcad`, one process each", time, quiddity, "quiddity was not installed")

    opened = process([binary, "run", WORKLOADS, "open_plate", "10000"], scratch)
    remark = f"{float(opened.output) / ours('open_plate', 1000):.1f} times that for 1,000; {opened.megabytes} MB"
    row("open `manufacturing` on 10,000 holes", float(opened.output), remark=remark)
    whole, local = ours("open", 200), ours("reopen", 200)
    row("an edit that needs a reopen, 200 features", local, remark=f"1/{whole / local:.0f} of a full open ({shown(whole)})")
    row("a drag step with validity, 200 features, two views", ours("drag", 200))
    row("render 100 features to PNG", ours("render", 100))
    row("start the REPL and leave it", min(process([binary], scratch).seconds for _ in range(10)))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        places = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), Path(folder)
        Realistic(*places).run()
        simple_parts(*places)
