"""The benchmarks on real and realistic parts."""

import gzip
import shutil
from pathlib import Path
from statistics import median

import hard_parts
from timing import Run, attempt, heading, process, row, shown

WORKLOADS = Path(__file__).resolve().parent / "realistic.lua"
# A program that needs more processor time for one file is stopped, and counts as having taken this.
MOST_SECONDS = 60
TILED_PART = "nist_ftc_09_asme1_rd.step"
# A drag step that takes longer cannot keep up with a screen.
FRAME_SECONDS = 0.016


def unpacked(files: list[Path], folder: Path) -> list[Path]:
    """Plain copies of gzipped files, so that every program reads the same bytes."""
    for packed in files:
        (folder / packed.stem).write_bytes(gzip.decompress(packed.read_bytes()))
    return [folder / packed.stem for packed in files]


def is_timed(run: Run) -> bool:
    """Whether a run did its work or was stopped at the limit. One that failed early would count as quick."""
    return run.succeeded or run.seconds > MOST_SECONDS - 1


class Realistic:
    def __init__(self, binary: Path, data: Path, scratch: Path) -> None:
        self.binary, self.data, self.scratch = binary, data, scratch

    def recognise(self, part: Path, view: str) -> Run:
        command = [self.binary, "recognize", "--view", view, "--jobs", "1", "--json", part]
        run = attempt(command, self.scratch, MOST_SECONDS)
        if not is_timed(run):
            raise SystemExit(f"{command} failed")
        return run

    def quiddity(self, part: Path) -> float | None:
        """Its time, unless it is not installed or cannot read the file."""
        if not shutil.which("quiddity"):
            return None
        run = attempt(["quiddity", part], self.scratch, MOST_SECONDS)
        return run.seconds if is_timed(run) else None

    def times(self, *arguments: object) -> tuple[float, dict[str, float]]:
        """The time that a workload of `realistic.lua` took to open its views, and its other times by name."""
        output = process([self.binary, "run", WORKLOADS, *arguments], self.scratch).output
        times = {name: float(time) for name, time in (line.split("\t") for line in output.splitlines())}
        return times.pop("open"), times

    def recognition(self, name: str, parts: list[Path]) -> None:
        # The programs take turns, so that a slow spell of the machine falls on both.
        runs = [(self.recognise(p, "manufacturing").seconds, self.quiddity(p), self.recognise(p, "design").seconds) for p in parts]
        ours, _, designs = zip(*runs)
        ratios = [theirs / own for own, theirs, _ in runs if theirs]
        remark = "quiddity was not installed"
        if ratios:
            slower = sum(ratio < 1 for ratio in ratios)
            remark = f"quiddity {median(ratios):.1f} times ours at the median; we are slower on {slower} of {len(ratios)}"
        row(f"recognise a file of `{name}`, median", median(ours), remark=f"{remark}; our slowest {shown(max(ours))}")
        ratios = [design / own for own, _, design in runs]
        remark = f"{median(ratios):.1f} times `manufacturing` at the median, over 3 times on {sum(r > 3 for r in ratios)}"
        row("the same in `design`", median(designs), remark=f"{remark}; slowest {shown(max(designs))}")

    def drags(self, name: str) -> None:
        whole, steps = self.times("drags", self.data.parent / "faults" / "designs.lua", name)
        slow = sum(time > FRAME_SECONDS for time in steps.values())
        large = sum(time > whole / 4 for time in steps.values())
        remark = f"of {len(steps)} handles, {slow} over 16 ms and {large} over a quarter of an open ({shown(whole)})"
        row(f"a drag step on the {name}, median", median(steps.values()), remark=f"{remark}; slowest {shown(max(steps.values()))}")

    def edits(self) -> None:
        edits = []
        for part in sorted((self.data / "real").glob("nist_*_r?.step")):
            whole, times = self.times("edits", part)
            edits += [(time, whole / time) for time in times.values()]
        times, shares = zip(*edits)
        remark = f"1/{median(shares):.0f} of opening them at the median, over 1/20 for {sum(s < 20 for s in shares)} of {len(edits)}"
        row("`set` on a NIST part with two views, median", median(times), remark=f"{remark}; slowest {shown(max(times))}")

    def tiling(self) -> None:
        for count in (1, 10):
            hard_parts.write_tiled(self.data / "real" / TILED_PART, count, self.scratch / f"tiled_{count}.step")
        for view in ("manufacturing", "design"):
            (one, less), (ten, more) = (self.times("open", f"tiled_{count}.step", view) for count in (1, 10))
            remark = f"{ten / one:.1f} times the time of one, {more['memory'] / less['memory']:.1f} times the memory"
            row(f"ten of a NIST part in one solid, `{view}`", ten, remark=remark)

    def generated(self) -> None:
        for name, write in hard_parts.HARD_PARTS.items():
            write(part := self.scratch / "hard.step")
            theirs = self.quiddity(part)
            row(f"recognise {name}", self.recognise(part, "manufacturing").seconds, {"quiddity": theirs} if theirs else None)

    def run(self) -> None:
        heading()
        self.recognition("real", sorted((self.data / "real").glob("*.step")))
        self.recognition("machined", unpacked(sorted((self.data / "machined").glob("*.step.gz")), self.scratch))
        self.drags("cover")
        self.drags("shaft")
        self.edits()
        self.tiling()
        self.generated()
