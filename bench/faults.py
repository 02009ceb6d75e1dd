#!/usr/bin/env python3
"""Plant faults in the prover, one at a time, and see that no false proof gets evidence.

    bench/faults.py [--only NUMBER]

It builds a copy of the sources in which an environment variable switches on each fault of
faults.toml. For each, the theorem must be refuted without the fault and proved with it. With the
fault still on, neither `prove --certify` nor `verify` may then give it evidence above `solver`.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import tomllib

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
BINARY = TARGET / "debug" / "ebrust-faulty"
# No counterexample is found beside this axiom, so every means of proof gets its turn.
RECURSIVE = (
    "sum : NAT ** NAT --> NAT"
    " & (!m,n. m : NAT & n : NAT => sum(m |-> n + 1) = sum(m |-> n) + m + n)"
)

Fault = dict[str, Any]


def switched(number: int, fault: Fault) -> str:
    right, wrong = (str(fault[key]).removesuffix(";") for key in ("right", "wrong"))
    end = ";" if fault["right"].endswith(";") else ""
    is_on = f'std::env::var("EBRUST_FAULT").as_deref() == Ok("{number}")'
    return f"(if {is_on} {{ {wrong} }} else {{ {right} }}){end}"


def build(faults: list[Fault]) -> None:
    """The copy shares the build's dependencies, and its program has a name of its own."""
    copy = TARGET / "faults"
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns("target", ".git", "node_modules"))
    manifest = (copy / "Cargo.toml").read_text().replace('default-run = "ebrust"\n', "")
    renamed = manifest.replace('[[bin]]\nname = "ebrust"', f'[[bin]]\nname = "{BINARY.name}"')
    (copy / "Cargo.toml").write_text(renamed)
    for number, fault in enumerate(faults, 1):
        path = copy / "prover/src" / fault["file"]
        text = path.read_text()
        if text.count(fault["right"]) != 1:
            sys.exit(f"fault {number}: `{fault['right']}` is not once in {fault['file']}")
        path.write_text(text.replace(fault["right"], switched(number, fault)))
    command = ["cargo", "build", "--quiet", "--bin", BINARY.name, "--target-dir", str(TARGET)]
    built = subprocess.run(command, cwd=copy, capture_output=True, text=True, check=False)
    if built.returncode:
        sys.exit(built.stderr)


def write_model(folder: Path, fault: Fault, is_refutable: bool) -> None:
    constants = fault.get("constants", "") + ("" if is_refutable else " sum")
    axioms = [] if is_refutable else [f"@sum {RECURSIVE}"]
    axioms += [f"@given {fault['given']}"] if "given" in fault else []
    lines = ["context c sets S", f"constants {constants}" if constants else "", "axioms", *axioms]
    (folder / "c.eventb").write_text("\n".join([*lines, f"theorem @t {fault['theorem']}", "end\n"]))
    if "hint" in fault:
        (folder / "c.hints").write_text(f"proof c/t/THM\n  {fault['hint']}\n")


def outcome(number: int, fault: Fault) -> tuple[bool, str]:
    with tempfile.TemporaryDirectory() as scratch:
        model, certificates = Path(scratch, "model"), f"{scratch}/certificates"
        model.mkdir()

        def run(planted: int, command: str, *flags: str) -> Fault:
            cache = f"{scratch}/cache{planted}"
            env = {**os.environ, "EBRUST_FAULT": str(planted), "EBRUST_CACHE_DIR": cache}
            words = [str(BINARY), command, str(model), *flags, "--only", "c/t/THM", "--json"]
            done = subprocess.run(words, env=env, capture_output=True, text=True, check=False)
            answer = json.loads(done.stdout)
            found: Fault = (answer.get("obligations") or [{"status": answer["diagnostics"]}])[0]
            return found

        write_model(model, fault, is_refutable=True)
        if (status := run(0, "prove")["status"]) != "refuted":
            return False, f"the theorem is not refuted without the fault, but {status}"
        if "cached" in fault:
            write_model(model, fault | fault["cached"], is_refutable=False)
            run(number, "prove")
        write_model(model, fault, is_refutable=False)
        if (status := run(number, "prove", "--timeout", "3")["status"]) != "proved":
            return False, f"the fault gives no false proof, but {status}"
        certified = run(number, "prove", "--timeout", "3", "--certify", certificates)
        first = certified.get("evidence", certified["status"])
        second = run(number, "verify", certificates)["evidence"]
        is_caught = not {first, second} & {"checked", "confirmed", "evaluated"}
        return is_caught, f"falsely proved; with --certify {first}; by verify {second}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", type=int)
    only = parser.parse_args().only
    if not shutil.which(os.environ.get("EBRUST_CVC5") or "cvc5"):
        sys.exit("cvc5 is not installed, and without it nothing could be confirmed")
    faults: list[Fault] = tomllib.loads((ROOT / "bench/faults.toml").read_text())["fault"]
    build(faults)
    chosen = [pair for pair in enumerate(faults, 1) if only in (None, pair[0])]
    caught = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = pool.map(lambda pair: outcome(*pair), chosen)
        for (number, fault), (is_caught, seen) in zip(chosen, outcomes, strict=True):
            print(f"{number:2} {'caught' if is_caught else 'FAILED'}  {fault['file']}: {seen}")
            caught += is_caught
    print(f"{caught} of {len(chosen)} faults gave a false proof and were caught")
    return int(caught < len(chosen))


if __name__ == "__main__":
    sys.exit(main())
