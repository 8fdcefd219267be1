"""Damages the tests' own texts at random, and checks that each gives a design or our own error, and soon.

    python -m tests.formats.fuzzing SECONDS [FIRST_SEED]

runs for that much processor time, and reports it with the count of texts. It prints each text that raises another
error or takes too much processor time, with its seed. If the process dies in a parser's C code, `faulthandler`
says where, and the last line of progress bounds the seed.
"""

import contextlib
import faulthandler
import itertools
import random
import re
import sys
import time
import traceback

import cod_explorer as cod
from cod_explorer.formats import files
from cod_explorer.formats.reading.options import LANGUAGES, Options
from tests.formats import programs, random_programs
from tests.formats.spellings import SPELLINGS_OF_ALAMOUTI
from tests.oracles import SAMPLES

SLOW = 20  # seconds of processor time, several times what the limit on work allows a short text
FRAGMENTS = [
    *"[](){}&;,|*'\"^_=+-/.:#%$@~!<>\t\n \\∗√₁\0é𝑥ij0123",
    *("end", "end\n", "if a\n", "else\n", "for k = 1:N\n", "while 1\n", "function y = f(x)\n", "return\n"),
    *("break\n", "10^6", "1j", "\\end{matrix}", "where "),
    *("def f(x):\n    ", "for k in range(n):\n    ", "if x:\n    ", "lambda x: ", "class A:\n    ", "...", "::-1"),
    *("zeros(", "np.zeros(", "reshape(", "kron(", "conj(", "size(", "len(", "randn(", "[]", "1e9", "-1"),
    *("X", "X(", "X[", "s", "h1", "end+1", "None", ".T", ".shape", "\\\\", "\\begin{matrix}"),
]  # fmt: skip


def starting_texts():
    """Return the sound texts to damage, each with the extension of its file."""
    paths = [x for folder in ("programs", "simulators") for x in sorted((SAMPLES / folder).iterdir())]
    found = [(x.read_text("utf-8"), x.suffix) for x in paths if x.name != "expected.json"]
    found += [(text, "") for text, _ in programs.READ + programs.REFUSED] + [
        (x, "") for x in SPELLINGS_OF_ALAMOUTI
    ]
    found += [(x.read_text("utf-8"), x.suffix) for x in paths if x.parent.name == "simulators"] * 10
    for language, suffix in ((random_programs.MATLAB, ".m"), (random_programs.NUMPY, ".py")):
        found += [(random_programs.program(language, seed), suffix) for seed in range(100)]
    return found


def damaged(rng, text, others):
    """Return the text with a few random changes, which may bring in lines of the others."""
    for _ in range(rng.choice([1, 1, 1, 2, 3, 6])):
        at, how = rng.randrange(len(text) + 1), rng.random()
        words, lines = list(re.finditer(r"\w+", text)), text.split("\n")
        if how < 0.35:
            text = text[:at] + rng.choice(FRAGMENTS) + text[at + rng.randrange(3) :]
        elif how < 0.65 and words:  # This keeps most programs valid, and so reaches past the parsers.
            word = rng.choice(words)
            text = (
                text[: word.start()]
                + rng.choice([*(x[0] for x in words), "0", "end", "99999"])
                + text[word.end() :]
            )
        elif how < 0.85:
            line = rng.choice(rng.choice([lines, rng.choice(others)[0].split("\n")]))
            lines[(place := rng.randrange(len(lines))) : place + rng.randrange(2)] = [line]
            text = "\n".join(lines)
        elif how < 0.95:
            text = text[:at] + text[at + rng.randrange(12) :]
        else:  # deep nesting, and long chains
            piece = rng.choice([rng.choice(FRAGMENTS), text[at : at + rng.randint(1, 12)]])
            text = text[:at] + piece * rng.choice([30, 63, 70, 300, 3000]) + text[at:]
    return text


def case(seed, texts):
    """Return a damaged text, the extension of its file, and the options to read it with."""
    rng = random.Random(seed)
    text, suffix = rng.choice(texts)
    text = damaged(rng, text, texts)
    names = re.findall(r"[^\W\d]\w*", text[:2000]) or ["X"]
    first = rng.randint(1, 6)
    pointing = [
        {"result": rng.choice(names)},
        {"result": ",".join(rng.choices(names, k=2))},
        {"result": rng.choice(names), "channel": ",".join(rng.choices(names, k=rng.randint(1, 2)))},
        {"lines": (first, first + rng.randrange(5))},
        {"language": rng.choice(list(LANGUAGES))},
        {"matrix": rng.randint(1, 2)},
    ]
    return text, rng.choice([suffix, suffix, "", ".m", ".py"]), Options(**rng.choice([{}] * 6 + pointing))


def read_or_refuse(text, suffix, options):
    """Read and list a text, and let any error escape that is not ours."""
    with contextlib.suppress(cod.DesignError):
        assert min(files.reading(text, options, suffix).design.shape) > 0
    with contextlib.suppress(cod.DesignError):
        files.candidates(text, options, suffix)


def fault_in(text, suffix, options):
    """Read a text. Return what went wrong, or None, and the processor time that it took."""
    before, fault = time.process_time(), None
    try:
        read_or_refuse(text, suffix, options)
    except Exception:
        fault = "".join(traceback.format_exc().splitlines(keepends=True)[-6:])
    spent = time.process_time() - before
    return fault or (f"It took {spent:.1f} s of processor time." if spent > SLOW else None), spent


def main(seconds, first=0):
    faulthandler.enable()
    texts, faults, slowest, started = starting_texts(), set(), (0.0, first), time.time()
    for count, seed in enumerate(itertools.count(first), 1):
        text, suffix, options = case(seed, texts)
        fault, spent = fault_in(text, suffix, options)
        slowest = max(slowest, (spent, seed))
        if fault and fault not in faults:
            faults.add(fault)
            print(f"Seed {seed}: {text[:400]!r} {suffix}\n{fault}", flush=True)
        if (is_done := time.process_time() >= seconds) or count % 2000 == 0:
            print(
                f"{count:,} texts (seeds {first} to {seed}) in {time.process_time():.0f} s of processor time "
                f"({time.time() - started:.0f} s by the clock): {len(faults)} faults. "
                f"The slowest, seed {slowest[1]}, took {slowest[0]:.1f} s of processor time.",
                flush=True,
            )
        if is_done:
            return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
