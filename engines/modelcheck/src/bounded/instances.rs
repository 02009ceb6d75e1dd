//! The instances that a check ranges over: all that have the user's sizes and constants.

use ebrust_kernel::eval::Env;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Name, Op, Term, Type};
use ebrust_machine::{Choices, System};

/// The prover is told the elements of a carrier set one by one up to this size.
const SPELT_OUT: usize = 12;

pub(super) struct Instances {
    /// The carrier sets, the constants, and the elements that the choices name.
    pub names: Vec<Decl>,
    /// The values that were chosen for constants, and the axioms. Their theorems may be false.
    pub axioms: Vec<Term>,
    /// The sizes that were chosen, and the elements that the choices name.
    pub given: Env,
    /// What `given` says, as predicates.
    pub sizes: Vec<Term>,
    /// The names that the choices leave to the axioms.
    pub free: Vec<Name>,
}

impl Instances {
    pub fn new(system: &System, choices: &Choices) -> Result<Instances, String> {
        system.refuse_computed()?;
        let contexts = &system.machine.expanded_contexts();
        let names = contexts.iter().flat_map(|c| c.sets.iter().chain(&c.constants));
        let names: Vec<Decl> = names.cloned().collect();
        let equation = |(name, value): &(Name, Term)| {
            Term::binary(Op::Eq, &Term::free(name.clone(), value.ty().clone()), value)
        };
        let axioms = contexts.iter().flat_map(|c| &c.axioms).filter(|axiom| !axiom.theorem);
        let axioms = axioms.map(|axiom| axiom.formula.clone());
        // A chosen value may need the axioms to be well defined, but they cannot need it.
        let axioms = axioms.chain(choices.constants.iter().map(equation)).collect();

        let mut elements = Vec::new();
        let chosen = choices.constants.iter().map(|(_, value)| value).chain(&choices.bound);
        for decl in chosen.flat_map(Term::free_names) {
            if ![&names, &system.variables, &elements].iter().any(|known| known.contains(&decl)) {
                elements.push(decl);
            }
        }
        let (mut given, mut sizes) = (Env::default(), Vec::new());
        given.set_deadline(choices.deadline.clone());
        for (set, size) in &choices.sizes {
            given.set_carrier(set.clone(), *size);
            let mut named = Vec::new();
            for element in &elements {
                if let Some(index) = index_in(element, set).filter(|index| index < size) {
                    given.set(element.name.clone(), Value::element(set.clone(), index));
                    named.push((index, Term::from(element)));
                }
            }
            sizes.extend(size_of(set, *size, &named));
        }
        let fixed = |name: &Name| {
            given.get(name).is_some() || choices.constants.iter().any(|(own, _)| own == name)
        };
        let free = names.iter().map(|decl| decl.name.clone()).filter(|name| !fixed(name)).collect();
        if let Some(Decl { name, ty }) = elements.iter().find(|e| given.get(&e.name).is_none()) {
            return Err(format!("`{name}` is named, so `{ty}` needs a size that has room for it"));
        }
        Ok(Instances { names: [names, elements].concat(), axioms, given, sizes, free })
    }
}

/// `S3` or `S_3` is element 2 of `S`.
fn index_in(element: &Decl, set: &Name) -> Option<usize> {
    let number: usize = element.name.strip_prefix(&**set)?.trim_start_matches('_').parse().ok()?;
    number.checked_sub(1).filter(|_| element.ty == Type::Given(set.clone()))
}

fn size_of(set: &Name, size: usize, named: &[(usize, Term)]) -> Vec<Term> {
    let whole = Term::from(&Decl::carrier(set.clone()));
    let counted = Term::binary(Op::Eq, &Term::unary(Op::Card, &whole), &Term::int(size));
    let mut facts = vec![Term::unary(Op::Finite, &whole), counted];
    if (1..=SPELT_OUT).contains(&size) {
        let part = |index: usize| {
            let own = named.iter().find(|(own, _)| *own == index).map(|(_, term)| term.clone());
            let unnamed = || Term::free(format!("{index}@{set}"), Type::Given(set.clone()));
            Term::unary(Op::Enum, &own.unwrap_or_else(unnamed))
        };
        let parts: Vec<Term> = [whole].into_iter().chain((0..size).map(part)).collect();
        facts.push(Term::app(Op::Partition, parts));
    } else {
        let pairs = named.iter().flat_map(|a| named.iter().map(move |b| (a, b)));
        facts.extend(
            pairs.filter(|(a, b)| a.0 < b.0).map(|(a, b)| Term::binary(Op::Neq, &a.1, &b.1)),
        );
    }
    facts
}
