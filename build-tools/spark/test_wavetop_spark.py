"""The jobs on two executor processes, against the same commands run locally."""

import json
import os
import random
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

JOB = Path(__file__).with_name("wavetop_spark.py")
WAVETOP = Path(os.environ.get("WAVETOP", JOB.parents[2] / "target/debug/wavetop")).resolve()
CLUSTER = "local-cluster[2,1,1024]"
# Without these, the first executor to start could finish every task.
WAIT_FOR_BOTH = (
    "--conf spark.cores.max=2 --conf spark.scheduler.minRegisteredResourcesRatio=1 "
    "--conf spark.scheduler.maxRegisteredResourcesWaitingTime=600s pyspark-shell"
)
WORDS = [f"{one}{other}" for one in ("wa", "ve", "to", "ré") for other in ("ka", "lo", "mi", "nu")]
TOPICS = ["waka velo", '"waka walo" tomi', "rénu", "wakka", "waka -walo", "zzzzzzzz"]

# Stands in for the binary. The first task of each kind does all its work and then fails, which
# leaves the most behind. Every call notes which executor made it.
FLAKY = """#!/bin/sh
echo "$2 $(dirname "$0")" >> calls
{wavetop} "$@" || exit
case $2 in stage | rank) if mkdir "failed-$2" 2>/dev/null; then exit 1; fi ;; esac
"""


@pytest.fixture(autouse=True)
def collection(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Eight files of short documents, so that many scores tie across shards."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYSPARK_PYTHON", sys.executable)
    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    chance = random.Random(7)
    Path("input").mkdir()
    for file in range(8):
        records = (
            {
                "id": f"{chance.choice(WORDS)} {file}-{line}",
                "text": " ".join(chance.choices(WORDS, range(16, 0, -1), k=chance.randint(1, 9))),
            }
            for line in range(60)
        )
        Path(f"input/{file}.jsonl").write_text("".join(json.dumps(r) + "\n" for r in records))
    topics = "".join(f"q{number}\t{query}\n" for number, query in enumerate(TOPICS))
    Path("topics.tsv").write_text(topics, encoding="utf-8")


def local(arguments: str) -> bytes:
    return subprocess.check_output([WAVETOP, *arguments.split()])


def spark(arguments: str, binary: Path = WAVETOP) -> subprocess.CompletedProcess[bytes]:
    command = [sys.executable, str(JOB), "--binary", str(binary), *arguments.split()]
    return subprocess.run(command, capture_output=True)


def test_failed_tasks_are_retried_and_the_run_equals_a_local_one(
    monkeypatch: pytest.MonkeyPatch,
) -> None:
    monkeypatch.setenv("PYSPARK_SUBMIT_ARGS", WAIT_FOR_BOTH)
    flaky = Path("flaky").resolve()
    flaky.write_text(FLAKY.format(wavetop=shlex.quote(str(WAVETOP))))
    flaky.chmod(0o755)
    query = "--topics topics.tsv -k 25 --offset 3 --param k1=0.9 --tag both"
    local("build input -o local")
    expected = local(f"run local {query}")
    answered = {line.split()[0] for line in expected.splitlines()}
    assert answered == {b"q0", b"q1", b"q2", b"q3", b"q4"}

    built = spark(f"--master {CLUSTER} --tasks 4 build input -o index --shard-tokens 400", flaky)
    assert built.returncode == 0, built.stderr.decode()
    local("verify index")
    assert local(f"run index {query}") == expected
    shards = json.loads(Path("index/wavetop.json").read_text())["shards"]
    assert len(shards) == 8
    listed = {"wavetop.json", "shards", *(f"{shard['id']}.wtop" for shard in shards)}
    assert {path.name for path in Path("index").rglob("*")} == listed

    ran = spark(f"--master {CLUSTER} --tasks 4 run index {query}", flaky)
    assert ran.returncode == 0, ran.stderr.decode()
    assert ran.stdout == expected

    calls = [line.split(" ", 1) for line in Path("calls").read_text().splitlines()]
    for step in ("stage", "rank"):
        executors = [executor for called, executor in calls if called == step]
        assert len(executors) == 5, f"{step}: four tasks and one retry"
        assert len(set(executors)) == 2, f"{step}: both executors took part"


def test_a_malformed_record_is_named_and_the_earlier_index_stays() -> None:
    local("build input -o index")
    before = sorted(Path("index").rglob("*"))
    with Path("input/6.jsonl").open("a") as file:
        file.write("{broken\n")
    failed = spark("--tasks 4 build input -o index")
    assert failed.returncode == 1
    assert b"6.jsonl:61" in failed.stderr.splitlines()[-1]
    assert sorted(Path("index").rglob("*")) == before
    local("verify index")


@pytest.mark.parametrize(
    "arguments",
    [
        "build input -o other --layout none",
        "build input",
        "run index --topics topics.tsv --param b=2",
        "run index --topics topics.tsv --sort date",
    ],
)
def test_bad_usage_exits_with_2(arguments: str) -> None:
    local("build input -o index")
    refused = spark(arguments)
    assert refused.returncode == 2
    assert refused.stderr.startswith(b"error: ")
