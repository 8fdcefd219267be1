import time

import cod_explorer as cod


def timed(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def ms(seconds):
    return f"{seconds * 1000:,.{1 if seconds < 0.1 else 0}f} ms"


def ratio(work, measured, baseline, most, unit="×"):
    return (
        work,
        ms(measured),
        ms(baseline),
        f"{measured / baseline:.2f}{unit}",
        f"≤ {most}",
        measured <= most * baseline,
    )


def growth(work, large, small):
    return (
        work,
        f"{large * 1e9:,.0f} ns",
        f"{small * 1e9:,.0f} ns",
        f"{large / small:.2f}×",
        "≤ 2",
        large <= 2 * small,
    )


def exact_dense(k, seed):
    """Hadamard mixes until no entry is zero. Its coefficients hold √2."""
    design, side = cod.canonical(k), 2 ** (k - 1)
    while len({*zip(design.store.row.tolist(), design.store.column.tolist())}) < side * side:
        design = cod.scramble(design, seed := seed + 1000, hadamard=True)
    assert design.exact and 2 in design.store.radicals
    return design
