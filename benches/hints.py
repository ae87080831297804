"""Scores the view `hinted` with a folder's own labels as hints, of which some are made wrong at random.

usage: hints.py MOONMILL FOLDER
"""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

SHARES = [0.05, 0.2]


def write_hints(parts: Path, hints: Path, share: float) -> float:
    """Gives each face another class with a probability, and returns the share that is still right."""
    rows = {path: [line.split("\t")[:2] for line in path.read_text().splitlines()] for path in sorted(parts.glob("*.labels"))}
    classes = sorted({label for own in rows.values() for _, label in own})
    chance = random.Random(1)
    right = 0
    for path, own in rows.items():
        lines = []
        for face, label in own:
            hint = chance.choice([other for other in classes if other != label]) if chance.random() < share else label
            right += hint == label
            lines.append(f"{face}\t{hint}\n")
        (hints / path.name).write_text("".join(lines))
    return right / sum(map(len, rows.values()))


def scores(moonmill: str, parts: Path, *options: str) -> str:
    command = [moonmill, "evaluate", str(parts), "--json", *options]
    result = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return f"{result['face_accuracy']:.2%} right, {round(result['consistent'] * result['parts'])} of {result['parts']} consistent"


def main(moonmill: str, parts: Path) -> None:
    print("no hints:", scores(moonmill, parts, "--view", "mfcadpp"))
    for share in SHARES:
        with tempfile.TemporaryDirectory() as hints:
            right = write_hints(parts, Path(hints), share)
            print(f"hints {right:.2%} right:", scores(moonmill, parts, "--view", "hinted", "--hints", hints))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
