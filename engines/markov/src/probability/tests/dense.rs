//! Random chains against Gaussian elimination on a dense matrix of what [`Chain::behaviour`] gives.

use ebrust_machine::Start;
use ebrust_machine::testing::{instance, machines};
use ebrust_machine::{State, updated};
use fastrand::Rng;
use rstest::rstest;

use super::*;
use crate::chain::Behaviour;

const MOST_STATES: usize = 200;

struct Dense {
    initial: usize,
    is_goal: Vec<bool>,
    /// For each state, each step's target, probability and cost.
    steps: Vec<Vec<(usize, f64, f64)>>,
}

impl Dense {
    /// `None` if there are too many states.
    fn new(chain: &Chain) -> Option<Result<Dense, Halt>> {
        let mut states: Vec<State> = Start::of(chain.instance(), &Limits::default())?.states;
        let mut dense = Dense { initial: states.len(), is_goal: Vec::new(), steps: Vec::new() };
        while let Some(state) = states.get(dense.steps.len()) {
            let (branches, is_goal) = match chain.behaviour(state, &Limits::default()) {
                Ok(Behaviour::Branches(branches)) => (branches, false),
                Ok(behaviour) => (Vec::new(), behaviour == Behaviour::Reached),
                Err(halt) => return Some(Err(halt)),
            };
            let total: u64 = branches.iter().map(|branch| branch.weight).sum();
            let mut steps = Vec::new();
            for branch in &branches {
                for step in &branch.steps {
                    let known = states.iter().position(|state| *state == step.state);
                    let p = branch.weight as f64 / total as f64 / branch.steps.len() as f64;
                    steps.push((known.unwrap_or(states.len()), p, branch.cost as f64));
                    states.extend(known.is_none().then(|| step.state.clone()));
                }
            }
            dense.is_goal.push(is_goal);
            dense.steps.push(steps);
            (states.len() <= MOST_STATES).then_some(())?;
        }
        Some(Ok(dense))
    }

    fn within(&self, most: usize) -> Vec<f64> {
        let goals: Vec<f64> = self.is_goal.iter().map(|&is_goal| f64::from(is_goal)).collect();
        (0..most).fold(goals.clone(), |chances, _| {
            let mean = |at: usize| self.steps[at].iter().map(|own| own.1 * chances[own.0]).sum();
            (0..goals.len()).map(|at| goals[at].max(mean(at))).collect()
        })
    }

    /// The least solution of x = Px + b, where b is 0 in the states that lead to no goal.
    fn solve(&self, b: impl Fn(usize) -> f64) -> Vec<f64> {
        let size = self.steps.len();
        let (hopes, mut rows) = (self.within(size), vec![vec![0.0; size + 1]; size]);
        for (at, row) in rows.iter_mut().enumerate() {
            (row[at], row[size]) = (1.0, b(at));
            self.steps[at].iter().filter(|_| hopes[at] > 0.0).for_each(|own| row[own.0] -= own.1);
        }
        for at in 0..size {
            let pivot: Vec<f64> = rows[at].iter().map(|entry| entry / rows[at][at]).collect();
            for row in rows.iter_mut().filter(|row| row[at] != 0.0) {
                let factor = row[at];
                row.iter_mut().zip(&pivot).skip(at).for_each(|(own, by)| *own -= factor * by);
            }
            rows[at] = pivot;
        }
        rows.iter().map(|row| row[size]).collect()
    }

    fn average(&self, values: &[f64]) -> f64 {
        values[..self.initial].iter().sum::<f64>() / self.initial as f64
    }

    /// The probability of reaching the goal, and the cost given that.
    fn answer(&self) -> (f64, f64) {
        let chances = self.solve(|at| f64::from(self.is_goal[at]));
        let tolls = |at: usize| self.steps[at].iter().map(|&(to, p, c)| p * c * chances[to]).sum();
        let probability = self.average(&chances);
        (probability, self.average(&self.solve(tolls)) / probability)
    }
}

/// The dense solution has rounding errors of its own.
#[track_caller]
fn assert_near(interval: Interval, expected: f64) {
    let slack = 1e-12 * expected.max(1.0);
    assert_holds(Interval { low: interval.low - slack, high: interval.high + slack }, expected);
}

/// Half the events are weighted by the state or their parameter, and some are immediate.
fn random_chain(seed: u64) -> Chain {
    let (model, mut rng) = (machines::model(seed), Rng::with_seed(seed));
    let model = model.split("machine m1").next().unwrap();
    let mut weights = String::new();
    for event in &instance(model).system.machine.events[1..] {
        let has_p = event.parameters.iter().any(|parameter| &*parameter.name == "p");
        let amounts = ["1", "1", "5", "n + 1", "n ∗ n", "p", "3 ∗ p + n + 1"];
        let [weight, cost] = [(); 2].map(|()| amounts[rng.usize(..if has_p { 7 } else { 5 })]);
        let mark = if rng.u8(..6) == 0 { "!" } else { "" };
        weights += &format!("{}{mark}: {weight}, {cost};", event.name);
    }
    let (reach, avoid) = [("n = 3", "⊥"), ("n = 2", "n = 3"), ("n = 3", "n = 2")][rng.usize(..3)];
    let mut chain = chain(model, &weights, reach);
    chain.goal.avoid = predicate(&chain.instance, avoid);
    chain
}

#[test]
fn random_machines_get_the_dense_answers() {
    let count = std::env::var("EBRUST_MACHINES").map_or(60, |count| count.parse().unwrap());
    let (mut uncertain, mut halted) = (0, 0);
    for seed in 0..count {
        println!("seed {seed}");
        let chain = random_chain(seed);
        let dense = match Dense::new(&chain) {
            Some(Ok(dense)) => dense,
            None | Some(Err(Halt::Undecided(_))) => continue,
            Some(Err(_)) => {
                assert!(!matches!(halt(&chain), Halt::Undecided(_)));
                halted += 1;
                continue;
            }
        };
        let [whole, soon] = [Question::Cost, Question::Within(4)]
            .map(|question| limited(&chain, question, &Limits::default()));
        assert_eq!((&whole.shortfall, &soon.shortfall), (&None, &None));
        assert_eq!(whole.covered.states, dense.steps.len() as u64);
        let (probability, cost) = dense.answer();
        assert_near(whole.probability, probability);
        assert_eq!(whole.probability.is_exact(), (probability - 0.5).abs() > 0.5 - 1e-12);
        whole.cost_if_reached.into_iter().for_each(|own| assert_near(own, cost));
        assert_near(soon.probability, dense.average(&dense.within(4)));
        uncertain += u64::from(!soon.probability.is_exact());
    }
    assert!(uncertain * 5 > count && halted > 0, "{uncertain} uncertain, {halted} halted");
}

/// One component that is too large to go straight to elimination. With no memory for that,
/// iteration must do alone, and a coarse precision stops it while it is still far off.
#[rstest]
fn a_tangle_gets_the_dense_answer(#[values(1, 30)] stay: u32) {
    let model = "machine m variables x invariants @x x ∈ 0‥150 events
        event INITIALISATION then @x x ≔ 20 end
        event jump any k where @g x > 5 ∧ k ∈ 1‥9 then @x x ≔ (k ∗ x + k + 7) mod 151 end
        event drift where @g x > 5 then @x x ≔ 6 + (x + 1) mod 145 end end";
    let chain = chain(model, &format!("jump: k, x mod 2; drift: {stay} ∗ 10, 0"), "x < 2");
    let (probability, cost) = Dense::new(&chain).unwrap().unwrap().answer();
    for (precision, memory) in [(1e-10, None), (1e-10, Some(60_000)), (0.1, Some(60_000))] {
        let (options, limits) =
            (Options { question: Question::Cost, precision }, updated!(Limits::default(), memory));
        let solution = solve(&chain, &options, &limits, &|_| {}).unwrap();
        assert_eq!(solution.shortfall, None);
        assert!(solution.covered.transitions > 1200);
        assert_near(solution.probability, probability);
        assert_near(solution.cost_if_reached.unwrap(), cost);
    }
}
