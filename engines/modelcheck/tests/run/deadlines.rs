//! Each phase ends at a deadline that has passed. Without one, these would not end in good time.

use std::sync::atomic::Ordering;
use std::time::Instant;

use ebrust_kernel::eval::{self, Env, Stuck};
use ebrust_machine::instance::Cause;
use rstest::rstest;

use super::*;

fn late() -> Limits {
    limits(|limits| limits.deadline = Some(Instant::now()))
}

fn stopped() -> Limits {
    limits(|limits| limits.stop.store(true, Ordering::Relaxed))
}

#[rstest]
#[case(late(), "the time ran out")]
#[case(stopped(), "the search was interrupted")]
fn every_phase_names_the_deadline(#[case] limits: Limits, #[case] why: &str) {
    let mut env = Env::default();
    env.set_budget(u64::MAX);
    env.set_deadline(limits.until());
    let long = ebrust_notation::term("∃a,b·a ∈ 2‥99999 ∧ b ∈ 2‥99999 ∧ (a ∗ b) mod a = 1", &[]);
    assert_eq!(eval::holds(&long.unwrap(), &env), Err(Stuck::Undecided(why.into())));

    let mut choices = Choices::default();
    choices.deadline = limits.until();
    let unsettled = Instance::new(
        system(
            "context c constants a b axioms @a a > 1 ∧ b > 1 ∧ a ∗ b = 1000036000099 end
             machine m sees c events event INITIALISATION end end",
        ),
        &choices,
    );
    let unsettled = unsettled.err().unwrap();
    assert_eq!(unsettled.message, format!("{why} before an instance of the axioms was found"));
    assert_eq!(unsettled.cause, Cause::NotFound);

    let instance = instance(
        "machine m variables f invariants @f f ∈ 1‥100 ↣ 1‥100
           @rest ∀p,q·p ∈ 1‥100 ∧ q ∈ 1‥100 ⇒ {p, q} ⩤ f ∈ 1‥100 ⤔ ℕ
         events event INITIALISATION then @f f ≔ 1‥100 ◁ id end
         event swap any i where @i i ∈ 1‥99 then @f f ≔ f <+ {i ↦ f(i + 1), i + 1 ↦ f(i)} end end",
    );
    let bounded = unrolled(&instance.system, &Choices::default(), &limits);
    for answer in searches(&instance, &limits).into_iter().chain([bounded]) {
        assert!(reason(&answer).contains(why), "{}", reason(&answer));
    }
}

#[test]
fn an_instance_outlives_the_deadline_of_its_search() {
    let (mut choices, limits) = (Choices::default(), Limits::default());
    choices.deadline = limits.until();
    let model = counter("@all ∀n·n ∈ 1‥9000 ⇒ n ∗ n > x", "event idle end");
    let instance = Instance::new(system(&model), &choices).unwrap();
    limits.stop.store(true, Ordering::Relaxed);
    assert!(step::check_state(&instance, &start(&instance)).is_ok());
}
