"""Lists each text that an earlier release read, and that this checkout refuses or reads otherwise.

Corrections of wrong readings are counted under their reasons, which stand in corrections.toml. Any other
difference is a loss, and makes the exit status 1.

The texts are the samples, the strings in the tests, docs and gallery of both versions, random matrices, and random
programs, which are judged by running them. A text that takes a release over 4 s counts as one it did not read.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from tests.releases import random_texts, texts
from tests.releases.comparison import compare
from tests.releases.installation import ROOT, install

RELEASES = ["b4b7a1f", "e27229c"]


def described(reading):
    """Return a reading in one line."""
    if "refusal" in reading:
        return f"refused: {reading['refusal']}"
    size = " × ".join(map(str, reading["shape"]))
    return f"{'exact' if reading['exact'] else 'inexact'} {reading['kind']} {reading['shown'] or size}"


def report(revision, total, read, differences, in_full):
    """Print the losses, and the corrections counted or `in_full`. Return the number of losses."""
    by_reason = {}
    for difference in differences:
        by_reason.setdefault(difference.reason(revision), []).append(difference)
    lost = by_reason.pop(None, [])
    for heading, group in [*((f"corrected. {x}", group) for x, group in by_reason.items()), ("LOST", lost)]:
        if group:
            print(f"\n{revision}: {heading} ({len(group):,})")
        for x in group if in_full or group is lost else ():
            print(f"  {x.case.key} {x.case.origin} {x.case.content[:400]!r} {x.case.choices or ''}")
            print(f"    then {described(x.then)}\n    now  {described(x.now)}")
    print(
        f"\n{revision} read {read:,} of {total:,} texts: {read - len(differences):,} are the same, "
        f"{len(differences) - len(lost):,} corrected and {len(lost):,} lost."
    )
    return len(lost)


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="python -m tests.releases", description=__doc__)
    parser.add_argument("revisions", nargs="*", default=RELEASES, help=f"by default {' and '.join(RELEASES)}")
    parser.add_argument("--texts", action="append", default=[], type=Path, metavar="FOLDER", help="more files")
    parser.add_argument("--random", type=int, default=2000, metavar="N", help="random texts of each sort")
    parser.add_argument("--seed", type=int, default=0, help="that of the first random text")
    parser.add_argument("--quick", action="store_true", help="leave out texts that tests build as they run")
    parser.add_argument("--corrections", action="store_true", help="list the corrected texts too")
    given = parser.parse_args(arguments)
    if missing := [str(folder) for folder in given.texts if not folder.is_dir()]:
        parser.error(f"There is no folder {missing[0]}.")
    sys.stdout.reconfigure(errors="backslashreplace")

    seeds = range(given.seed, given.seed + given.random)
    cases = [case for folder in (ROOT / "tests" / "samples", *given.texts) for case in texts.files_in(folder)]
    cases += [*texts.written_in(ROOT), *(() if given.quick else texts.built_by_tests(ROOT))]
    cases += [*map(random_texts.framed_matrix, seeds), *random_texts.programs(seeds)]
    lost = 0
    for revision in given.revisions:
        with tempfile.TemporaryDirectory() as folder:
            source, site = install(revision, Path(folder))
            distinct = list(dict.fromkeys([*cases, *texts.written_in(source)]))
            lost += report(revision, len(distinct), *compare(site, ROOT, distinct), given.corrections)
    return int(lost > 0)


if __name__ == "__main__":
    sys.exit(main())
