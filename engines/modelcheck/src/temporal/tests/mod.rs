//! Verdicts and counterexamples that follow from a small machine's text.

mod naive;
mod random;

use ebrust_machine::testing::instance;
use ebrust_machine::{Answer, Limits, Verdict, updated};
use rstest::rstest;

use super::check;
use super::parse::{Logic, Scope};

/// 0 → 1 ⇄ 2 → 3, which is a deadlock.
const MACHINE: &str = "machine m variables n invariants @type n ∈ 0‥3 events
    event INITIALISATION then @n n ≔ 0 end
    event up where @low n < 2 then @n n ≔ n + 1 end
    event down where @top n = 2 then @n n ≔ 1 end
    event quit where @top n = 2 then @n n ≔ 3 end
    event never where @no n > 3 end
    end";

fn answers(logic: Logic, texts: &[&str], limits: &Limits) -> Vec<Answer> {
    let instance = instance(MACHINE);
    let parse = |text: &&str| Scope::new(&instance).property(logic, text).unwrap().value;
    check(&instance, &texts.iter().map(parse).collect::<Vec<_>>(), limits, &|_| {})
}

fn outline(answer: &Answer) -> String {
    match &answer.verdict {
        Verdict::Holds => "holds".into(),
        Verdict::Incomplete(_) => "incomplete".into(),
        Verdict::Violated(found) => {
            let lasso = found.lasso.map(|start| format!(", back to {start}"));
            format!("{} steps{}", found.trace.len() - 1, lasso.unwrap_or_default())
        }
    }
}

#[rstest]
#[case(Logic::Ltl, "G {n < 2}", None, "2 steps")]
#[case(Logic::Ltl, "G not [quit]", None, "3 steps")]
#[case(Logic::Ltl, "G X true", None, "3 steps")]
#[case(Logic::Ltl, "F deadlock", None, "3 steps, back to 1")]
#[case(Logic::Ltl, "WF(quit) => F deadlock", None, "3 steps, back to 1")]
#[case(Logic::Ltl, "SF(quit) => F deadlock", None, "holds")]
#[case(Logic::Ltl, "G ({n = 3} => Y [quit])", None, "holds")]
#[case(Logic::Ltl, "F {n = 2}", Some(2), "holds")]
#[case(Logic::Ltl, "G {n < 2}", Some(2), "2 steps")]
#[case(Logic::Ltl, "G not deadlock", Some(2), "incomplete")]
#[case(Logic::Ctl, "AG EF deadlock", None, "holds")]
#[case(Logic::Ctl, "AG EF {n = 1}", None, "3 steps")]
#[case(Logic::Ctl, "AG ({n = 1} => AF {n = 3})", None, "3 steps, back to 1")]
#[case(Logic::Ctl, "SF(quit) => AF {n = 3}", None, "holds")]
#[case(Logic::Ctl, "EF {n = 4}", None, "0 steps")]
#[case(Logic::Ctl, "EF {n = 4}", Some(2), "incomplete")]
#[case(Logic::Ctl, "EX[up] AX[down] false", None, "holds")]
#[case(Logic::Progress, "up", None, "holds")]
#[case(Logic::Progress, "quit", None, "3 steps, back to 1")]
fn counterexamples_are_short(
    #[case] logic: Logic,
    #[case] text: &str,
    #[case] depth: Option<usize>,
    #[case] expected: &str,
) {
    let limits = updated!(Limits::default(), depth);
    assert_eq!(outline(&answers(logic, &[text], &limits)[0]), expected);
}

#[test]
fn an_ill_defined_predicate_spoils_only_its_property() {
    let answers = answers(Logic::Ltl, &["G {1 ÷ n < 2}", "G {n < 4}"], &Limits::default());
    assert_eq!(answers.iter().map(outline).collect::<Vec<_>>(), ["incomplete", "holds"]);
}

#[test]
fn an_event_that_never_occurs_is_noted() {
    let answers = answers(Logic::Ltl, &["G ([never] => false)"], &Limits::default());
    assert_eq!(answers[0].notes, ["no explored state enables `never`"]);
}

/// Only the loop at 0 avoids the state that enables `right`, and no cycle avoids `left`.
#[rstest]
#[case("SF(right)", "1 steps, back to 0")]
#[case("SF(left)", "holds")]
#[case("(SF(left) or SF(right))", "1 steps, back to 0")]
#[case("(SF(right) or SF(left))", "1 steps, back to 0")]
fn an_unfair_component_may_have_a_fair_part(#[case] fairness: &str, #[case] expected: &str) {
    let instance = instance(
        "machine m variables n invariants @type n ∈ 0‥2 events
        event INITIALISATION then @n n ≔ 0 end
        event flip where @on n < 2 then @n n ≔ 1 − n end
        event stay where @on n = 0 end
        event left where @on n = 0 then @n n ≔ 2 end
        event right where @on n = 1 then @n n ≔ 2 end
        end",
    );
    let text = format!("{fairness} => F deadlock");
    let property = Scope::new(&instance).property(Logic::Ltl, &text).unwrap().value;
    let answers = check(&instance, &[property], &Limits::default(), &|_| {});
    assert_eq!(outline(&answers[0]), expected);
}
