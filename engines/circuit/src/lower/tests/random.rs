//! Machines of random formulas, in random states. `EBRUST_SEEDS` makes the run longer.

use std::sync::LazyLock;

use ebrust_kernel::random::Generator;
use ebrust_kernel::{Decl, Op, Term, Type};
use ebrust_machine::system::{Condition, Instruction};
use ebrust_machine::{Instance, State};

use super::Comparison;

/// A machine over the generator's scope, whose one event is yet to be filled in.
static FRAME: LazyLock<Instance> = LazyLock::new(|| {
    let scope = Generator::default_scope();
    let variables = || scope.iter().filter(|decl| !decl.is_carrier());
    let each = |sign: &str| -> String {
        variables().map(|x| format!("@{0} {0} {sign} {1}\n", x.name, Term::all_of(&x.ty))).collect()
    };
    let names: Vec<&str> = variables().map(|decl| &*decl.name).collect();
    super::instance(&format!(
        "context c0 sets S T end machine m0 sees c0 variables {} invariants {} events
         event INITIALISATION then {} end event e where @g ⊤ then @a p ≔ p end end",
        names.join(" "),
        each("∈"),
        each(":∈"),
    ))
});

/// The frame, with a random parameter, guard and assignment; and the text of those.
fn machine(generator: &mut Generator, seed: u64) -> (Instance, String) {
    let mut instance = FRAME.clone();
    instance.env = generator.env();
    let target = seed as usize % instance.system.variables.len();
    let variable = instance.system.variables[target].clone();
    let parameter = Decl::new("it", generator.ty());
    let range = generator.term(&Type::set(parameter.ty.clone()), 1);
    let scope = [generator.scope(), std::slice::from_ref(&parameter)].concat();
    let mut inner = Generator::with_scope(seed, scope).finite();
    let guard =
        Term::and([Term::binary(Op::In, &Term::from(&parameter), &range), inner.predicate(2)]);
    let value = inner.term(&variable.ty, 3);
    let title = format!("seed {seed}: any it where {guard} then {} ≔ {value}", variable.name);
    let rule = instance.system.rules.last_mut().unwrap();
    let Instruction::Define { source, .. } = rule.instructions[1].clone() else { unreachable!() };
    let names = vec![parameter];
    let ill_defined = ebrust_machine::system::ill_defined(&names, &[], &guard);
    let conditions =
        vec![Condition { predicate: guard, source: source.clone(), ill_defined, limits: None }];
    rule.levels[0].parameters = names.clone();
    rule.writes = vec![(target, variable.primed().name)];
    rule.instructions = vec![
        Instruction::Choose { names, conditions, otherwise: None },
        Instruction::Define { name: variable.primed(), value, source },
    ];
    (instance, title)
}

#[test]
fn random_events_agree_with_the_evaluator() {
    let seeds = std::env::var("EBRUST_SEEDS").map_or(150, |seeds| seeds.parse().unwrap());
    let (mut lowered, mut transitions, mut violations) = (0, 0, 0);
    for seed in 0..seeds {
        let mut generator = Generator::new(seed).finite();
        let (mut instance, title) = machine(&mut generator, seed);
        instance.system.invariants.clear();
        let variables = &instance.system.variables;
        let mut state =
            || variables.iter().map(|x| generator.value(&x.ty, &instance.env)).collect();
        let states: Vec<State> = (0..8).map(|_| state()).collect();
        let Ok(mut comparison) = Comparison::new(&instance, &states, &title) else { continue };
        lowered += u64::from(states.iter().all(|state| comparison.compare(state).is_ok()));
        transitions += comparison.transitions;
        violations += comparison.violations;
    }
    assert!(lowered * 10 > seeds * 8, "only {lowered} of {seeds} machines were lowered");
    assert!(transitions > 0 && violations > 0);
}
