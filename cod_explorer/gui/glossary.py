"""A one-line meaning for each term, and the syntax of entries."""

TERMS = {
    "Design": "A matrix whose entries are linear in some variables. Rows are time slots, columns antennas.",
    "Size [p, n, k]": "p rows, n columns and k variables.",
    "COD": "Complex orthogonal design: complex variables, and OᴴO = (|z₁|² + … + |zₖ|²)·I.",
    "HOD": "Hermitian orthogonal design: real variables, and OᴴO = (x₁² + … + xₖ²)·I.",
    "OD": "Orthogonal design: real variables, and OᵀO = (x₁² + … + xₖ²)·I, with the plain transpose.",
    "OᴴO": "The table of inner products of the columns. Entry (a, b) must be 0 unless a = b.",
    "Scale": "The c in OᴴO = c·(…)·I. Dividing the design by √c makes it 1.",
    "Weighted": "The columns are orthogonal, but variables or columns carry different weights.",
    "Quasi-orthogonal": "The columns fall into groups, and only columns of different groups are orthogonal.",
    "Exact": "Worked out with integers and square roots, with no rounding. Otherwise a tolerance is given.",
    "Unitary": "A matrix with UᴴU = I: a change of basis that keeps lengths and angles.",
    "Signed permutation": "A unitary matrix that only reorders rows or columns, and negates some.",
    "Equivalent": "A and B are equivalent if A = U·B·V for unitary U and V.",
    "Block": "Cₖ is the smallest square COD in k variables, of side 2^(k−1). Cₖ⁻ conjugates its last variable.",
    "Class (n₁, n₂)": "How many blocks Cₖ and Cₖ⁻ a square design hides. Designs of one class are equivalent.",
    "Scramble": "Disguise a design as U·O·V, with random U and V.",
    "Seed": "The same seed gives the same scramble.",
    "Residual": "The largest difference between a coefficient of O and that of U·blocks·V.",
    "Linear combination": "An entry with more than one term, or with a coefficient other than ±1.",
    "Conjugation pattern": "The variables that stand conjugated in a row.",
    "Aᵢ, Bᵢ, Eⱼ": "The matrices of coefficients: O = Σ zᵢAᵢ + zᵢ*Bᵢ = Σ xⱼEⱼ, with x = Re z₁, Im z₁, Re z₂, …",
    "Character": "The trace of each group element's matrix. It tells representations apart.",
    "Rate": "Complex symbols sent for each time slot: k/p.",
    "Delay": "The time slots that one code word takes: p.",
    "Peak-to-average power": "An antenna's highest power over its mean. Lower is kinder to an amplifier.",
}

SYNTAX = [
    ("z1  x_2  a  alpha", "variables"),
    ("-z2*  conj(z2)  z2'", "conjugates"),
    ("(z1+z1*)/2  Re(z1)", "sums and parts"),
    ("i z3/sqrt(2)", "i, j and roots stay exact"),
    ("exp(i pi/4) z1", "so do multiples of π/12"),
    ("0.7071 z1", "judged to its digits"),
    ("\\frac{z_1^*}{\\sqrt2}", "LaTeX works too"),
]
