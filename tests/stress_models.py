"""Seeded families of small models that are hard in floating point: `stress_model(family, seed)`.

All data is computed in decimals, and each number is exactly the shortest decimal of its double.
So a row that is meant to be tight is tight, and no verdict is an accident of binary rounding.
The exceptions are the entries of Hilbert matrices, and the doses in `fresh_models`.
"""

from decimal import Decimal
from itertools import combinations, pairwise
from math import inf, log10

from drafts import Dice, Draft
from fresh_models import FRESH_FAMILIES

FEWEST_ROWS, MOST_ROWS = 5, 60
CENT = Decimal("0.01")


def big_m(dice, draft, rows):
    """Rows of one-digit integers around an integer point, some with an entry of 1e6 to 1e9."""
    point = [dice.randint(0, 4) for _ in range(max(4, round(rows * dice.uniform(0.6, 1.3))))]
    boxed, share = dice.choice([0.7, 0.9, 1]), dice.uniform(0.3, 0.8)
    tight = dice.uniform(0, 0.5)
    for _ in point:
        draft.column(dice.randint(-9, 9), upper=10 if dice.chance(boxed) else inf)
    for slack in dice.slacks(rows):
        entries = dice.sparse_row(len(point))
        if dice.chance(share):
            entries[dice.choice(list(entries))] = dice.sign() * dice.power(6, 9)
        draft.row_near(point, entries, "=" if dice.chance(tight) else dice.sense(), slack)


def schedule(dice, draft, rows):
    """Jobs on one machine, as at a node of branch and bound: most of the choices of order are
    fixed, and the deadlines are those of that order, give or take a little.
    """
    pairs = (rows + 1) // 2
    jobs = next(count for count in range(3, rows) if count * (count - 1) >= 2 * pairs)
    jobs += dice.randint(0, pairs - jobs + 1) // 2
    big, fixed = 10 ** dice.choice([6, 7, 8, 9, 9]), dice.choice([0.6, 0.8, 1, 1])
    unit, margin = dice.choice([1, 10 * CENT]), CENT * dice.choice([-1, -1, 0, 0, 1])
    lengths = [unit * dice.randint(1, 20) for _ in range(jobs)]
    for job in range(jobs):
        spare = dice.randint(1, 9) if job < jobs - 1 and dice.chance(0.7) else 0
        draft.column(dice.randint(-3, 9), upper=max(sum(lengths[:job]) + spare + margin, 0))
    neighbours = list(pairwise(range(jobs)))
    others = [pair for pair in combinations(range(jobs), 2) if pair not in neighbours]
    for pair in neighbours + dice.sample(others, pairs - len(neighbours)):
        i, j = dice.sample(pair, 2)
        bounds = (int(i < j),) * 2 if dice.chance(fixed) else (0, 1)
        i_first = draft.column(dice.choice([0, 0, dice.digit()]), *bounds)
        draft.row({i: 1, j: -1, i_first: big}, "<=", big - lengths[i])
        draft.row({j: 1, i: -1, i_first: -big}, "<=", -lengths[j])


def flux(dice, draft, rows):
    """Balances of metabolites, with entries from 1e-6 to 1e6, and a few reactions to maximize."""
    reactions = round(rows * dice.uniform(1.1, 1.4))
    limit, wild = dice.choice([1000, 10**6, 10**6, inf]), dice.uniform(0.3, 0.7)
    balances = [{} for _ in range(rows)]
    goals = dice.sample(range(reactions), dice.randint(1, 2))
    for j in range(reactions):
        draft.column(-int(j in goals), -limit if dice.chance(0.6) else 0, limit)
        for i in {j % rows, *dice.sample(range(rows), dice.randint(1, 2))}:
            size = min(dice.randint(1, 9) * dice.power(-6, 6), 10**6)
            balances[i][j] = dice.sign() * (size if dice.chance(wild) else 1)
    steady = dice.chance(0.3)
    point = [0 if steady else dice.randint(0, 9) for _ in range(reactions)]
    for entries, slack in zip(balances, dice.slacks(rows), strict=True):
        draft.row_near(point, entries, "=", slack)


def penalty(dice, draft, rows):
    """Costs down to 1e-9 on large amounts, and penalties of up to 1e12 for missing a row."""
    unit, boxed, soft = dice.power(0, 4), dice.choice([0.5, 0.9, 1]), dice.uniform(0.2, 0.8)
    point = [unit * dice.randint(0, 9) for _ in range(max(4, round(rows * dice.uniform(0.6, 1.2))))]
    for _ in point:
        cost = dice.digit() * dice.power(-9, -6) if dice.chance(0.85) else dice.randint(0, 9)
        draft.column(cost, upper=20 * unit if dice.chance(boxed) else inf)
    for slack in dice.slacks(rows):
        entries, sense = dice.sparse_row(len(point)), dice.sense()
        draft.row_near(point, entries, sense, slack * unit)
        if dice.chance(soft):
            for direction in {"<=": [-1], ">=": [1], "=": [-1, 1]}[sense]:
                entries[draft.column(dice.power(6, 12))] = direction


def parallel(dice, draft, rows):
    """Copies of a few rows, whose entries differ in the sixth to the tenth decimal place."""
    point = [dice.randint(0, 30) for _ in range(dice.randint(4, min(rows, 16)))]
    tiny, upper = dice.power(-10, -6), dice.choice([1000, 1000, 1000, inf])
    for _ in point:
        draft.column(dice.randint(-9, 9), upper=upper)
    originals = [dice.sparse_row(len(point)) for _ in range(dice.randint(2, rows // 2))]
    for slack in dice.slacks(rows):
        entries = dict(dice.choice(originals))
        for j in dice.sample(range(len(point)), dice.randint(0, 2)):
            entries[j] = entries.get(j, 0) + dice.digit() * tiny
        sense = "=" if dice.chance(0.05) else dice.choice(["<=", ">="])
        draft.row_near(point, entries, sense, slack * tiny * dice.choice([1, 10]))


def fit(dice, draft, rows, terms_at, values):
    """The least largest error, or the least sum of errors. A cap on them may be out of reach."""
    limit = dice.choice([inf, inf, inf, 10**6])
    cap = dice.choice([inf, inf, inf, dice.power(-1, 1)])
    for _ in terms_at(0):
        draft.column(0, -limit, limit)
    if dice.chance(0.5):
        error = draft.column(1, upper=cap)
        for i in range((rows + 1) // 2):
            terms = dict(enumerate(terms_at(i)))
            draft.row(terms | {error: 1}, ">=", values[i])
            draft.row(terms | {error: -1}, "<=", values[i])
    else:
        for i in range(rows):
            errors = {draft.column(1, upper=cap): sign for sign in (1, -1)}
            draft.row(dict(enumerate(terms_at(i))) | errors, "=", values[i])


def hilbert(dice, draft, rows):
    """A fit by up to 12 columns of the Hilbert matrix, to noise or to a rounded smooth curve."""
    terms, places = dice.randint(3, min(12, 1 + rows // 2)), dice.randint(1, 4)
    if dice.chance(0.5):
        values = [round(Decimal(dice.uniform(-1, 1)), places) for _ in range(rows)]
    else:
        values = [round(10 / Decimal(i + 1).sqrt(), places) for i in range(rows)]
    fit(dice, draft, rows, lambda i: [1 / (i + j + 1) for j in range(terms)], values)


def years(dice, draft, rows):
    """A polynomial of degree 2 to 4 in the calendar year, fitted to a random walk."""
    first, degree = dice.randint(1950, 2020), dice.choice([2, 3, 3, 4, 4])
    unit, values = dice.choice([CENT, CENT, 1]), [Decimal(100)]
    for _ in range(rows):
        values.append(values[-1] + unit * dice.randint(int(-5 / unit), int(7 / unit)))
    fit(dice, draft, rows, lambda i: [(first + i) ** k for k in range(degree, -1, -1)], values)


def chain(dice, draft, rows):
    """Each variable is tied to a multiple of the last, for up to 30 orders of magnitude."""
    ratios = dice.choice(["1.5 2 3 5 10 100", "0.9 0.5 0.3 0.2 0.1 0.01"]).split()
    ratio = dice.choice([r for r in map(Decimal, ratios) if rows * abs(log10(r)) <= 30])
    senses = dice.choice([["="], [">="], ["<="], ["=", ">="], ["=", "<="]])
    first, last = dice.choice([(1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, 1)])
    draft.column(first, *dice.choice([(0, inf), (1, inf), (0, 1), (1, 10)]))
    for j in range(1, rows):
        draft.column(last if j == rows - 1 else 0)
        draft.row({j: 1, j - 1: -ratio}, dice.choice(senses), 0)
    end = dice.choice([("=", 0), ("<=", 0), (">=", 0), (">=", 0), ("<=", 1), (">=", 1), ("=", 1)])
    draft.row({rows - 1: 1}, *end)


def shortfall(dice, draft, rows):
    """Transport of up to 1e12 in all, where supply is short by a unit or a cent, equal to demand,
    or a little over.
    """
    sources = dice.randint(1, rows // 2)
    unit, most = dice.choice([1, CENT]), dice.power(7, 12) / (3 * rows)
    supplies, demands = [0] * sources, [0] * (rows - sources)
    leaving, arriving = [{} for _ in supplies], [{} for _ in demands]
    for sink in range(len(demands)):
        # Neighbours share a source, so that any source can make up for any other.
        for source in {sink % sources, (sink + 1) % sources, dice.randrange(sources)}:
            route = draft.column(dice.randint(1, 20))
            leaving[source][route] = arriving[sink][route] = 1
            amount = unit * dice.randint(10, int(most / unit))
            supplies[source] += amount
            demands[sink] += amount
    supplies[dice.randrange(sources)] += unit * dice.choice([-5, -1, -1, 0, 0, 1])
    for routes, amounts, sense in (leaving, supplies, "<="), (arriving, demands, ">="):
        sense = dice.choice([sense, sense, "="])
        for entries, amount in zip(routes, amounts, strict=True):
            draft.row(entries, sense, amount)


FAMILIES = {
    write.__name__: write
    for write in (big_m, schedule, flux, penalty, parallel, hilbert, years, chain, shortfall)
} | FRESH_FAMILIES


def stress_model(family, seed):
    """A model of 5 to 60 rows, evenly spread in their logarithm, in either sense."""
    dice, draft = Dice(f"{family} {seed}"), Draft()
    rows = round(FEWEST_ROWS * (MOST_ROWS / FEWEST_ROWS) ** dice.random())
    FAMILIES[family](dice, draft, rows)
    return draft.model(maximize=dice.chance(0.5))
