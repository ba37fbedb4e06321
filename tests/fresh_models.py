"""Families of hard models that were written apart from the solver, to test it on the unforeseen.

Data are decimals of at most 14 significant digits, but for `doses`, whose data are computed doubles
and whose verdicts hold by margins far above rounding error.
"""

from decimal import Context, Decimal
from math import comb, exp, inf

HALF = Decimal("0.5")


def rounded(number, digits):
    return Context(prec=digits).plus(number)


def arbitrage(dice, draft, rows):
    """Trades among currencies at rates within 1e-12 to 1e-8 of fair. One rate is too generous, so
    that the best cycle gains or loses half a spread, and none breaks even.
    """
    spread, cash = dice.power(-12, -8), dice.power(3, 9)
    prices = [dice.randint(1000, 9999) * dice.power(-5, -2) for _ in range(rows)]
    limit = dice.choice([inf, inf, cash * 1000, cash * 10**5])
    cycle = dice.sample(range(rows), dice.randint(2, 5))
    losses = {(i, (i + 1) % rows): dice.randint(5, 9) for i in range(rows)}
    losses |= {tuple(dice.sample(range(rows), 2)): dice.randint(5, 9) for _ in range(rows)}
    losses |= {(cycle[k - 1], cycle[k]): 1 for k in range(1, len(cycle))}
    losses[cycle[-1], cycle[0]] = 1 - len(cycle) + dice.sign() * HALF
    balances = [{} for _ in range(rows)]
    for (sold, bought), loss in losses.items():
        trade = draft.column(upper=limit if limit == inf else rounded(limit / prices[sold], 2))
        balances[sold][trade] = -1
        balances[bought][trade] = rounded(prices[sold] / prices[bought] * (1 - loss * spread), 14)
    home = dice.choice([cycle[0], dice.randrange(rows)])
    balances[home][draft.column(-1, lower=-inf)] = -1
    sides = [0] * rows
    if dice.chance(0.6):
        # Cash is held in one currency and its fair worth owed in another: only gains can pay that.
        held, owed = dice.sample(range(rows), 2)
        sides[held], sides[owed] = -cash * prices[owed], cash * prices[held]
        if dice.chance(0.6):
            draft.columns[-1] = (-1, 0, inf)
    sense = dice.choice(["=", ">="])
    for entries, side in zip(balances, sides, strict=True):
        draft.row(entries, sense, side)


def markov(dice, draft, rows):
    """A Markov decision process, in values or in visits, whose discount is within 1e-10 to 1e-7 of
    1, and above it where growth outruns interest. Actions nearly tie, and the total may be capped.
    """
    gap, in_values = dice.power(-10, -7), dice.chance(0.5)
    discount = 1 + gap if dice.chance(0.15) else 1 - gap
    states, tie = min(max(3, rows // 2), 20) if in_values else min(rows - 1, 20), dice.power(-4, 0)
    actions = []
    for state in range(states):
        for _ in range(2):
            entries, tenths = {state: Decimal(1)}, dice.randint(1, 9)
            near = (state + dice.choice([-1, 1, 2])) % states
            for target, share in (near, tenths), (dice.randrange(states), 10 - tenths):
                entries[target] = entries.get(target, 0) - discount * share / 10
            actions.append((entries, 1 + tie * dice.randint(-3, 3)))
    if in_values:
        cap = dice.choice([inf, inf, (1 + tie * HALF * dice.choice([1, 3, 7])) / gap])
        for state in range(states):
            draft.column(1 if state == 0 else dice.randint(0, 1), -inf, cap)
        for entries, reward in actions:
            draft.row(entries, ">=", reward)
        return
    flows = [{} for _ in range(states)]
    for entries, reward in actions:
        visits = draft.column(-reward)
        for state, entry in entries.items():
            flows[state][visits] = entry
    for state, entries in enumerate(flows):
        draft.row(entries, "=", int(state == 0))
    # Every policy makes 1 / gap visits in all.
    budget = (1 + dice.choice([-1, 1, 1, 1]) * dice.power(-4, -2)) / gap
    draft.row(dict.fromkeys(range(len(actions)), 1), "<=", budget)


def motion(dice, draft, rows):
    """A path from rest, whose differences of order 8 to 16 are limited. The entries are modest
    integers, but a push grows as a power of time. The last few places are those that full pushes
    reach, give or take a unit.
    """
    ends, order = dice.randint(1, min(8, rows // 3)), dice.randint(8, 16)
    steps, aim = min(rows - ends, 38), dice.choice(["effort", "far", "track"])
    for step in range(steps):
        cost = {"effort": 0, "far": -int(step == steps // 2), "track": dice.randint(-1, 1)}[aim]
        draft.column(cost, lower=-inf)
    loose = dice.sample(range(steps), ends + 1) if dice.chance(0.25) else []
    turns = dice.sample(range(1, steps), dice.choice([ends - 1, ends]))
    path, push = [], 1
    for step in range(steps):
        entries = {step - k: (-1) ** k * comb(order, k) for k in range(min(order, step) + 1)}
        push = -push if step in turns else push
        path.append(push - sum(entry * path[j] for j, entry in entries.items() if j < step))
        for sign in 1, -1:
            cost = dice.randint(1, 3) if aim == "effort" else 0
            entries[draft.column(cost, upper=inf if step in loose else 1)] = sign
        draft.row(entries, "=", 0)
    miss = dice.choice([-1, 0, 1])
    for step in range(steps - ends, steps):
        draft.row({step: 1}, "=", path[step] + (miss if step == steps - 1 else 0))


def envelopment(dice, draft, rows):
    """The efficiency of one firm, by a mix of rivals or by weights, on measures in wild units.
    Firms differ in size by up to 1e9, and rivals are efficient but for their last digits.
    """
    inputs, outputs = dice.randint(3, 5), dice.randint(2, 4)
    units = [dice.power(-9, 3) for _ in range(inputs + outputs)]
    digits, firms = dice.randint(6, 10), []
    for _ in range(rows):
        size = dice.power(0, 9)
        used = [size * dice.randint(10, 99) for _ in range(inputs)]
        shares = [dice.randint(1, 30) for _ in range(outputs)]
        made = [sum(used) * share / sum(shares) for share in shares]
        noise = [1 + dice.digit() * Decimal(10) ** -digits for _ in units]
        measures = zip(used + made, units, noise, strict=True)
        firms.append([rounded(amount * unit * error, 14) for amount, unit, error in measures])
    own, *rivals = firms
    if dice.chance(0.2):
        # Only this firm makes the last output, or its rivals make mere traces of it.
        trace = dice.choice([0, dice.power(-12, -9)])
        for firm in rivals:
            firm[-1] *= trace
    if dice.chance(0.5):
        # The dual form: the least share of its inputs with which a mix of rivals matches the firm.
        mix, share = [draft.column() for _ in rivals], draft.column(1, lower=-inf)
        for k, amount in enumerate(own):
            entries = {j: rivals[j][k] for j in mix}
            if k < inputs:
                draft.row(entries | {share: -amount}, "<=", 0)
            else:
                draft.row(entries, ">=", amount)
        if dice.chance(0.6):
            draft.row(dict.fromkeys(mix, 1), "=", 1)
        return
    # No weights above 1 / sum(own[:inputs]) can make the firm's own inputs worth 1.
    most = rounded(1 / sum(own[:inputs]), 1)
    epsilon = dice.choice(
        [0, most * dice.power(-9, -3), most * dice.power(-9, -3), Decimal("1e-9")]
    )
    for k, amount in enumerate(own):
        draft.column(0 if k < inputs else -amount, lower=epsilon)
    draft.row(dict(enumerate(own[:inputs])), "=", 1)
    returns_to_scale = {draft.column(-1, lower=-inf): 1} if dice.chance(0.6) else {}
    for firm in rivals:
        entries = {k: -amount if k < inputs else amount for k, amount in enumerate(firm)}
        draft.row(entries | returns_to_scale, "<=", 0)


def doses(dice, draft, rows):
    """Overlapping Gaussian beams, whose tails fade smoothly to 1e-30, must give each point a dose
    within a narrow band around that of a known plan. One point's band may be misplaced.
    """
    points, beams = (rows + 1) // 2, dice.randint(4, min(14, 2 + rows))
    width, band = dice.choice([0.04, 0.07, 0.15, 0.4, 0.8]), 10.0 ** dice.randint(-9, -5)
    centres = [dice.uniform(0, 1) for _ in range(beams)]
    plan = [dice.uniform(1, 100) for _ in centres]
    for _ in centres:
        draft.column(dice.uniform(-1, 1))
    misplaced = dice.randrange(points) if dice.chance(0.4) else None
    for point in range(points):
        place = (point + dice.random()) / points
        spread = [((place - centre) / width) ** 2 for centre in centres]
        entries = {j: exp(-square) for j, square in enumerate(spread) if square < 69}
        dose = sum((entry * plan[j] for j, entry in entries.items()), 0.0)
        if point == misplaced:
            dose *= 1 + dice.sign() * 30 * band
        draft.row(entries, ">=", dose * (1 - band))
        draft.row(entries, "<=", dose * (1 + band))


FRESH_FAMILIES = {
    write.__name__: write for write in (arbitrage, markov, motion, envelopment, doses)
}
