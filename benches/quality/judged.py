# /// script
# requires-python = ">=3.10"
# dependencies = ["ir-measures==0.4.3"]
# ///
"""Indexes a judged collection as it is, runs its topics, and has ir-measures score each run."""

import argparse
import os
import shlex
import subprocess
import tempfile
from pathlib import Path

import ir_measures

MEASURES = [ir_measures.parse_measure(name) for name in ("nDCG@10", "P@10", "AP@1000")]

# For each analyzer, the query options to try.
RUNS = {
    "text": ["", "--no-correct", "--scorer bm25", "--scorer lmds", "--scorer tfidf", "--mwe"],
    "plain": [""],
}


def wavetop(*arguments: str | Path) -> str:
    """Runs the binary that WAVETOP names, or the one on the PATH, and gives its output."""
    command = [os.environ.get("WAVETOP", "wavetop"), *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    """Prints a Markdown table with a row for each run."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("documents", type=Path, help="any input that `wavetop build` reads")
    parser.add_argument("topics", type=Path, help="TREC topics, or id<TAB>query lines")
    parser.add_argument("qrels", type=Path, help="judgments in TREC's format")
    paths = parser.parse_args()
    judgments = list(ir_measures.read_trec_qrels(str(paths.qrels)))

    print("| analyzer | options |", " | ".join(map(str, MEASURES)), "|")
    print("|---" * (2 + len(MEASURES)) + "|")
    for analyzer, runs in RUNS.items():
        with tempfile.TemporaryDirectory() as scratch:
            index, run = Path(scratch, "index"), Path(scratch, "run")
            wavetop("build", paths.documents, "-o", index, "--analyzer", analyzer)
            for options in runs:
                flags = ["--topics", paths.topics, "-k", "1000", *shlex.split(options)]
                run.write_text(wavetop("run", index, *flags), encoding="utf-8")
                hits = ir_measures.read_trec_run(str(run))
                means = ir_measures.calc_aggregate(MEASURES, judgments, hits)
                figures = " | ".join(f"{means[measure]:.4f}" for measure in MEASURES)
                print(f"| {analyzer} | {options or 'default'} | {figures} |")


if __name__ == "__main__":
    main()
