use std::sync::LazyLock;

use ebrust_kernel::Diagnostic;
use ebrust_machine::{Instance, testing};
use rstest::rstest;

use super::Logic::{self, Ctl, Ltl, Progress};
use super::Scope;
use crate::temporal::{Events, Fairness, Formula, Property};

static INSTANCE: LazyLock<Instance> = LazyLock::new(|| {
    testing::instance(
        "context c sets AGENT constants ann bob axioms @two partition(AGENT, {ann}, {bob}) end
        machine m sees c variables n invariants @n n ∈ 0‥3 events
          event INITIALISATION then @n n ≔ 0 end
          event p end
          event q end
          event r end
          event send_one any a k where @a a ∈ AGENT @k k ∈ 0‥3 end
          event send_all any a where @a a ∈ AGENT end
        end",
    )
});

fn events(Events { event, arguments }: &Events) -> String {
    let arguments = arguments.iter().map(|(place, value)| format!(" {place}={value}"));
    format!("{event}{}", arguments.collect::<String>())
}

/// Every operator has its parentheses, and `e(p)` is just `p`.
fn formula(tree: &Formula) -> String {
    let infix = |p, operator, q| format!("({} {operator} {})", formula(p), formula(q));
    match tree {
        Formula::Constant(value) => value.to_string(),
        Formula::Holds(predicate) => format!("{{{predicate}}}"),
        Formula::Enabled(own) => events(own),
        Formula::Occurs(own) => format!("[{}]", events(own)),
        Formula::Deadlock => "deadlock".into(),
        Formula::Not(p) => format!("¬{}", formula(p)),
        Formula::Next(p) => format!("X{}", formula(p)),
        Formula::Yesterday(p) => format!("Y{}", formula(p)),
        Formula::Exists(p) => format!("E{}", formula(p)),
        Formula::And(p, q) => infix(p, "∧", q),
        Formula::Or(p, q) => infix(p, "∨", q),
        Formula::Until(p, q) => infix(p, "U", q),
        Formula::Since(p, q) => infix(p, "S", q),
    }
}

fn fairness(tree: &Fairness) -> String {
    let all = |parts: &[Fairness], by| parts.iter().map(fairness).collect::<Vec<_>>().join(by);
    match tree {
        Fairness::Weak(group) => format!("WF {}{:?}", events(&group.events), group.each),
        Fairness::Strong(group) => format!("SF {}{:?}", events(&group.events), group.each),
        Fairness::And(parts) => all(parts, ", "),
        Fairness::Or(parts) => format!("({})", all(parts, " or ")),
    }
}

fn shown(property: &Property) -> String {
    let (fair, claim) = match property {
        Property::Ltl { fairness, formula: own } | Property::Ctl { fairness, formula: own } => {
            (fairness, formula(own))
        }
        Property::Progress { fairness, events: all } => {
            (fairness, all.iter().map(events).collect::<Vec<_>>().join(", "))
        }
    };
    format!("{} ⊢ {claim}", fairness(fair)).trim_start_matches(" ⊢ ").into()
}

fn error(logic: Logic, text: &str) -> Diagnostic {
    Scope::new(&INSTANCE).property(logic, text).unwrap_err().remove(0)
}

#[rstest]
#[case(Ltl, "G {n : {0, 1}}", "¬(true U ¬{n ∈ {0, 1}})")]
#[case(Ltl, "GF[p]", "¬(true U ¬(true U [p]))")]
#[case(Ltl, "[]<> deadlock", "¬(true U ¬(true U deadlock))")]
#[case(Ltl, "¬e(p) ∧ XXe(q) ⇒ false", "(¬(¬p ∧ XXq) ∨ false)")]
#[case(Ltl, "not e(p) U e(q) & e(r)", "((¬p U q) ∧ r)")]
#[case(Ltl, "e(p) & e(q) or e(r)", "((p ∧ q) ∨ r)")]
#[case(Ltl, "e(p) W e(q)", "¬(¬q U (¬p ∧ ¬q))")]
#[case(Ltl, "e(p) R e(q)", "¬(¬p U ¬q)")]
#[case(Ltl, "e(p) <=> e(q) => e(r)", "((p ∧ (¬q ∨ r)) ∨ (¬p ∧ ¬(¬q ∨ r)))")]
#[case(Ltl, "Y e(p) S O e(q)", "(Yp S (true S q))")]
#[case(Ltl, "H e(p) T e(q)", "¬((true S ¬p) S ¬q)")]
#[case(Ltl, "always (e(p) until next true)", "¬(true U ¬(p U Xtrue))")]
#[case(Ltl, "e(p)&&e(q)->e(r)", "(¬(p ∧ q) ∨ r)")]
#[case(Ltl, "e(p) <-> <>e(q)", "((p ∧ (true U q)) ∨ (¬p ∧ ¬(true U q)))")]
#[case(Ltl, "□⋄enabled (p)", "¬(true U ¬(true U p))")]
#[case(Ltl, "WF (p) && SF(q) -> enabled(r)", "WF p[], SF q[] ⊢ r")]
#[case(Ctl, "A□(enabled(p) -> E⋄ e(q))", "¬E(true U ¬(¬p ∨ E(true U q)))")]
#[case(Ltl, "deadlock(p, q)", "¬(p ∨ q)")]
#[case(Ltl, "controller(p, q)", "((p ∨ q) ∧ ¬(p ∧ q))")]
#[case(Ltl, "e(send_one(ann, _))", "send_one 0=ann")]
#[case(Ltl, "[send_one(k = max({1, 2}))]", "[send_one 1=max({1, 2})]")]
#[case(Ltl, "[ s*d_*(a=bob) ]", "([send_one 0=bob] ∨ [send_all 0=bob])")]
#[case(Ltl, "e(\"p\")", "p")]
#[case(Ltl, "WF(p) & SF(q) => e(r)", "WF p[], SF q[] ⊢ r")]
#[case(Ltl, "((wf(p) or wf(q)) => e(p) => e(q))", "(WF p[] or WF q[]) ⊢ (¬p ∨ q)")]
#[case(Ltl, "(WF(p)) => (SF(q) => true)", "SF q[], WF p[] ⊢ true")]
#[case(Ltl, "SEF => true", "SF p[], SF q[], SF r[], SF send_one[], SF send_all[] ⊢ true")]
#[case(Ltl, "WF(send_one(*, 2)) => true", "WF send_one 1=2[0] ⊢ true")]
#[case(Ltl, "WF(send_*(*)) => true", "WF send_one[0, 1], WF send_all[0] ⊢ true")]
#[case(Ctl, "AGEF e(p)", "¬E(true U ¬E(true U p))")]
#[case(Ctl, "AF e(p) & EG e(q)", "(¬E¬(true U p) ∧ E¬(true U ¬q))")]
#[case(Ctl, "AX e(p)", "¬EX¬p")]
#[case(Ctl, "EX[p] e(q)", "E([p] ∧ Xq)")]
#[case(Ctl, "AX[p] e(q)", "¬E([p] ∧ X¬q)")]
#[case(Ctl, "E e(p) U e(q) & e(r)", "(E(p U q) ∧ r)")]
#[case(Ctl, "E (e(p) or e(q)) U e(r)", "E((p ∨ q) U r)")]
#[case(Ctl, "E[e(p) & e(q) U e(r)]", "E((p ∧ q) U r)")]
#[case(Ctl, "A(e(p) U e(q))", "¬E¬(p U q)")]
#[case(Progress, "WF(q) => p, send_all(ann)", "WF q[] ⊢ p, send_all 0=ann")]
fn meaning(#[case] logic: Logic, #[case] text: &str, #[case] expected: &str) {
    let parsed = Scope::new(&INSTANCE).property(logic, text).unwrap();
    assert_eq!((&*shown(&parsed.value), parsed.warnings), (expected, vec![]));
}

#[rstest]
#[case("e(p) or e(q) & e(r)", "((p ∨ q) ∧ r)")]
#[case("e(p) => e(q) => e(r)", "(¬(¬p ∨ q) ∨ r)")]
#[case("e(p) U e(q) U e(r)", "((p U q) U r)")]
fn an_unusual_grouping_is_kept_with_a_warning(#[case] text: &str, #[case] expected: &str) {
    let parsed = Scope::new(&INSTANCE).property(Ltl, text).unwrap();
    let codes: Vec<_> = parsed.warnings.iter().map(|warning| warning.code).collect();
    assert_eq!((&*shown(&parsed.value), codes), (expected, vec!["W0901"]));
}

/// The place of the error is between `«` and `»`.
#[rstest]
#[case(Ltl, "«»", "expected a formula, found the end")]
#[case(Ltl, "G «n» > 0", "stands in braces")]
#[case(Ltl, "G «Flag»", "found `Flag`")]
#[case(Ltl, "F «send_all»", "write `e(send_all)` or `[send_all]`")]
#[case(Ltl, "F «deadlok»", "did you mean `deadlock`?")]
#[case(Ltl, "G (true«»", "expected `)`")]
#[case(Ltl, "G {n ∈ {0}«»", "expected `}`")]
#[case(Ltl, "G {n ∈ (0«}»", "expected `)`")]
#[case(Ltl, "true «true»", "an operator or the end")]
#[case(Ltl, "¬{n = 0 ∧ «m» = 1}", "`m`")]
#[case(Ltl, "{«n + 1»}", "expected a predicate")]
#[case(Ltl, "e(«send_al»)", "did you mean `send_all`?")]
#[case(Ltl, "e(«)»", "expected an event")]
#[case(Ltl, "[«x*»]", "no event of `m` matches")]
#[case(Ltl, "[«INITIALISATION»]", "after the initialisation")]
#[case(Ltl, "[«send_one»(ann)]", "it is `send_one(a, k)`")]
#[case(Ltl, "[send_*(«k» = 1)]", "`send_all` has no parameter `k`")]
#[case(Ltl, "[send_one(k = 1, k = «2»)]", "given twice")]
#[case(Ltl, "[send_one(_, «n»)]", "`n` is a variable")]
#[case(Ltl, "[send_one(_, «1 ÷ 0»)]", "has no value")]
#[case(Ltl, "[send_all(«*»)]", "only in fairness")]
#[case(Ltl, "true <=> true «<=>» true", "needs parentheses")]
#[case(Ltl, "G «WF»(p)", "only before the whole property")]
#[case(Ltl, "WF(p) & «G» true", "expected `WF(event)`")]
#[case(Ltl, "WEF«»", "expected `=>`")]
#[case(Ltl, "«AG» true", "check it as CTL")]
#[case(Ltl, "F «sink»", "`sink` is not supported")]
#[case(Ltl, "F «available» (p)", "`available` is not supported")]
#[case(Ltl, "G «before_after»({n > 0})", "`before_after` is not supported")]
#[case(Ltl, "G «UNCHANGED»({n})", "`UNCHANGED` is not supported")]
#[case(Ltl, "G «BAD»", "found `BAD`")]
#[case(Ltl, "«!»x.({x : AGENT} => true)", "`each`")]
#[case(Ctl, "AG «F» true", "only after `E` or `A`")]
#[case(Ctl, "AF «[»p]", "only after `EX` or `AX`")]
#[case(Ctl, "E[true«]»", "expected `U`")]
#[case(Progress, "p,«»", "expected an event")]
fn mistake(#[case] logic: Logic, #[case] marked: &str, #[case] says: &str) {
    let text = marked.replace(['«', '»'], "");
    let Diagnostic { span, message, help, .. } = error(logic, &text);
    let (start, end) = span.map(|span| (span.start, span.end)).unwrap();
    assert_eq!(format!("{}«{}»{}", &text[..start], &text[start..end], &text[end..]), marked);
    let said = format!("{message}; {}", help.unwrap_or_default());
    assert!(said.contains(says), "{said}");
}

#[rstest]
#[case::parentheses(Ltl, "(", "", 10_000)]
#[case::operators(Ltl, "G", "", 10_000)]
#[case::chain(Ltl, "true & ", "", 10_000)]
#[case::quantifiers(Ctl, "E[", "", 10_000)]
#[case::fairness(Ltl, "WF(p) => ", "", 10_000)]
#[case::equivalences(Ltl, "(true <=> ", ")", 40)]
#[case::weak_untils(Ltl, "(true W ", ")", 40)]
fn an_absurd_formula_is_refused(
    #[case] logic: Logic,
    #[case] before: &str,
    #[case] after: &str,
    #[case] times: usize,
) {
    let text = format!("{}true{}", before.repeat(times), after.repeat(times));
    assert_eq!(error(logic, &text).code, "E0905");
}

#[test]
fn no_beginning_of_a_formula_panics_or_points_outside_it() {
    let text = "(WF(send_*(a = *)) ∨ SEF) ⇒ A[¬{n ∈ {1}} U EX[send_one(ann, 1)] e(\"p\", q)]";
    let scope = Scope::new(&INSTANCE);
    assert!(scope.property(Ctl, text).is_ok());
    for (end, _) in text.char_indices() {
        let span = error(Ctl, &text[..end]).span.unwrap();
        assert!(text[..end].get(span.start..span.end).is_some(), "{}", &text[..end]);
    }
}

#[test]
fn a_name_of_each_stands_for_its_member_unless_a_quantifier_hides_it() {
    let scopes = Scope::new(&INSTANCE).each("x", "AGENT ∖ {ann}").unwrap();
    let [scope] = &scopes[..] else { panic!("one agent is left") };
    let parsed = scope.property(Ltl, "{x = ann ∨ (∀x·x = ann)} & [send_all(x)]").unwrap();
    assert_eq!(shown(&parsed.value), "({bob = ann ∨ (∀x·x = ann)} ∧ [send_all 0=bob])");
}

#[rstest]
#[case("n", "AGENT", "already has a meaning")]
#[case("x", "ℕ", "a finite set")]
#[case("x", "3", "a finite set")]
#[case("x", "0‥n", "is a variable")]
fn each_needs_a_new_name_and_a_set(#[case] name: &str, #[case] set: &str, #[case] says: &str) {
    let errors = Scope::new(&INSTANCE).each(name, set).err().unwrap();
    assert!(errors[0].message.contains(says), "{errors:?}");
}
