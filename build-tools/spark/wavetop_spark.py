"""Builds a Wavetop index, or runs topics over one, on Apache Spark.

Spark only schedules. All indexing and ranking is done by the native binary's `distributed` steps,
each of which reads one JSON value and writes another. Every machine must see the inputs, the index
and the working directory under the same paths.

This is one file so that `spark-submit` takes it as it is.
"""

import argparse
import heapq
import json
import os
import re
import shutil
import subprocess
import sys
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypedDict

from py4j.protocol import Py4JJavaError  # type: ignore[import-untyped]
from pyspark import SparkConf, SparkContext, SparkFiles, TaskContext

EXAMPLES = """examples:
  %(prog)s build crawl -o index --memory 4G
  %(prog)s --master spark://leader:7077 run index --topics topics.trec -k 1000 > bm25.run"""


class Hit(TypedDict):
    score: float
    length: int
    id: str


class StepError(Exception):
    """A step of the binary failed, with this message and exit code."""

    def __init__(self, message: str, code: int = 1) -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True)
class Wavetop:
    """The native binary, with the user's arguments."""

    binary: Path
    arguments: Sequence[str]
    directory: Path

    def command(self, step: Sequence[str]) -> list[str]:
        # An executor runs the copy that Spark has brought to it.
        binary = SparkFiles.get(self.binary.name) if TaskContext.get() else str(self.binary)
        return [binary, "distributed", *step, *self.arguments]

    def on_driver(self, step: Sequence[str], given: object = None) -> bytes:
        """Runs a step that talks to the user itself."""
        done = subprocess.run(self.command(step), input=encode(given), stdout=subprocess.PIPE)
        if done.returncode != 0:
            raise StepError("", max(done.returncode, 1))
        return done.stdout

    def on_executor(self, step: Sequence[str], given: object) -> tuple[bytes, str]:
        """Runs a step on the cores that Spark gave this task. Gives its output and its notes."""
        done = subprocess.run(
            self.command(step),
            input=encode(given),
            capture_output=True,
            cwd=self.directory,
            env={**os.environ, "RAYON_NUM_THREADS": str(current_task().cpus())},
        )
        notes = done.stderr.decode(errors="replace")
        if done.returncode != 0:
            last_words = notes.strip().splitlines()[-1:]
            raise StepError("".join(last_words) or f"error: exit code {done.returncode}")
        return done.stdout, notes


def encode(value: object) -> bytes:
    return json.dumps(value).encode()


def current_task() -> TaskContext:
    task = TaskContext.get()
    assert task is not None, "called outside a task"
    return task


@dataclass(frozen=True)
class Cluster:
    master: str | None
    tasks: int | None

    @contextmanager
    def start(self, wavetop: Wavetop, name: str) -> Iterator[SparkContext]:
        conf = SparkConf().setAppName(name).setIfMissing("spark.log.level", "ERROR")
        if self.master:
            conf.setMaster(self.master)
        with SparkContext(conf=conf) as spark:
            spark.addFile(str(wavetop.binary))
            yield spark

    def task_count(self, spark: SparkContext) -> int:
        return self.tasks or spark.defaultParallelism


def build(wavetop: Wavetop, cluster: Cluster) -> None:
    """Stages each split's shards on an executor, then publishes them all from the driver."""
    output = Path(json.loads(wavetop.on_driver(["check"])))
    # Below the output, so that publishing only renames. Every attempt at a task has a folder of
    # its own in here, and only the one whose result Spark returns is ever read.
    attempts = output.resolve() / f".wavetop-parts-{uuid.uuid4().hex}"

    def stage(split: object) -> tuple[bytes, str]:
        folder = attempts / str(current_task().taskAttemptId())
        return wavetop.on_executor(["stage", "--staging", str(folder)], split)

    is_new = not output.exists()
    attempts.mkdir(parents=True)
    try:
        with cluster.start(wavetop, "wavetop build") as spark:
            count = str(cluster.task_count(spark))
            splits = json.loads(wavetop.on_driver(["split", "--count", count]))
            staged = spark.parallelize(splits, max(len(splits), 1)).map(stage).collect()
        sys.stderr.writelines(notes for _, notes in staged)
        wavetop.on_driver(["publish"], [json.loads(part) for part, _ in staged])
    finally:
        shutil.rmtree(attempts, ignore_errors=True)
        if is_new:
            with suppress(OSError):
                output.rmdir()


def run(wavetop: Wavetop, cluster: Cluster) -> None:
    """Plans each topic with the whole index's statistics, ranks on every shard, and merges."""
    job: dict[str, Any] = json.loads(wavetop.on_driver(["plan"]))
    shards = len(job["shards"])
    depth: int = job["depth"]

    def merge(one: list[Hit], other: list[Hit]) -> list[Hit]:
        # The core's order. Python orders strings by code point, as UTF-8 orders their bytes.
        return heapq.nsmallest(
            depth, one + other, key=lambda h: (-h["score"], h["length"], h["id"])
        )

    with cluster.start(wavetop, "wavetop run") as spark:
        shared_job = spark.broadcast(job)

        def rank(positions: Iterable[int]) -> Iterator[tuple[int, list[Hit]]]:
            step = ["rank", "--shards", ",".join(map(str, positions))]
            rankings, _ = wavetop.on_executor(step, shared_job.value)
            return enumerate(json.loads(rankings))

        groups = spark.parallelize(range(shards), min(shards, cluster.task_count(spark)))
        merged = groups.mapPartitions(rank).reduceByKey(merge).collectAsMap()

    rankings = [(topic["id"], merged[number]) for number, topic in enumerate(job["topics"])]
    with suppress(BrokenPipeError):
        sys.stdout.buffer.write(wavetop.on_driver(["write"], rankings))
        sys.stdout.flush()


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def main() -> int:
    parser = argparse.ArgumentParser(
        description="Run `wavetop build` or `wavetop run` on Apache Spark. "
        "All other arguments are those commands' own.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--master", metavar="URL", help="the cluster [default: local[*]]")
    parser.add_argument("--tasks", metavar="N", type=positive, help="[default: one for each core]")
    parser.add_argument("--binary", metavar="FILE", default="wavetop", help="[default: on PATH]")
    parser.add_argument("job", choices=["build", "run"])
    options, arguments = parser.parse_known_args()

    binary = shutil.which(options.binary)
    if binary is None:
        parser.error(f"cannot find the program {options.binary}; name it with --binary")
    wavetop = Wavetop(Path(binary).resolve(), arguments, Path.cwd())
    job = build if options.job == "build" else run
    try:
        job(wavetop, Cluster(options.master, options.tasks))
    except StepError as error:
        return error.code
    except Py4JJavaError as error:
        # The binary's own words, from among the stack traces of Python and Java.
        cause = re.search(r"StepError: (.+)", str(error))
        print(cause[1] if cause else f"error: Spark failed: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
