#!/usr/bin/env python3
"""Model-check ProB's exports, and compare with the results that ProB recorded.

    bench/prob.py [--binary PATH] [--seconds 10] [--only TEXT] FOLDER

FOLDER has the exports and `results.tsv`. Each model is searched with `--no-deadlock`, and again
without it if ProB recorded a deadlock. Every model that falls short gets a line.
"""

import argparse
import csv
import json
import subprocess
import time
from collections import Counter
from pathlib import Path
from typing import Any

Answer = dict[str, Any]


def check(binary: Path, model: Path, seconds: float, *flags: str) -> tuple[Answer, float]:
    command = [str(binary), "modelcheck", str(model), "--json", "--ints", "-1..3"]
    start = time.monotonic()
    done = subprocess.run(
        [*command, "--timeout", str(seconds), *flags], capture_output=True, text=True, check=False
    )
    answer: Answer = json.loads(done.stdout or "{}")
    return answer, time.monotonic() - start


def summary(answer: Answer) -> str:
    errors = [own["message"] for own in answer.get("diagnostics", []) if own["severity"] == "error"]
    cause = answer.get("reason") or answer.get("violation", {}).get("message") or "; ".join(errors)
    return f"{answer.get('verdict', 'error')}, {answer.get('states', 0)} states: {cause}"


def compare(row: dict[str, str], args: argparse.Namespace) -> list[tuple[str, bool, str]]:
    """Each measure that applies, whether it is met, and what was seen."""
    model = args.folder / row["file"]
    answer, seconds = check(args.binary, model, args.seconds, "--no-deadlock")
    verdict, seen = answer.get("verdict"), f"{summary(answer)} ({seconds:.2f} s)"
    is_decided = verdict in ("holds", "violated")
    has_deadlock = row["prob_deadlock"] == "true"
    again = check(args.binary, model, args.seconds)[0] if has_deadlock else {}
    is_violated = again.get("verdict") == "violated"
    measures = [("holds or violated", is_decided or is_violated, seen)]
    if row["prob_invariant_violated"] == "true":
        measures.append(("ProB's invariant violations found", verdict == "violated", seen))
    if has_deadlock:
        measures.append(("ProB's deadlocks found, or a nearer fault", is_violated, summary(again)))
    if row["states"]:
        is_equal = answer.get("states") == int(row["states"])
        measures.append(("states equal", is_equal, f"{seen}, not {row['states']}"))
    milliseconds = row["prob_milliseconds"]
    if milliseconds.isdigit() and (recorded := int(milliseconds) / 1000) > 1:
        is_faster = is_decided and seconds < recorded
        measures.append(("faster than ProB", is_faster, f"{seen}, ProB {recorded} s"))
    return measures


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--binary", type=Path, default=Path("target/release/ebrust"))
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--only", default="", help="keep the files whose path has this text")
    args = parser.parse_args()
    with (args.folder / "results.tsv").open() as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if args.only in row["file"]]
    tried: Counter[str] = Counter()
    met: Counter[str] = Counter()
    for row in rows:
        for measure, is_met, seen in compare(row, args):
            tried[measure] += 1
            met[measure] += is_met
            if not is_met:
                print(f"not {measure}\t{row['file']}\t{seen}", flush=True)
    for measure, count in tried.items():
        print(f"{measure}: {met[measure]} of {count}")


if __name__ == "__main__":
    main()
