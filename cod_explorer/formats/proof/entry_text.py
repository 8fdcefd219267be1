"""A worked entry in formulas and in sentences."""

from collections.abc import Iterator, Sequence
from itertools import islice

from cod_explorer.formats.proof.entry import Monomial, Row, WorkedEntry
from cod_explorer.formats.proof.spelling import Formula, Line, Spelling, precision, related
from cod_explorer.model.core.design import Kind
from cod_explorer.model.core.phrases import counted, listed
from cod_explorer.model.core.scalars import Scalar
from cod_explorer.model.core.sparse import Terms
from cod_explorer.wording.notation import DISPLAY

_MOST_IN_TOTAL = 40  # terms of a total that are written out
_FEW_IN_TOTAL = 6  # and of one that has more, or whose rows are not all shown
_MOST_NAMED = 4  # rows or variables that a sentence names


class EntryFormulas:
    """Spells the parts of a worked entry."""

    def __init__(self, worked: WorkedEntry, spelling: Spelling) -> None:
        self.worked, self.spelling = worked, spelling.suited_to(worked.design)
        self._adds_up_to = "=" if worked.report.exact else spelling.about

    def _monomial(self, monomial: Monomial) -> str:
        return self.spelling.monomial(*map(self.worked.design.symbol, monomial))

    def _factor(self, cell: Terms) -> Formula:
        terms = [(self.spelling.symbol(self.worked.design.symbol(slot)), value) for slot, value in cell]
        return self.spelling.factor(terms) if terms else ["0"]

    def factors(self, row: Row) -> Formula:
        """Spell the row's two cells as a product. A row that is not shown whole has none."""
        return self._factor(row.left) + related(self.spelling.dot, self._factor(row.right)) if row.is_whole else []

    def terms(self, row: Row) -> Formula:
        """Spell the row's expansion, with one piece for each of its monomials, or else as 0."""
        return self.spelling.sum((self._monomial(monomial), value) for monomial, value in row.terms.items())

    def product(self, row: Row) -> Formula:
        """Spell the row's two cells and their expansion, or only the monomials that are followed."""
        if row.is_whole:
            return self.factors(row) + related("=", self.terms(row))
        return [*self.terms(row), f"+ {self.spelling.dots}"]

    def collected(self, monomial: Monomial, rows: Sequence[Row]) -> Formula:
        """Spell the sum of one monomial's terms in these rows, and what it comes to."""
        symbols, total = self._monomial(monomial), self.worked.total
        terms = self.spelling.sum((symbols, row.terms[monomial]) for row in rows)
        more = [f"+ {self.spelling.dots}"] if self.worked.rows_left_out else []
        result = self.spelling.term(symbols, total[monomial]) if monomial in total else "0"
        return [*terms, *more, f"{self._adds_up_to} {result}"]

    def value(self) -> Formula:
        """Spell the total. One that is cut short keeps its wrong terms."""
        worked, spelling = self.worked, self.spelling
        shown = _shown_of_total(worked)
        formula = spelling.sum((self._monomial(x), worked.total[x]) for x in shown)
        return formula + ([f"+ {spelling.dots}"] if len(shown) < len(worked.total) else [])

    def total(self) -> Line:
        """Spell the entry's name and its value."""
        worked, spelling = self.worked, self.spelling
        place = ",".join(str(x + 1) for x in worked.cell)
        name = spelling.indexed.format(f"({spelling.gram_name(worked.design)})", place)
        return Line(name, related(self._adds_up_to, self.value()))

    def lines(self) -> Iterator[Line]:
        """Give the rows, then the like terms that stand in several rows, and then the total."""
        words = self.spelling.words.format
        for row in self.worked.rows:
            yield Line(words(f"{rows_label([row])}:"), self.product(row))
        for monomial, rows in self.worked.like_terms().items():
            if len(rows) > 1 and self.worked.is_whole:
                yield Line(words(f"{rows_label(rows)}:"), self.collected(monomial, rows))
        yield self.total()


def _shown_of_total(worked: WorkedEntry) -> list[Monomial]:
    """Choose the monomials of the total that are written out: all, or a few with the wrong ones first."""
    if len(worked.total) <= (_MOST_IN_TOTAL if worked.is_whole else _FEW_IN_TOTAL):
        return list(worked.total)
    wrong_first = dict.fromkeys([*(x for x in worked.wrong if x in worked.total), *worked.total])
    return list(islice(wrong_first, _FEW_IN_TOTAL))


def rows_label(rows: Sequence[Row]) -> str:
    """Name a few rows, or count many."""
    if len(rows) > _MOST_NAMED:
        return f"{len(rows)} rows"
    return ("row " if len(rows) == 1 else "rows ") + ", ".join(str(row.number + 1) for row in rows)


def heading(worked: WorkedEntry) -> str:
    """Say which product of columns the entry is."""
    a, b = worked.cell
    conjugated = "" if worked.design.kind is Kind.OD else ", conjugated,"
    return f"Column {a + 1}{conjugated} times {'itself' if a == b else f'column {b + 1}'}"


def omissions(worked: WorkedEntry) -> str:
    """Say what is not shown, or return "" if every row is."""
    p, meeting = worked.design.shape[0], worked.meeting_rows
    if worked.is_whole:
        return "The other rows give 0." if 0 < len(worked.rows) < p else ""
    followed = len(worked.like_terms())
    products = "one product is" if followed == 1 else f"{followed} products are"
    reach = f"the first {len(worked.rows)} of its rows" if worked.rows_left_out else "the rows"
    return (
        f"This entry is too large to read in full: it adds up {counted(meeting, 'row')}. "
        f"Here {products} followed through {reach}. The total is that of all rows."
    )


def conclusion(worked: WorkedEntry) -> str:
    """Say in one sentence why the entry is right, or why it is not."""
    if worked.is_diagonal:
        return _conclusion_on_diagonal(worked)
    a, b = (x + 1 for x in worked.cell)
    if worked.wrong:
        return f"{_why_terms_remain(worked)}, so columns {a} and {b} are not orthogonal."
    if worked.total:
        reason = "The rounding of the decimals can explain what is left"
        return f"{reason}, so columns {a} and {b} count as orthogonal."
    sizes = [len(rows) for rows in worked.like_terms().values()]
    if not worked.meeting_rows:
        reason = "In every row one of the two factors is 0"
    elif worked.is_whole and sizes == [2]:
        reason = "The two terms cancel"
    elif worked.is_whole and set(sizes) == {2}:
        reason = "The terms cancel in pairs"
    else:
        reason = "The terms of each product add up to 0"
    return f"{reason}, so columns {a} and {b} are orthogonal."


def failed_pair(worked: WorkedEntry) -> list[tuple[Monomial, Row]]:
    """Give the two terms that would have to cancel, if just two terms in two rows are to blame."""
    like = worked.like_terms()
    if worked.is_diagonal or worked.rows_left_out or not all(x in like for x in worked.wrong):
        return []
    terms = [(monomial, row) for monomial in worked.wrong for row in like[monomial]]
    is_pair = len(terms) == len({row.number for _, row in terms}) == 2
    return sorted(terms, key=lambda term: term[1].number) if is_pair else []


def _why_terms_remain(worked: WorkedEntry) -> str:
    """Begin the sentence about a wrong entry off the diagonal, with the most specific fault that can be named."""
    if pair := failed_pair(worked):
        (one, upper), (other, lower) = pair
        variables = [{worked.design.kind.variable_of(slot) for slot in x} for x in (one, other)]
        if one == other:
            fault = "have the same sign" if upper.terms[one] == lower.terms[one] else "have unlike coefficients"
        else:
            fault = "are conjugated differently" if variables[0] == variables[1] else "hold different variables"
        return f"The terms of rows {upper.number + 1} and {lower.number + 1} would have to cancel, but {fault}"
    if len(worked.wrong) > 1:
        return f"{len(worked.wrong):,} products do not cancel"
    rows = worked.like_terms().get(worked.wrong[0], [])
    if len(rows) == 1:
        return f"Nothing cancels the term that is left in row {rows[0].number + 1}"
    return "The terms of one product do not add up to 0"


def _conclusion_on_diagonal(worked: WorkedEntry) -> str:
    """Say whether the entry is c Σ|z_i|², or else what it has too much of, lacks, or weighs wrongly."""
    design, column = worked.design, worked.cell[0] + 1

    def names(squares: list[Monomial]) -> str:
        return listed([DISPLAY.name(design.symbol(s)[0]) for s, _ in squares], _MOST_NAMED)

    if not worked.wrong:
        start = "Apart from rounding, the" if worked.report.rounded else "The"
        return f"{start} sum is the squares of all the variables, with equal weights, as the diagonal requires."
    if strays := [x for x in worked.wrong if not worked.is_square(x)]:
        others = counted(len(strays), "other product")
        return f"The diagonal may hold only the squares of the variables, but this entry keeps {others}."
    if absent := [x for x in worked.wrong if x not in worked.total]:
        return f"The square of every variable must be here, but column {column} gives none of {names(absent)}."
    usual = DISPLAY.constant(worked.report.usual_weight)
    return (
        f"Only squares are left, but the weight of {names(worked.wrong)} is not the usual one, which is {usual}."
    )


def arithmetic(worked: WorkedEntry) -> str:
    """Say whether the entry was worked out exactly, and otherwise within what tolerance."""
    shown: list[Scalar] = [worked.total[x] for x in _shown_of_total(worked)]
    for row in worked.rows:
        shown += [*row.terms.values(), *(value for _, value in (*row.left, *row.right) if row.is_whole)]
    return precision(worked.report, shown)
