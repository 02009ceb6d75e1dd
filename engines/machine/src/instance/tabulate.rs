//! Functions of an integer that the axioms define by recursion, or only implicitly.
//!
//! The evaluator has no value for such a function on an infinite domain. So its first values are
//! worked out, and that table stands for it. Nothing that follows from a table is a verdict.

use ebrust_kernel::eval::Env;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Op, Term, Type, wd};

use crate::solve::Fact;
use crate::solve::pointwise::{self, Clause, space};

/// The largest argument in a table.
pub(super) const EXTENT: usize = 32;

/// Constants that are defined in terms of themselves or of each other.
pub(super) struct Recursion {
    pub names: Vec<Decl>,
    /// For each name: the members that it must have, given the tables so far.
    steps: Vec<Vec<Clause>>,
}

impl Recursion {
    /// `None` unless one of `names` is recursive on an infinite domain.
    pub fn among(names: &[Decl], facts: &[&Fact]) -> Option<Recursion> {
        let is_endless = |name: &&Decl| {
            let spaces = facts.iter().filter_map(|fact| space(name, &fact.term));
            let mut domains = spaces.map(|space| space.children()[0].clone());
            domains.any(|set| set.is(Op::Naturals) || set.is(Op::Naturals1) || set.is(Op::Integers))
        };
        let endless: Vec<&Decl> = names.iter().filter(is_endless).collect();
        let mut recursion = Recursion { names: Vec::new(), steps: Vec::new() };
        for name in &endless {
            let clauses = pointwise::clauses(name, facts.iter().map(|fact| &fact.term));
            let is_recursive = |clause: &Clause| {
                let members = clause.members();
                let refers = endless.iter().any(|f| members.mentions(&f.name));
                !clause.variables.is_empty() && (refers || clause.implicit)
            };
            if clauses.iter().any(is_recursive) {
                recursion.names.push((*name).clone());
                recursion.steps.push(clauses.into_iter().filter_map(step).collect());
            }
        }
        (!recursion.names.is_empty()).then_some(recursion)
    }

    /// Whether the tables depend on this name.
    pub fn reads(&self, name: &Decl) -> bool {
        self.steps.iter().flatten().any(|step| step.members().mentions(&name.name))
    }

    /// What can be asked of tables in place of a fact: nothing, if it speaks of all arguments.
    pub fn weakened(&self, fact: &Fact) -> Fact {
        if !self.names.iter().any(|name| fact.reads.contains(name)) {
            return fact.clone();
        }
        let typed = self.names.iter().find_map(|name| Some((name, space(name, &fact.term)?)));
        Fact::new(match typed.and_then(|(name, space)| Some((name, space.as_app()?))) {
            Some((name, (arrow, sides))) => {
                let functional = arrow.arrow().is_some_and(|arrow| arrow.functional);
                let space = Term::app(if functional { Op::PartialFun } else { Op::Rel }, sides);
                Term::binary(Op::In, &name.into(), &space)
            }
            None if fact.term.any(&mut |part| part.binder().is_some()) => Term::truth(true),
            None => fact.term.clone(),
        })
    }

    /// Puts the tables in `env`. `None` if the recursion has no start or no end.
    pub fn tabulate(&self, env: &mut Env) -> Option<()> {
        self.names.iter().for_each(|decl| env.set(decl.name.clone(), Value::set([])));
        for _ in 0..4 * EXTENT {
            let mut grown = false;
            for (Decl { name, .. }, steps) in self.names.iter().zip(&self.steps) {
                let before = env.get(name)?.clone();
                let mut members = before.members()?.to_vec();
                steps.iter().for_each(|step| step.gather(env, EXTENT, &mut members));
                let after = Value::set(members);
                grown |= after != before;
                env.set(name.clone(), after);
            }
            if !grown {
                let is_long =
                    |decl: &Decl| Some(env.get(&decl.name)?.members()?.len() > EXTENT / 2);
                return self.names.iter().all(|decl| is_long(decl) == Some(true)).then_some(());
            }
        }
        None
    }
}

/// The clause for arguments in the table, where it is well defined so far.
fn step(clause: Clause) -> Option<Clause> {
    let Clause { condition, member, .. } = &clause;
    let (Op::Maplet, [argument, _]) = member.as_app()? else { return None };
    if *argument.ty() != Type::Int {
        return None;
    }
    let range = Term::binary(Op::UpTo, &Term::int(-(EXTENT as i64)), &Term::int(EXTENT));
    let condition = Term::and([
        wd::condition(argument),
        Term::binary(Op::In, argument, &range),
        wd::condition(condition),
        condition.clone(),
        wd::condition(member),
    ]);
    Some(Clause { condition, ..clause })
}
