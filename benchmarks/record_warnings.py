"""How many of the sample's basins get a warning about their records, and which."""

from collections import defaultdict

from benchmarks.basins import sample
from hydrodash.analysis.fitting.pair import prepare_pair
from hydrodash.analysis.request.settings import Request


def main():
    basins = [each for step in ("daily", "hourly") for each in sample(step) if "P" in each[1].stations]
    found = defaultdict(list)
    for name, project in basins:
        for notice in prepare_pair(project, Request(input="P", output="Q")).notices:
            found[notice.code].append((name, notice))
    for code, cases in sorted(found.items()):
        print(f"{code}: {len({name for name, _notice in cases})} of {len(basins)} basins")
        for name, notice in cases[:12]:
            print(f"    {name}: {notice}")


if __name__ == "__main__":
    main()
