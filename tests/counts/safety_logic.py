"""Counts the states of models/safety-logic, for tests/cli/safety_logic.rs.

Written from the model's text, with the operations as code in place of tables, and shares no code
with ebrust. The status is 1 if a count is not the one that is listed at the end.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

Pair = tuple[str, str]
RANK = ["shunting", "crossing", "liberation1", "liberation2"]
TURN = ["auto_open", "auto_close", "train_passed", "unbook", "book", "watch"]
MANUAL = [("crossing", "manual_close"), ("crossing", "manual_open"), ("crossing", "restore")]
MANUAL += [("shunting", "set_route"), ("shunting", "cancel_route")]
SENSORS, TRACKS = ["p", "a", "position"], ["track1", "track2", "track3"]
SPONTANEOUS = {(v, "undefined") for v in SENSORS}
SPONTANEOUS |= {(v, x) for v in TRACKS for x in ("clear", "occupied")}
EFFECT = {
    "p_normal": {("p", "normal"), ("a", "resting"), ("position", "closed")},
    "p_reverse": {("p", "reverse")},
    "a_working": {("a", "working"), ("position", "open")},
    "free_way": {("signal", "proceed")},
    "stop": {("signal", "danger")},
}


class State(NamedTuple):
    value: frozenset[Pair]  # a process's state variable has the name of the process
    aim: frozenset[Pair]
    in_cycle: bool = False
    manual: Pair | None = None
    activation: Pair | None = None
    due: frozenset[str] = frozenset()
    due_next: frozenset[str] = frozenset()
    automatic: frozenset[Pair] = frozenset()
    controls: frozenset[str] = frozenset()


class Result(NamedTuple):
    assign: dict[str, str]
    ending: str = "waits"
    control: str | None = None
    sends: tuple[Pair, ...] = ()


# Each process takes a command, or else its own state, and gives None if a test fails.
def crossing(cause: str, v: dict[str, str]) -> Result | None:
    mode, no_route = v["mode"], v["shunting"] == "resting"
    match cause:
        case "manual_close":
            return Result({"crossing": "timer", "mode": "manual", "by_hand": "no"})
        case "manual_open" if no_route:
            return Result({"crossing": "to_open", "mode": "manual", "by_hand": "yes"})
        case "restore" if mode == "manual":
            return Result({"mode": "automatic" if no_route else "reclosed"}, "terminates")
        case "auto_close":
            mode = "automatic" if mode == "reclosed" else mode
            return Result({"crossing": "timer", "mode": mode, "by_hand": "no"})
        case "auto_open" if mode == "automatic":
            return Result({"crossing": "to_open"})
        case "timer":
            return Result({"crossing": "closing"}, control="p_normal")
        case "closing" if (v["p"], v["a"], v["position"]) == ("normal", "resting", "closed"):
            return Result({"crossing": "resting"}, "terminates")
        case "to_open":
            return Result({"crossing": "opening"}, control="p_reverse")
        case "opening" if v["p"] == "reverse" and v["by_hand"] == "yes":  # the one exception
            return Result({"by_hand": "no"})
        case "opening" if v["p"] == "reverse":
            return Result(
                {"crossing": "opened"}, control=None if v["a"] == "working" else "a_working"
            )
        case "opened" if v["position"] == "open":
            return Result({"crossing": "resting"}, "terminates")
    return None


def shunting(cause: str, v: dict[str, str]) -> Result | None:
    def tell(command: str) -> tuple[Pair, ...]:
        return tuple((p, command) for p in RANK[2:])

    state, closed = v["shunting"], v["position"] == "closed"
    clear = [v.get(track) != "occupied" for track in TRACKS]
    booked = "no" not in (v.get("booked1"), v.get("booked2"))
    match cause:
        case "set_route" if state == "resting":
            return Result({"shunting": "booking"}, "continues")
        case "cancel_route" if state in ("preparing", "signalled", "stopped") and all(clear[:2]):
            return Result({"shunting": "releasing"}, "terminates")
        case "train_passed" if state == "stopped":
            return Result({"shunting": "releasing"}, "terminates")
        case "booking":
            return Result(
                {"shunting": "preparing"}, sends=(("crossing", "auto_close"), *tell("book"))
            )
        case "preparing" if v["crossing"] == "resting" and closed and booked and all(clear):
            return Result({"shunting": "signalled"}, control="free_way")
        case "signalled" if closed and clear[0]:
            return Result({}, control="free_way")
        case "signalled":
            return Result(
                {"shunting": "stopped"}, "waits", "stop", () if clear[0] else tell("watch")
            )
        case "stopped":
            return Result({}, control="stop")
        case "releasing":
            sends = (("crossing", "auto_open"), *tell("unbook"))
            return Result({"shunting": "resting"}, "terminates", "stop", sends)
    return None


def liberation(n: int, cause: str, v: dict[str, str]) -> Result | None:
    own, booked, track = f"liberation{n}", f"booked{n}", v[f"track{n}"]
    gone = track == "clear" and v[f"track{n + 1}"] == "occupied"
    match cause:
        case "book":
            return Result({booked: "yes"}, "terminates")
        case "watch" if v[booked] == "yes":
            return Result({own: "awaiting"}, "continues")
        case "unbook":
            return Result({own: "resting", booked: "no"}, "terminates")
        case "awaiting" if track == "occupied":
            return Result({own: "inside"})
        case "inside" if gone and (n == 1 or v["booked1"] == "no"):
            sends = (("shunting", "train_passed"),) if n == 2 else ()
            return Result({own: "resting", booked: "no"}, "terminates", sends=sends)
    return None


def operate(s: State, p: str, trigger: str) -> State:
    v = dict(s.value)
    cause = v[p] if trigger == "resume" else trigger
    if p in RANK[2:]:
        done = liberation(int(p[-1]), cause, v)
    else:
        done = (crossing if p == "crossing" else shunting)(cause, v)
    # After a failed test a state waits and a command is rejected. A resting process does nothing.
    done = done or Result(
        {}, "waits" if trigger == "resume" and cause != "resting" else "terminates"
    )
    return s._replace(
        value=frozenset((v | done.assign).items()),
        controls=s.controls | {done.control} if done.control else s.controls,
        automatic=s.automatic | {(q, command) for q, command in done.sends if q in v},
        activation=(p, "resume") if done.ending == "continues" else None,
        due_next=s.due_next | {p} if done.ending == "waits" else s.due_next,
    )


def successors(s: State) -> Iterator[State]:
    if not s.in_cycle:
        yield s._replace(in_cycle=True, due=s.due_next, due_next=frozenset())
        if not s.manual:
            yield from (s._replace(manual=command) for command in MANUAL)
            v = dict(s.value)
            for sensor, x in (s.aim | SPONTANEOUS) - s.value:
                if sensor in v:
                    yield s._replace(value=frozenset((v | {sensor: x}).items()))
    elif s.activation:
        yield operate(s, *s.activation)
    elif s.manual:
        yield s._replace(manual=None, activation=s.manual)
    elif s.due:
        p = min(s.due, key=RANK.index)
        yield s._replace(due=s.due - {p}, activation=(p, "resume"))
    elif s.automatic:
        first = min(s.automatic, key=lambda c: (RANK.index(c[0]), TURN.index(c[1])))
        yield s._replace(automatic=s.automatic - {first}, activation=first)
    else:
        new = {pair for control in s.controls for pair in EFFECT[control]}
        kept = {pair for pair in s.aim if pair[0] not in dict(new)}
        yield s._replace(in_cycle=False, aim=frozenset(kept | new), controls=frozenset())


def explore(processes: int) -> tuple[int, int, set[tuple[int, int, int]]]:
    """The states, the transitions, and each shortest way to resume a resting process, as its
    numbers of events, manual commands and cycles."""
    v = dict.fromkeys(RANK[:processes], "resting") | dict.fromkeys(SENSORS, "undefined")
    v |= {"mode": "automatic", "by_hand": "no"}
    if processes == 4:
        v |= dict.fromkeys(TRACKS, "clear") | {"booked1": "no", "booked2": "no"}
    aim = EFFECT["p_reverse"] | EFFECT["a_working"] | EFFECT["stop"]
    layer = {State(frozenset(v.items()), frozenset(aim)): {(0, 0, 0)}}
    seen, transitions = set(layer), 0
    anomaly: set[tuple[int, int, int]] = set()
    while layer:
        resumed = [(s, s.activation[0]) for s in layer if s.activation and "resume" in s.activation]
        anomaly = anomaly or {w for s, p in resumed if (p, "resting") in s.value for w in layer[s]}
        following: dict[State, set[tuple[int, int, int]]] = defaultdict(set)
        for s, ways in layer.items():
            for t in successors(s):
                transitions += 1
                if t not in seen:
                    commands, begins = bool(t.manual and not s.manual), t.in_cycle > s.in_cycle
                    following[t] |= {(e + 1, m + commands, c + begins) for e, m, c in ways}
        layer = following
        seen.update(layer)
    return len(seen), transitions, anomaly


if __name__ == "__main__":
    for size, listed in [(2, (22_668, 30_090, set())), (4, (243_711, 347_567, {(64, 2, 7)}))]:
        counts = explore(size)
        print("{} processes: {} states, {} transitions, anomaly after {}".format(size, *counts))
        if counts != listed:
            sys.exit(f"expected {listed}")
