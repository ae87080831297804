"""Has Open CASCADE read what moonmill writes.

Usage: check.py MOONMILL DATA [examples] [parts] [booleans] [blends] [random_blends] [barrels] [holes] [assemblies] [--only WORD ...]

DATA is the folder with booleans.json and real/. Needs CadQuery.
"""

import argparse
import csv
import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from mesh import mesh_faults
from parts import MODELS
from reader import Reading, measure, read, read_assembly

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

# The most that a volume may be off, as a share of it.
VOLUME = 1e-6

# The same for a real part, whose edges lie off its faces and leave its volume that vague.
FREEFORM_VOLUME = 1e-4

# The same for a pipe tee's reference, whose own fillet is only approximate.
TEE_VOLUME = 1e-5

# How many random blended parts are made, and the share of them that may be refused.
RANDOM_BLENDS, REFUSED_BLENDS = 220, 0.03

# The most that the trapezium rule may be off, as a share of the change in volume.
PREDICTION = 0.03

# How far a triangle may lie from its face: by default, and for the real parts, which are large.
CHORD, ROUGH_CHORD = 0.01, 0.1

# Seconds after which a script counts as stuck.
PATIENCE = 300


@dataclass(frozen=True)
class Bench:
    binary: Path
    data: Path
    scratch: Path
    # If there are any, a real part is checked only if its name has one of these words.
    words: list[str]

    def real_parts(self, several: bool = False) -> list[Path]:
        """All the real files, or those with several solids."""
        with (self.data / "real" / "manifest.tsv").open(newline="") as manifest:
            rows = list(csv.DictReader(manifest, delimiter="\t"))
        names = [row["file"] for row in rows if not several or row["solids"] != "1"]
        return [self.data / "real" / name for name in names if any(w in name for w in self.words or [""])]

    def run(self, script: Path, *arguments: Path | str) -> list[list[str]]:
        """The tab-separated lines that a script marks as results."""
        command = [self.binary, "run", script, *arguments]
        try:
            done = subprocess.run(
                command, cwd=self.scratch, capture_output=True, text=True, timeout=PATIENCE
            )
        except subprocess.TimeoutExpired as error:
            raise RuntimeError(f"no answer in {PATIENCE} s") from error
        if done.returncode != 0:
            raise RuntimeError(done.stderr.strip())
        rows = [line.split("\t") for line in done.stdout.splitlines()]
        return [row[1:] for row in rows if row[0] == "result"]


# For each thing checked, what is wrong with it.
Findings = dict[str, list[str]]


def exported(bench: Bench, name: str, volume: float) -> list[str]:
    """What is wrong with a STEP file of analytic solids, and with the STL file beside it."""
    path = bench.scratch / name
    return read(path).faults(volume, VOLUME * volume) + mesh_faults(path.with_suffix(".stl"), volume, CHORD)


def examples(bench: Bench) -> Findings:
    """Every product that an example makes has moonmill's own volume."""
    findings: Findings = {}
    for example in sorted((ROOT / "examples").glob("*.lua")):
        try:
            for name, path, volume in bench.run(HERE / "example.lua", example):
                findings[f"{example.name}: {name} ({path})"] = exported(bench, path, float(volume))
        except RuntimeError as error:
            findings[example.name] = [str(error)]
    return findings


def parts(bench: Bench) -> Findings:
    """Each part in examples/parts has the volume of the same part modelled in CadQuery."""
    findings: Findings = {}
    for example, models in MODELS.items():
        try:
            volumes = dict(bench.run(HERE / "part.lua", ROOT / "examples" / "parts" / f"{example}.lua"))
        except RuntimeError as error:
            findings[example] = [str(error)]
            continue
        for model in models:
            name = model.__name__
            volume = float(volumes[name])
            theirs = measure(model().val())
            # Open CASCADE's own shell leaves offset surfaces, which is no fault of ours.
            faults = [f"in CadQuery: {fault}" for fault in theirs.faults(volume, VOLUME * volume, theirs.freeform())]
            findings[name] = faults + exported(bench, f"{name}.step", volume)
    return findings


def lua(value: object) -> str:
    """A JSON value as a Lua expression."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {lua(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "{" + ", ".join(map(lua, value)) + "}"
    return json.dumps(value)


def booleans(bench: Bench) -> Findings:
    """Blocks with flush and crossing cuts have the reference volumes."""
    models = json.loads((bench.data / "booleans.json").read_text())
    listing = bench.scratch / "models.lua"
    listing.write_text("return " + lua([model["features"] for model in models]))
    findings: Findings = {}
    for model, (path, error) in zip(models, bench.run(HERE / "booleans.lua", listing), strict=True):
        findings[path] = [error] if error else exported(bench, path, model["volume"])
    return findings


def blends(bench: Bench) -> Findings:
    """The blended models have the reference volumes, and only a tee has a freeform face."""
    findings: Findings = {}
    for line in (bench.data / "blends.jsonl").read_text().splitlines():
        model = json.loads(line)
        name, volume, tees = f"{model['kind']}_{model['seed']}", model["volume"], int(model["kind"] == "tee")
        exports = [f"part:export('{name}.{ending}')" for ending in ("step", "stl")]
        script = bench.scratch / "model.lua"
        script.write_text("\n".join(["local part = mm.product() local d = part:open('design')", *model["script"], *exports]))
        bench.run(script)
        slack = (TEE_VOLUME if tees else VOLUME) * volume
        findings[name] = read(bench.scratch / f"{name}.step").faults(volume, slack, freeform=tees)
        findings[name] += mesh_faults(bench.scratch / f"{name}.stl", volume, CHORD)
    return findings


def random_blends(bench: Bench) -> Findings:
    """Random blended parts of many kinds are valid, and have moonmill's own volume."""
    findings: Findings = {}
    for name, refusal, *details in bench.run(HERE / "blends.lua", "1", str(RANDOM_BLENDS)):
        if refusal:
            print(f"  ({name}: refused: {refusal})")
            continue
        reading, volume = read(bench.scratch / f"{name}.step"), float(details[0])
        findings[name] = reading.faults(volume, VOLUME * volume, reading.freeform())
    if len(findings) < (1 - REFUSED_BLENDS) * RANDOM_BLENDS:
        findings["refusals"] = [f"only {len(findings)} of {RANDOM_BLENDS} were made"]
    return findings


def barrels(bench: Bench) -> Findings:
    """A barrel, whose wall is written as a revolved B-spline, has its exact volume."""
    findings: Findings = {}
    for path, text in bench.run(HERE / "barrel.lua"):
        volume = float(text)
        findings[path] = read(bench.scratch / path).faults(volume, VOLUME * volume, freeform=1)
    return findings


@dataclass(frozen=True)
class Resizing:
    """An edit of a hole's radius, with the volume that moonmill says the part gained by it."""

    subject: str
    old: float
    new: float
    # The half angle of the drill's point in degrees, or 0.
    point: float
    gain: float

    def faults(self, before: Reading, after: Reading, alike: list["Resizing"]) -> list[str]:
        """`alike` are all the edits between the two readings that started from this radius."""
        old_walls, wall = before.wall(self.old) - after.wall(self.old), after.wall(self.new)
        if wall == 0 or old_walls <= 0:
            return [f"no cylinder went from radius {self.old} to {self.new}"]
        old_wall = old_walls * wall / sum(after.wall(edit.new) for edit in alike)
        # The trapezium rule: exact between flat, square ends, and close for any others.
        added = (self.old - self.new) * (old_wall + wall) / 2
        if self.point:
            cones = before.cones_not_in(after) + after.cones_not_in(before)
            added += (self.old - self.new) * math.cos(math.radians(self.point)) * cones / 2
        close = abs(self.gain - added) <= PREDICTION * abs(added) + VOLUME * before.volume
        return [] if close else [f"the part gains {self.gain:.6f}, not {added:.6f}"]


def resized(before: Reading, path: Path, edits: list[Resizing]) -> Findings:
    """What is wrong with each of the edits that made a part into the one in a file."""
    after, moved = read(path), sum(abs(edit.gain) for edit in edits)
    volume = before.volume + sum(edit.gain for edit in edits)
    faults = after.faults(volume, FREEFORM_VOLUME * moved + VOLUME * volume, before.freeform())
    faults += mesh_faults(path.with_suffix(".stl"), volume, ROUGH_CHORD)
    if after.solids != before.solids:
        faults.append(f"{after.solids} solids, not {before.solids}")
    findings: Findings = {}
    for edit in edits:
        alike = [other for other in edits if math.isclose(other.old, edit.old, rel_tol=1e-5)]
        findings[edit.subject] = edit.faults(before, after, alike) + faults
    return findings


def holes(bench: Bench) -> Findings:
    """Changing a hole of a real part moves the material between its old wall and its new one."""
    findings: Findings = {}
    for file in bench.real_parts():
        try:
            rows = bench.run(HERE / "hole.lua", file, str(ROUGH_CHORD))
        except RuntimeError as error:
            findings[file.name] = [str(error)]
            continue
        edits: list[Resizing] = []
        for outcome, name, *details in rows:
            if outcome == "read":
                part, before = f"{file.name}: {name}", read(bench.scratch / details[0])
            elif outcome == "changed":
                edits.append(Resizing(f"{part}: {name}", *map(float, details)))
            elif outcome == "written":
                findings |= resized(before, bench.scratch / details[0], edits)
                edits = []
            elif outcome == "passed over":
                print(f"  ({part}: {name}: passed over: {details[0]})")
            else:
                findings[f"{part}: {name}"] = details
    return findings


def assemblies(bench: Bench) -> Findings:
    """An exported assembly has the same tree, and each part has its volume and its place."""
    findings: Findings = {}
    for source in [[], *([part] for part in bench.real_parts(several=True))]:
        subject = source[0].name if source else "a nested assembly"
        try:
            rows = bench.run(HERE / "assembly.lua", *source)
        except RuntimeError as error:
            findings[subject] = [str(error)]
            continue
        parts = read_assembly(bench.scratch / "assembly.step")
        if sorted(path for path, *_ in rows) != sorted(parts):
            findings[subject] = [f"its parts are {', '.join(parts)}"]
            continue
        whole = sum(part.volume for part in parts.values())
        findings[subject] = mesh_faults(bench.scratch / "assembly.stl", whole, CHORD)
        for path, *numbers in rows:
            volume, *centroid = map(float, numbers)
            faults = parts[path].faults(volume, FREEFORM_VOLUME * volume, parts[path].freeform())
            if math.dist(parts[path].centroid, centroid) > FREEFORM_VOLUME * volume ** (1 / 3):
                faults.append(f"centroid {parts[path].centroid}, not {centroid}")
            findings[subject] += [f"{path}: {fault}" for fault in faults]
    return findings


# Each check, and the share of its subjects that must pass.
CHECKS: dict[str, tuple[Callable[[Bench], Findings], float]] = {
    "examples": (examples, 1.0),
    "parts": (parts, 1.0),
    "booleans": (booleans, 0.99),
    "blends": (blends, 1.0),
    "random_blends": (random_blends, 1.0),
    "barrels": (barrels, 1.0),
    "holes": (holes, 1.0),
    "assemblies": (assemblies, 1.0),
}


def main() -> int:
    parser = argparse.ArgumentParser(description="Has Open CASCADE read what moonmill writes.")
    parser.add_argument("binary", type=Path)
    parser.add_argument("data", type=Path)
    parser.add_argument("checks", nargs="*", metavar="check", help=", ".join(CHECKS))
    parser.add_argument("--only", nargs="+", default=[], metavar="WORD", help="real parts with these in their names")
    arguments = parser.parse_args()
    if unknown := set(arguments.checks) - set(CHECKS):
        parser.error(f"no such check: {', '.join(unknown)}")
    status = 0
    for name in arguments.checks or CHECKS:
        check, share = CHECKS[name]
        with tempfile.TemporaryDirectory() as scratch:
            bench = Bench(arguments.binary.resolve(), arguments.data.resolve(), Path(scratch), arguments.only)
            findings = check(bench)
        failures = {subject: faults for subject, faults in findings.items() if faults}
        for subject, faults in failures.items():
            print(f"  {subject}: {'; '.join(faults)}")
        passed = len(findings) - len(failures)
        print(f"{name}: {passed} of {len(findings)} pass", flush=True)
        if not findings or passed < share * len(findings):
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
