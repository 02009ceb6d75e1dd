"""Counts the states of m4 in models/reservation, for tests/cli/scenarios.rs.

Written from the model's text, and shares no code with ebrust. A state is a set of facts, each of
which says that a variable holds an agent, a resource and a slot, or those of them that it has.
Name scenarios to run only those. The status is 1 if a count is not the one that is listed here.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

NO = -1
Fact = tuple[str, int, int, int]
State = frozenset[Fact]
Step = tuple[list[Fact], list[Fact]]  # what an event removes, and what it adds
Needs = list[tuple[int, ...]]  # the resources of each agent

# The objective, the bound on ppt, and the states within it, those beyond it and the transitions.
SCENARIOS: dict[str, tuple[Needs, int, tuple[int, int, int]]] = {
    "two-on-two": ([(0, 1)] * 2, 4, (46_351, 7_496, 162_526)),
    "three-on-two": ([(0, 1)] * 3, 3, (483_722, 320_784, 2_265_273)),
    "ring": ([(0, 1), (1, 2), (2, 0)], 2, (71_683, 58_710, 345_612)),
}


def agent_steps(a: int, needs: tuple[int, ...], own: list[Fact]) -> Iterator[Step]:
    def held(*names: str) -> list[Fact]:
        return [fact for fact in own if fact[0] in names]

    def send(name: str, n: int = NO) -> list[Fact]:
        return [(name, a, r, n) for r in needs]

    negotiating, locking, using = (
        ("negotiating", a, NO, NO),
        ("locking", a, NO, NO),
        ("using", a, NO, NO),
    )
    promised, ready, answers = held("promised"), held("ready"), held("granted", "denied")
    if not held("negotiating", "lane"):
        yield [], [negotiating, *send("request")]
    if len(ready) == len(needs) and not held("locking", "using"):
        yield ready, [locking, *send("lock")]
    if len(answers) == len(needs):
        if held("denied"):
            yield [locking, *answers], [("unlock", a, r, NO) for _, _, r, _ in held("granted")]
        elif locking in own:
            yield [locking, *answers], [using]
    if using in own:
        yield [using, *held("lane"), *promised], send("release")
    for message in own:
        name, _, r, n = message
        if record := {"pready": "ready", "grant": "granted", "deny": "denied"}.get(name):
            yield [message], [(record, a, r, NO)]
        elif name == "reply":
            slots = {n, *(fact[3] for fact in promised)}
            if len(promised) + 1 < len(needs):
                yield [message], [("promised", a, r, n)]
            elif len(slots) > 1:
                yield [message, *promised], send("srequest", max(slots) + 1)
            else:
                yield (
                    [message, negotiating],
                    [("promised", a, r, n), ("lane", a, NO, n), *send("write", n)],
                )


def resource_steps(r: int, own: list[Fact]) -> Iterator[Step]:
    ppt = next(fact for fact in own if fact[0] == "ppt")
    rpt = [fact for fact in own if fact[0] == "rpt"]
    queue = sorted((n, a) for name, a, _, n in own if name == "queue")
    free = all(fact[0] != "holds" for fact in own)
    lowest, first = queue[0] if queue else (NO, NO)
    if free and queue and ("offered", first, r, NO) not in own:
        yield [], [("offered", first, r, NO), ("pready", first, r, NO)]
    for message in own:
        name, a, _, n = message
        offered, holds = ("offered", a, r, NO), ("holds", a, r, NO)
        if name in ("request", "srequest"):
            slot = max(ppt[3], n)
            yield [message, ppt], [("reply", a, r, slot), ("ppt", NO, r, slot + 1)]
        elif name == "write":
            yield [message], [("queue", a, r, n)]
        elif name == "lock" and free and a == first:
            yield [message, offered], [holds, ("grant", a, r, NO), ("rpt", NO, r, lowest)]
        elif name == "lock":
            yield [message, offered], [("deny", a, r, NO)]
        elif name == "unlock":
            yield [message, holds, *rpt], []
        elif name == "release":
            served = [("queue", b, r, m) for m, b in queue if m == rpt[0][3]]
            yield [message, holds, *rpt, *served], []


def steps(state: State, objective: Needs) -> Iterator[Step]:
    for a, needs in enumerate(objective):
        yield from agent_steps(a, needs, [fact for fact in state if fact[1] == a])
    for r in set().union(*objective):
        yield from resource_steps(r, [fact for fact in state if fact[2] == r])


def explore(objective: Needs, bound: int) -> tuple[int, int, int]:
    # States that have been seen are kept as integers, with a bit for each fact, to save memory.
    bits: dict[Fact, int] = defaultdict((1 << n for n in count()).__next__)
    start: State = frozenset(("ppt", NO, r, 0) for needs in objective for r in needs)
    seen, pending = {sum(bits[fact] for fact in start)}, [start]
    beyond = transitions = 0
    while pending:
        state = pending.pop()
        if any(name == "ppt" and n > bound for name, _, _, n in state):
            beyond += 1
            continue
        for removed, added in steps(state, objective):
            transitions += 1
            after = state.difference(removed).union(added)
            if (key := sum(map(bits.__getitem__, after))) not in seen:
                seen.add(key)
                pending.append(after)
    return len(seen) - beyond, beyond, transitions


if __name__ == "__main__":
    for scenario in sys.argv[1:] or SCENARIOS:
        instance, last_slot, listed = SCENARIOS[scenario]
        counts = explore(instance, last_slot)
        print("{}: {} states within the bound, {} beyond, {} transitions".format(scenario, *counts))
        if counts != listed:
            sys.exit(f"expected {listed}")
