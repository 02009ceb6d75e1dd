//! Instances whose sets are as large as they may be.

use ebrust_kernel::value::Value;
use ebrust_kernel::{Term, Type, eval};
use ebrust_machine::{Choices, Instance};
use fastrand::Rng;

/// The instance with as many members in its sets of sets and of integers as the axioms allow.
/// A guess has few, and a few quorums nearly always share a member, which real ones need not.
pub(super) fn saturated(
    instance: Instance,
    axioms: &[Term],
    seed: u64,
    choices: &Choices,
) -> Instance {
    let (mut env, mut rng) = (instance.until(choices.deadline.clone()).env, Rng::with_seed(seed));
    for constant in instance.constants.iter().filter(|_| instance.assumed.is_empty()) {
        let mut more: Vec<Value> = match constant.ty.member() {
            Some(Type::Int) => (0..4).map(Value::int).collect(),
            Some(ty @ Type::Set(_)) if eval::type_size(ty, &env).is_some_and(|size| size <= 64) => {
                let all = eval::value(&Term::all_of(ty), &env).ok();
                all.as_ref().and_then(Value::members).unwrap_or_default().to_vec()
            }
            _ => continue,
        };
        rng.shuffle(&mut more);
        more.sort_by_key(|own| std::cmp::Reverse(own.members().map(<[Value]>::len)));
        let own = Vec::from_iter(axioms.iter().filter(|own| own.mentions(&constant.name)));
        let mut allows = |members: &[Value]| {
            let mut changed = env.clone();
            changed.set(constant.name.clone(), Value::set(members.iter().cloned()));
            own.iter()
                .all(|axiom| eval::holds(axiom, &changed) == Ok(true))
                .then(|| env = changed)
                .is_some()
        };
        let Some(old) = instance.env.get(&constant.name).and_then(Value::members) else { continue };
        let mut members = if allows(&more[..1]) || allows(&[]) { Vec::new() } else { old.to_vec() };
        for member in more {
            members.push(member);
            if !allows(&members) {
                members.pop();
            }
        }
    }
    match instance.assumed.is_empty() {
        true => Instance::with_values(instance.system, env, axioms, choices),
        false => instance,
    }
}
