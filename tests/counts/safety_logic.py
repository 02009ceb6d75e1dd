"""Counts the states of models/safety-logic with two processes, for tests/cli/safety_logic.rs.

Written from the model's text, with the operations as code in place of tables, and shares no code
with ebrust. The status is 1 if a count is not the one that is listed at the end.
"""

import sys
from collections.abc import Iterator
from typing import NamedTuple

Pair = tuple[str, str]
RANK = ["shunting", "crossing"]
MANUAL = [("crossing", "manual_close"), ("crossing", "manual_open"), ("crossing", "restore")]
MANUAL += [("shunting", "set_route"), ("shunting", "cancel_route")]
SPONTANEOUS = {("p", "undefined"), ("a", "undefined"), ("position", "undefined")}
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
    automatic: frozenset[str] = frozenset()
    controls: frozenset[str] = frozenset()


class Result(NamedTuple):
    assign: dict[str, str]
    ending: str = "waits"
    control: str | None = None
    command: str | None = None  # for the crossing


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
    state, closed = v["shunting"], v["position"] == "closed"
    match cause:
        case "set_route" if state == "resting":
            return Result({"shunting": "booking"}, "continues")
        case "cancel_route" if state in ("preparing", "signalled", "stopped"):
            return Result({"shunting": "releasing"}, "terminates")
        case "booking":
            return Result({"shunting": "preparing"}, command="auto_close")
        case "preparing" if closed and v["crossing"] == "resting":
            return Result({"shunting": "signalled"}, control="free_way")
        case "signalled" if closed:
            return Result({}, control="free_way")
        case "signalled" | "stopped":
            return Result({"shunting": "stopped"}, control="stop")
        case "releasing":
            return Result({"shunting": "resting"}, "terminates", "stop", "auto_open")
    return None


def operate(s: State, p: str, trigger: str) -> State:
    v = dict(s.value)
    cause = v[p] if trigger == "resume" else trigger
    # After a failed test a state waits and a command is rejected. A resting process does nothing.
    failed = Result({}, "waits" if trigger == "resume" and cause != "resting" else "terminates")
    done = (crossing if p == "crossing" else shunting)(cause, v) or failed
    return s._replace(
        value=frozenset((v | done.assign).items()),
        controls=s.controls | {done.control} if done.control else s.controls,
        automatic=s.automatic | {done.command} if done.command else s.automatic,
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
        first = min(s.automatic, key=["auto_open", "auto_close"].index)
        yield s._replace(automatic=s.automatic - {first}, activation=("crossing", first))
    else:
        new = {pair for control in s.controls for pair in EFFECT[control]}
        kept = {pair for pair in s.aim if pair[0] not in dict(new)}
        yield s._replace(in_cycle=False, aim=frozenset(kept | new), controls=frozenset())


if __name__ == "__main__":
    value = {("mode", "automatic"), ("by_hand", "no"), *((p, "resting") for p in RANK)}
    aim = EFFECT["p_reverse"] | EFFECT["a_working"] | EFFECT["stop"]
    pending = [State(frozenset(value | SPONTANEOUS), frozenset(aim))]
    seen, transitions = set(pending), 0
    while pending:
        following = list(successors(pending.pop()))
        transitions += len(following)
        pending += set(following) - seen
        seen.update(following)
    print(f"{len(seen)} states, {transitions} transitions")
    sys.exit((len(seen), transitions) != (22_668, 30_090))
