"""Reads texts with whichever COD Explorer is first on the path, through the interface that every release has.

It takes one JSON request on each line of its input, and gives one JSON answer on each line of its output.
"""

import json
import signal
import sys
import zlib

import numpy as np

_SHOWN_CELLS = 64


def value_of(name):
    """Return the value at which a variable is tried, which depends on its name alone."""
    return complex(*np.random.default_rng(zlib.crc32(name.encode())).uniform(0.5, 1.5, 2))


def fingerprint(matrix):
    """Return the parts of uᵀ · matrix · v, for fixed vectors u and v in general position."""
    rng = np.random.default_rng(0)
    u, v = (rng.uniform(1, 2, side) * np.exp(2j * np.pi * rng.random(side)) for side in matrix.shape)
    number = complex(u @ (matrix @ v))
    return [number.real, number.imag]


def shown(design):
    """Return a small design as one line of text, which does not depend on any release's writers."""
    if design.shape[0] * design.shape[1] > _SHOWN_CELLS or len(design.variables) > _SHOWN_CELLS:
        return ""
    arrays = design.arrays()

    def cell(r, c):
        terms = [
            {1: "", -1: "-"}.get(x, f"({x:.4g})".replace("+0j", "")) + name + "'" * (key == "B")
            for i, name in enumerate(design.variables)
            for key in arrays
            if (x := complex(arrays[key][i, r, c]))
        ]
        return "+".join(terms).replace("+-", "-") or "0"

    rows = (" ".join(cell(r, c) for c in range(design.shape[1])) for r in range(design.shape[0]))
    return f"[{'; '.join(rows)}]"


def answer(cod, request):
    """Return what the package makes of one text or file."""
    try:
        read, source = (cod.load, request["path"]) if request["path"] else (cod.parse, request["text"])
        design = read(source, **request["choices"])
    except cod.DesignError as error:
        return {"refusal": str(error), "matrices": len(getattr(error, "descriptions", ()))}
    except Exception as error:
        return {"refusal": f"It raised {error!r}.", "matrices": 0}
    point = np.array([value_of(name) for name in design.variables])
    return {
        "kind": str(design.kind),
        "variables": list(design.variables),
        "shape": list(design.shape),
        "exact": bool(design.exact),
        "title": design.title,
        "fingerprint": fingerprint(design.at(point if design.kind == "COD" else point.real)),
        "shown": shown(design),
    }


class _OutOfTime(BaseException):
    """It ends the reading of one text. No release catches it by mistake, since it is no Exception."""


def answer_within(seconds, cod, request):
    """Return the answer, or a refusal once it has taken this much processor time.

    A release may hang in a regular expression, which only a signal can stop. Windows has no such timer.
    """
    if not hasattr(signal, "setitimer"):
        return answer(cod, request)

    def stop(number, frame):
        raise _OutOfTime

    handler = signal.signal(signal.SIGPROF, stop)
    try:
        signal.setitimer(signal.ITIMER_PROF, seconds)
        try:
            return answer(cod, request)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
    except _OutOfTime:
        return {"refusal": f"It took more than {seconds:g} s.", "matrices": 0}
    finally:
        signal.signal(signal.SIGPROF, handler)


if __name__ == "__main__":
    sys.path[0] = sys.argv[1]
    import cod_explorer

    if not cod_explorer.__file__.startswith(sys.argv[1]):
        sys.exit(f"{cod_explorer.__file__} was imported in place of the package in {sys.argv[1]}.")
    for line in sys.stdin:
        print(json.dumps(answer_within(float(sys.argv[2]), cod_explorer, json.loads(line))))
