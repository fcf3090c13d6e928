"""The peers' side of the phylogeny benchmarks: `phylo.py JOB FILE FORMAT`.

Prints the seconds that the job takes, not counting Python's start or its imports.
"""

import sys
import time


def load(path: str, _schema: str) -> float:
    """Load one tree with CompactTree."""
    from CompactTree import compact_tree

    start = time.perf_counter()
    compact_tree(path)
    return time.perf_counter() - start


def splits(path: str, schema: str) -> float:
    """Count the splits of every tree with DendroPy."""
    import dendropy

    start = time.perf_counter()
    trees = dendropy.TreeList.get(path=path, schema=schema, rooting="force-unrooted")
    trees.split_distribution().calc_freqs()
    return time.perf_counter() - start


if __name__ == "__main__":
    job, path, schema = sys.argv[1:]
    print({"load": load, "splits": splits}[job](path, schema))
