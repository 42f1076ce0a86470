"""Runs the tests of all test programs from one queue, so that no core waits for the end of a program.

Usage: schedule.py LOGS STEP...

`LOGS/programs.json` has cargo's messages about the build. Of the steps, `rust`, `tools` and `long` choose tests. Each
test is a process of its own, so its processor time is known, with that of the tools that it runs. All times go into
`LOGS/tests-*.tsv`.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

SLOWEST_SHOWN = 25
# The longest start first, so that the cores finish together.
FIRST = ("tools formal::", "tools ", "doctests", "example ", "suite network::")


@dataclass
class Test:
    name: str
    command: list[str]
    folder: Path
    # What its output must hold. A test program that finds no such test exits with 0.
    proof: str = ""


@dataclass
class Result:
    name: str
    verdict: str
    wall: float
    processor: float
    output: str


def listed(program: str, *flags: str) -> set[str]:
    lines = subprocess.check_output([program, "--list", "--format", "terse", *flags], text=True).splitlines()
    return {line.removesuffix(": test") for line in lines if line.endswith(": test")}


def collect(messages: Path, steps: list[str]) -> list[Test]:
    tests = []
    for message in map(json.loads, messages.read_text().splitlines()):
        if not message.get("executable") or not message["profile"]["test"]:
            continue
        program, target, folder = message["executable"], message["target"], Path(message["manifest_path"]).parent
        if target["kind"] == ["proc-macro"]:
            # It has no tests, and its program starts only under cargo.
            continue
        if target["kind"] == ["example"]:
            if ("rust" if target["test"] else "long") in steps:
                tests.append(Test(f"example {target['name']}", [program], folder))
            continue
        long = listed(program, "--ignored")
        for name in sorted(listed(program)):
            if ("long" if name in long else "tools" if target["name"] == "tools" else "rust") in steps:
                command = [program, "--include-ignored", "--exact", name]
                tests.append(Test(f"{target['name']} {name}", command, folder, "test result: ok. 1 passed"))
    if tests and "rust" in steps:
        tests.append(Test("doctests", ["cargo", "test", "--locked", "--workspace", "--doc"], Path.cwd()))
    return sorted(tests, key=lambda test: [not test.name.startswith(start) for start in FIRST])


def run(test: Test) -> Result:
    start = time.monotonic()
    # As under cargo. A second cargo must not see the variable change, or it would build again.
    environment = os.environ | ({} if test.command[0] == "cargo" else {"CARGO_MANIFEST_DIR": str(test.folder)})
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        process = subprocess.Popen(
            test.command, cwd=test.folder, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )
        _, process.returncode, usage = os.wait4(process.pid, 0)
        log.seek(0)
        output = log.read()
    if process.returncode != 0 or test.proof not in output:
        verdict = "FAILED"
    else:
        verdict = "skipped" if "skipped: " in output else "ok"
    return Result(test.name, verdict, time.monotonic() - start, usage.ru_utime + usage.ru_stime, output)


def row(result: Result) -> str:
    return f"{result.verdict:7} {result.wall:5.0f} s {result.processor:9.0f} s  {result.name}"


def summarise(results: list[Result]) -> None:
    print(f"\nThe slowest tests:\n{'wall':>15} {'processor':>11}", *map(row, results[:SLOWEST_SHOWN]), sep="\n")
    print()
    for program in dict.fromkeys(result.name.split()[0] for result in results):
        times = [result.processor for result in results if result.name.split()[0] == program]
        print(f"{sum(times):25.0f} s  {program}: {len(times)} tests")
    print()
    for result in results:
        if result.verdict == "skipped":
            print(f"skipped {result.name}: {result.output.partition('skipped: ')[2].splitlines()[0]}")
        elif result.verdict == "FAILED":
            print(f"FAILED  {result.name}")


def main() -> int:
    logs, steps = Path(sys.argv[1]), [step for step in sys.argv[2:] if step in ("rust", "tools", "long")]
    tests = collect(logs / "programs.json", steps)
    if not tests:
        sys.exit(f"error: the build has no tests for {steps}")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = ThreadPoolExecutor(cores)
    results = []
    try:
        for future in as_completed([pool.submit(run, test) for test in tests]):
            result = future.result()
            results.append(result)
            print(row(result) + (f"\n{result.output}" if result.verdict == "FAILED" else ""), flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    results.sort(key=lambda result: -result.processor)
    rows = (f"{result.verdict}\t{result.wall:.1f}\t{result.processor:.1f}\t{result.name}\n" for result in results)
    (logs / f"tests-{'-'.join(steps)}.tsv").write_text("".join(rows))
    summarise(results)
    return any(result.verdict == "FAILED" for result in results)


if __name__ == "__main__":
    sys.exit(main())
