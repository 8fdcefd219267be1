"""The receiver's equations in formulas and in sentences."""

import cmath
from collections.abc import Iterator
from itertools import chain, count, groupby

from cod_explorer.formats.proof.receiver import ChannelForm, Estimate, Receiver
from cod_explorer.formats.proof.spelling import Formula, Line, Spelling, Term, bracketed, precision, related
from cod_explorer.model.core.design import Design, Kind
from cod_explorer.model.core.names import split_name
from cod_explorer.model.core.scalars import ZERO, Approx, Scalar
from cod_explorer.model.core.sparse import Terms

_SAME_FLOAT = 1e-12  # the share by which two sums of the same products may differ


def letters(design: Design) -> tuple[str, str, str]:
    """Choose letters for the gains, the received signals and the noise, which no variable has."""
    taken = {split_name(name)[0] for name in design.variables}

    def free(usual: str) -> str:
        return next(x for x in chain(usual, (usual[0] * length for length in count(2))) if x not in taken)

    return free("hgqG"), free("ryuY"), free("nwvW")


class ReceiverFormulas:
    """Spells what is received, and each estimate."""

    def __init__(self, receiver: Receiver, spelling: Spelling) -> None:
        self.receiver, self.design = receiver, receiver.design
        self.spelling = spelling.suited_to(self.design)
        self._plain = self.spelling.without_marks()
        self._h, self._r, self._n = letters(self.design)

    def _numbered(self, letter: str, index: int, conjugated: bool = False) -> str:
        """Spell a symbol such as h_1, for an index that counts from 0."""
        return self._plain.symbol((f"{letter}{index + 1}", conjugated))

    def _sent(self, antenna: int, cell: Terms) -> Formula:
        """Spell what one antenna adds to a received signal: its gain times its cell."""
        gain = self._numbered(self._h, antenna)
        terms = [(self.spelling.symbol(self.design.symbol(slot)), value) for slot, value in cell]
        if len(terms) == 1:
            return [self.spelling.term(self.spelling.times(gain, terms[0][0]), terms[0][1])]
        first, *rest = self.spelling.factor(terms)
        return [self.spelling.times(gain, first), *rest]

    def received(self) -> Iterator[Line]:
        """Give one equation for each time slot."""
        for t, cells in enumerate(self.receiver.rows):
            parts = [*(self._sent(a, cell) for a, cell in cells.items()), [self._numbered(self._n, t)]]
            yield Line(self._numbered(self._r, t), related("=", self.spelling.added(parts)))

    def combination(self, estimate: Estimate) -> Formula:
        """Spell the combiner's sum over the received signals."""
        parts = []
        ordered = sorted(estimate.taps, key=lambda tap: (tap.row, tap.conjugated))
        for (t, conjugated), own in groupby(ordered, lambda tap: (tap.row, tap.conjugated)):
            gains = [(self._numbered(self._h, tap.column, not conjugated), tap.weight) for tap in own]
            parts.append(self.spelling.multiple(gains, self._numbered(self._r, t, conjugated)))
        total = self.spelling.added(parts)
        return total if self.design.kind is Kind.COD else bracketed(total, self.spelling.real_part)

    def _gains(self, a: int, b: int) -> str:
        """Spell h_a* h_b."""
        return self._plain.monomial((f"{self._h}{a + 1}", True), (f"{self._h}{b + 1}", False))

    def _multiple(self, form: ChannelForm, slot: int) -> Formula:
        """Spell a form in the gains times a symbol. Terms that are each other's conjugates become a real part."""
        spelling, symbol = self.spelling, self.spelling.symbol(self.design.symbol(slot))
        squares: list[Term] = [(self._gains(a, a), _real_if_float(x)) for (a, b), x in form.items() if a == b]
        mixed = {(a, b): x for (a, b), x in form.items() if a != b}
        if not mixed or not all(_are_conjugates(x, mixed.get((b, a), ZERO)) for (a, b), x in mixed.items()):
            terms = squares + [(self._gains(*pair), x) for pair, x in mixed.items()]
            return spelling.multiple(terms, symbol) if terms else []
        halves = spelling.sum((self._gains(a, b), x) for (a, b), x in mixed.items() if a < b)
        formula = bracketed(halves, spelling.times("2", spelling.real_part))
        if squares:
            formula = bracketed(spelling.added([spelling.sum(squares), formula]))
        return [*formula[:-1], spelling.times(formula[-1], symbol)]

    def result(self, variable: int) -> tuple[Formula, Formula, Formula]:
        """Spell what an estimate comes to, in three parts: the variable's own, the interference, and the noise."""
        estimate, spelling = self.receiver.estimates[variable], self.spelling
        own = self._multiple(estimate.gain, self.design.kind.slot(variable)) or ["0"]
        others = [self._multiple(form, slot) for slot, form in estimate.interference.items()]
        interference = spelling.added([own, *others])[len(own) :]
        sign = spelling.about if self.receiver.report.rounded else "="
        return related(sign, own), interference, [f"+ {spelling.words.format('noise')}"]

    def estimates(self) -> Iterator[Line]:
        """Give two lines for each variable: how it is estimated, and what that comes to."""
        for variable, estimate in enumerate(self.receiver.estimates):
            name = self.spelling.estimate(self.design.variables[variable])
            yield Line(name, related("=", self.combination(estimate)))
            yield Line("", list(chain(*self.result(variable))))


def _real_if_float(value: Scalar) -> Scalar:
    """Drop an imaginary part that only floating point has left."""
    z = complex(value)
    return Approx(complex(z.real)) if not value.exact and abs(z.imag) <= _SAME_FLOAT * abs(z) else value


def _are_conjugates(x: Scalar, y: Scalar) -> bool:
    if x.exact and y.exact:
        return x == y.conjugate()
    return cmath.isclose(complex(x), complex(y).conjugate(), rel_tol=_SAME_FLOAT)


def in_general(receiver: Receiver) -> list[Line]:
    """Give the equations with matrices, in LaTeX. They stand in for those of a design too large to read."""
    report, is_complex = receiver.report, receiver.design.kind is Kind.COD
    z, parts = ("z", "(z_i A_i + z_i^* B_i)") if is_complex else ("x", "x_i E_i")
    if is_complex:
        combination = [r"= (A_i h)^{\mathrm{H}} r", r"+ (B_i h)^{\mathrm{T}} r^*"]
    else:
        combination = [r"= \operatorname{Re}((E_i h)^{\mathrm{H}} r)"]
    if report.orthogonal:
        own = [rf"= {'' if report.scale == 1 else 'c'} \|h\|^2 {z}_i"]
    elif report.verdict == "weighted":
        own = [rf"= (\sum_a w_{{a,i}} |h_a|^2) {z}_i"]
    else:
        own = [rf"= \text{{gain}} \cdot {z}_i", r"+ \text{interference}"]
    return [
        Line("O", [rf"= \sum_i {parts}"]),
        Line("r", ["= O h", "+ n"]),
        Line(rf"\hat{{{z}}}_i", combination),
        Line("", [*own, r"+ \text{noise}"]),
    ]


def setting(receiver: Receiver) -> str:
    """Say what the letters of the equations mean."""
    report = receiver.report
    if receiver.estimates:
        h, r, n = letters(receiver.design)
        return f"Each row arrives as a signal {r}, with gains {h} and noise {n}. These combine into estimates."
    weights = " The weight of variable i in column a is w." if report.verdict == "weighted" else ""
    scale = " The scale of the design is c." if report.orthogonal and report.scale != 1 else ""
    return (
        "The equations of this design are too large to read, so they are written with matrices. "
        f"One antenna receives r, through the gains h and with noise n.{weights}{scale}"
    )


def conclusion(receiver: Receiver) -> str:
    """Say what the estimates mean for decoding."""
    report, estimates = receiver.report, receiver.estimates
    if report.orthogonal:
        outcome = "Each estimate holds its own variable alone, so every symbol is decided by itself."
    elif report.verdict == "weighted":
        outcome = "Each estimate holds its own variable alone, with a gain that depends on its weights."
    elif not estimates:
        outcome = "The design is not orthogonal, so an estimate may hold other symbols too, or have another gain."
    elif spoiled := sum(bool(x.interference) for x in estimates):
        share = "every estimate" if spoiled == len(estimates) else f"{spoiled} of the {len(estimates)} estimates"
        outcome = f"Interference is left in {share}: terms in other variables, or in a conjugate."
    else:
        outcome = "No estimate holds another symbol, but the gains are not those of an orthogonal design."
    if receiver.design.is_hermitian:
        return outcome
    return f"A channel needs OᴴO, not OᵀO, so that is what counts here. {outcome}"


def arithmetic(receiver: Receiver) -> str:
    """Say whether the equations were worked out exactly, and otherwise within what tolerance."""
    shown = [tap.weight for estimate in receiver.estimates for tap in estimate.taps]
    for estimate in receiver.estimates:
        shown += [value for form in (estimate.gain, *estimate.interference.values()) for value in form.values()]
    return precision(receiver.report, shown)
