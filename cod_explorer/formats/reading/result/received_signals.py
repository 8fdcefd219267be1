"""Finds a design that only shows in received signals, such as r1 = h1*s1 + h2*s2 + n1."""

from __future__ import annotations

import re
from collections.abc import Iterator

from cod_explorer.formats.reading.evaluation.interpreter import Version
from cod_explorer.formats.reading.evaluation.usual_names import CHANNEL, GAIN_IF_GAUSSIAN, GAUSSIAN, SYMBOLS
from cod_explorer.formats.reading.expressions.naming import read_name
from cod_explorer.formats.reading.result.findings import Finder, Finding, Rank
from cod_explorer.formats.reading.result.joined_vectors import MOST_JOINED, family_of
from cod_explorer.formats.reading.result.plausibility import Ranking
from cod_explorer.formats.reading.result.repetition import linked

_LONGEST_SIGNAL = 400  # characters of a statement that are searched for gains
_CONJUGATED = re.compile(r"[cC]onj\w*\(\s*([\w.]+)|(?<![\w.])([\w.]+?)(?:\([^()]*\)|\[[^\]]*\])?(?:'|\.conj)")


def joined_signals(versions: list[Version], ranking: Ranking) -> list[Finding]:
    """Return the plausible matrices that signals were sent with. Those in the same symbols belong together."""
    tried, designs = list(_with_gains(versions, ranking.finder)), []
    signals = [x for x in tried if x.array and x.array.shape[1] > 1]
    failed = {family_of(x.first) for x in tried if x.failure}
    for places in linked([[f"{id(x.first.parent)} {symbol}" for symbol in x.sources] for x in signals]):
        group = [signals[place] for place in places]
        gains = tuple(dict.fromkeys(gain for x in group for gain in x.gains))
        if len({x.first.name for x in group}) == len(group) <= MOST_JOINED:
            finding = ranking.finder.within_share(Finding(tuple(x.versions[0] for x in group), gains=gains))
            finding.rank = ranking.of_result(finding)
            finding.is_contradicted = any(family_of(x.first) in failed for x in group)  # A time slot is missing.
            designs += [finding] if finding.rank is Rank.DESIGN else []
    return designs


def _with_gains(versions: list[Version], finder: Finder) -> Iterator[Finding]:
    """Yield each value that gains go into, worked out as a signal. What a receiver makes of one is passed over.

    A gain is named like one, or else it is Gaussian and the text conjugates it somewhere, as a combiner does.
    """
    texts = [(x.name, finder.program.text_of(x)[:_LONGEST_SIGNAL]) for x in finder.versions.assignments]
    drawn = {name for name, text in texts if GAUSSIAN.search(text)}
    conjugated = {name for _, text in texts if drawn for name in _conjugated_in(text)}
    drawn = {x for x in drawn if GAIN_IF_GAUSSIAN.fullmatch(x) or (x in conjugated and not SYMBOLS.fullmatch(x))}
    carried: dict[tuple[object, str], set[str] | None] = {}  # the gain of a single path, or None in the receiver
    for signal in (Finding((version,)) for version in versions if version.first.name):
        scope, name, reads = signal.first.scope, signal.first.name, signal.reads - {signal.first.name}
        gains = set(filter(CHANNEL.match, reads)) or (reads & drawn)
        paths = [carried.get((scope, x), set()) for x in reads - gains]
        is_in_receiver = None in paths or (gains and gains & _conjugated_in(finder.text_of(signal)))
        carried[scope, name] = None if is_in_receiver else set()
        gains = gains.union(*filter(None, paths))
        if gains and not is_in_receiver and not CHANNEL.match(name):
            signal.gains = tuple(map(read_name, sorted(gains)))
            yield finder.within_share(signal)
            carried[scope, name] = gains if signal.array and signal.array.shape[1] == 1 else None


def _conjugated_in(text: str) -> set[str]:
    return {x or y for x, y in _CONJUGATED.findall(text)}
