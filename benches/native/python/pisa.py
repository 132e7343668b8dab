"""PISA's side of the peer benchmark.

`build FOLDER` indexes the `id word word ...` lines of standard input.
`serve FOLDER Exact|Quantized` answers one line of JSON with one line of JSON.
"""

import json
import os
import sys
from collections.abc import Iterator
from itertools import pairwise
from time import perf_counter_ns

import numpy as np
import pandas as pd
from pyterrier_pisa import PisaIndex, PisaQueryAlgorithm, PisaRetrieve, _pisathon


class TimedQueries:
    """Notes the time whenever PISA's C++ loop asks for its next query."""

    def __init__(self, queries: list[str]) -> None:
        self.queries = list(enumerate(queries))
        self.moments: list[int] = []

    def __len__(self) -> int:
        return len(self.queries)

    def __iter__(self) -> Iterator[tuple[int, str]]:
        for query in self.queries:
            self.moments.append(perf_counter_ns())
            yield query
        self.moments.append(perf_counter_ns())


def time_engine(retriever: PisaRetrieve, queries: list[str]) -> list[float]:
    """Microseconds for each query in the call that `transform` makes, without its data frames."""
    timed = TimedQueries(queries)
    room = len(queries) * retriever.num_results
    _pisathon.retrieve(
        retriever._ctxt,
        retriever.query_algorithm.value,
        timed,
        k=retriever.num_results,
        threads=1,
        # Filled beforehand, so that PISA does not pay for the first touch of each page.
        result_qidxs=np.ones(room, dtype=np.int32),
        result_docnos=np.empty(room, dtype=object),
        result_ranks=np.ones(room, dtype=np.int32),
        result_scores=np.ones(room, dtype=np.float32),
    )
    return [(end - start) / 1e3 for start, end in pairwise(timed.moments)]


def frame(queries: list[str]) -> pd.DataFrame:
    """The queries as PyTerrier takes them."""
    return pd.DataFrame({"qid": [str(at) for at in range(len(queries))], "query": queries})


def time_python(retriever: PisaRetrieve, queries: list[str]) -> list[float]:
    """Each query's even share of the microseconds that the public interface takes for all."""
    topics = frame(queries)
    start = perf_counter_ns()
    retriever.transform(topics)
    return [(perf_counter_ns() - start) / 1e3 / len(queries)] * len(queries)


def hits(retriever: PisaRetrieve, queries: list[str]) -> list[list[tuple[str, float]]]:
    """Each query's ids and scores, best first."""
    found: list[list[tuple[str, float]]] = [[] for _ in queries]
    rows = retriever.transform(frame(queries))
    for qid, docno, score in zip(rows["qid"], rows["docno"], rows["score"], strict=True):
        found[int(qid)].append((docno, float(score)))
    return found


def main() -> None:
    """Runs the command on the command line."""
    command, folder, *scores = sys.argv[1:]
    # PISA logs to standard output, which the replies need for themselves.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    index = PisaIndex(folder, text_field="text", stemmer="none", stops="none", threads=1)
    if command == "build":
        lines = (line.split(" ", 1) for line in sys.stdin)
        index.index({"docno": docno, "text": text} for docno, text in lines)
        # The first retriever compresses the lists and works out their greatest scores.
        index.bm25(k1=1.2, b=0.75)
        return
    # One retriever throughout: a new one would map the index anew and fault its pages in again.
    retriever = index.bm25(k1=1.2, b=0.75, precompute_impact=scores == ["Quantized"])
    for line in sys.stdin:
        request = json.loads(line)
        retriever.num_results = request["k"]
        retriever.query_algorithm = PisaQueryAlgorithm(request["algorithm"])
        answer = {"engine": time_engine, "python": time_python, "hits": hits}[request["want"]]
        print(json.dumps(answer(retriever, request["queries"])), file=replies, flush=True)


if __name__ == "__main__":
    main()
