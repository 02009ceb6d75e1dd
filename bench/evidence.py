#!/usr/bin/env python3
"""Prove each project with certificates, verify them, and count the kinds of evidence.

    bench/evidence.py [--binary PATH] [--every N] FOLDER

FOLDER has one folder for each project; `--every N` takes each Nth. Each proof that is neither
checked nor confirmed gets a line. The status is 1 if a target is missed or one is rejected.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

TARGETS = {("checked",): 75, ("checked", "confirmed"): 97}


def obligations(binary: Path, cache: str, *words: str) -> list[dict[str, Any]]:
    env = {**os.environ, "EBRUST_CACHE_DIR": cache}
    command = [str(binary), *words, "--json"]
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
    found: list[dict[str, Any]] = json.loads(done.stdout).get("obligations", [])
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--binary", type=Path, default=Path("target/release/ebrust"))
    parser.add_argument("--every", type=int, default=1)
    args = parser.parse_args()
    counts: Counter[str] = Counter()
    seconds: dict[str, float] = defaultdict(float)
    for project in sorted(own for own in args.folder.iterdir() if own.is_dir())[:: args.every]:
        with tempfile.TemporaryDirectory() as scratch:
            path, folder = str(project), f"{scratch}/certificates"
            found = obligations(args.binary, scratch, "prove", path, "--certify", folder)
            verified = obligations(args.binary, scratch, "verify", path, folder)
        for proof, replay in zip(found, verified, strict=True):
            is_bug = "a bug in ebrust" in proof.get("reason", "")
            if proof["status"] != "proved" and not is_bug:
                continue
            evidence = "rejected" if is_bug else replay["evidence"]
            counts[evidence] += 1
            if evidence == "checked":
                seconds["find"] += proof["seconds"]
                seconds["replay"] += replay["seconds"]
            elif evidence != "confirmed":
                name = f"{project.name}/{proof['component']}/{proof['name']}"
                print(evidence, name, proof.get("reason") or replay["reason"], sep="\t", flush=True)
    print(f"{counts.total()} proved: " + ", ".join(f"{n} {kind}" for kind, n in counts.items()))
    print(f"The checked ones: {seconds['find']:.2f} s to find, {seconds['replay']:.2f} s to replay")
    is_met = not counts["rejected"] and not counts["missing"]
    for kinds, target in TARGETS.items():
        share = 100 * sum(counts[kind] for kind in kinds) / max(counts.total(), 1)
        print(f"{' or '.join(kinds)}: {share:.1f}% (target {target}%)")
        is_met &= share >= target
    return int(not is_met)


if __name__ == "__main__":
    sys.exit(main())
