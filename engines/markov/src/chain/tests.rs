use ebrust_machine::{Limits, Start};
use rstest::rstest;

use super::*;
use crate::testing::chain;

const FORK: &str = "
machine m variables x invariants @x x ∈ 0‥9 events
  event INITIALISATION then @x x ≔ 0 end
  event pick any n where @g x = 0 ∧ n ∈ 1‥2 then @x x ≔ n end
  event toss where @g x = 0 then @x x :∈ 3‥5 end
end";

fn first_behaviour(weights: &str, reach: &str) -> Result<Behaviour, Halt> {
    let (chain, limits) = (chain(FORK, weights, reach), Limits::default());
    chain.behaviour(&Start::of(&chain.instance, &limits).unwrap().states[0], &limits)
}

#[rstest]
#[case::uniform("", &[(1, 1, 1), (1, 1, 1), (1, 1, 3)])]
#[case::by_parameter("pick: 3 ∗ n, n + 4", &[(3, 5, 1), (6, 6, 1), (1, 1, 3)])]
#[case::weight_0_is_never_taken("pick: n − 1", &[(1, 1, 1), (1, 1, 3)])]
#[case::immediate_comes_first("toss!: 7", &[(7, 1, 3)])]
#[case::immediate_of_weight_0_blocks_nothing("toss!: 0", &[(1, 1, 1), (1, 1, 1)])]
fn branches(#[case] weights: &str, #[case] expected: &[(u64, u64, usize)]) {
    let Ok(Behaviour::Branches(branches)) = first_behaviour(weights, "x = 9") else { panic!() };
    let found: Vec<_> =
        branches.iter().map(|own| (own.weight, own.cost, own.steps.len())).collect();
    assert_eq!(found, expected);
}

#[rstest]
#[case::negative("pick: n − 2", "the weight of `pick` (n = 1) is −1")]
#[case::negative_cost("toss: 1, x − 1", "the cost of `toss` is −1")]
#[case::vast("toss: 2 ^ 53", "is 9007199254740992")]
#[case::ill_defined("toss: 1 ÷ x", "in the weight of `toss`")]
#[case::total_of_0("pick: x; toss: 0", "total weight of 0: `pick`, `toss`")]
fn weights_that_make_no_sense(#[case] weights: &str, #[case] expected: &str) {
    let Err(Halt::Misweighted(misweight)) = first_behaviour(weights, "x = 9") else { panic!() };
    assert!(misweight.message.contains(expected), "{}", misweight.message);
}

#[test]
fn nothing_is_weighed_where_the_run_ends() {
    assert_eq!(first_behaviour("toss: −1", "x = 0").unwrap(), Behaviour::Reached);
}
