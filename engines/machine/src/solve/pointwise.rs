//! Sets and functions that predicates describe member by member.

use std::ops::ControlFlow;

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Binder, Decl, Op, Term, wd};

use super::sources;

/// No recursion is worked out on a larger domain, or to a greater depth.
const LARGEST_DOMAIN: f64 = 5000.0;
const DEEPEST: usize = 200;

/// `member` is in the set for all values of `variables` that satisfy `condition`.
pub(crate) struct Clause {
    pub variables: Vec<Term>,
    pub condition: Term,
    pub member: Term,
    /// It comes from `y = f(x) ⇔ P`, which gives no formula for `y`.
    pub implicit: bool,
    /// It comes from `f(x) = E`, with `f` on the left.
    pub is_equation: bool,
}

/// What `f(A) = E`, `A ∈ s` and `A ∈ s ⇔ P`, perhaps under `∀` and `⇒`, ask of the set `name`.
pub fn clauses<'a>(name: &Decl, predicates: impl Iterator<Item = &'a Term>) -> Vec<Clause> {
    let (set, mut clauses) = (Term::from(name), Vec::new());
    predicates.for_each(|predicate| collect(&set, predicate, &[], &[], &mut clauses));
    clauses
}

/// The members that the clauses ask `name` to have. Those that are recursive count only for a
/// function on a small domain.
pub(super) fn members(name: &Decl, predicates: &[&Term], env: &Env) -> Option<Value> {
    let mut clauses = clauses(name, predicates.iter().copied());
    clauses.retain(|clause| !clause.implicit);
    let is_small = |predicate: &&Term| {
        let size =
            space(name, predicate).and_then(|space| sources::size(&space.children()[0], env));
        size.is_some_and(|size| size <= LARGEST_DOMAIN)
    };
    let (parts, mut env) = (clauses.iter().map(Clause::members), env.clone());
    let is_small = predicates.iter().any(is_small);
    env.set_budget(if is_small { Env::DEFAULT_BUDGET } else { env.budget() });
    let plain = Term::chain(Op::Union, parts.filter(|part| !part.mentions(&name.name)))?;
    let mut table = eval::value(&plain, &env).ok()?;
    clauses
        .retain(|clause| is_small && clause.is_equation && clause.members().mentions(&name.name));
    for clause in &mut clauses {
        clause.condition = Term::and([wd::condition(&clause.condition), clause.condition.clone()]);
    }
    for _ in 0..DEEPEST {
        env.set(name.name.clone(), table.clone());
        let Some(mut members) = table.members().map(<[Value]>::to_vec) else { break };
        clauses
            .iter()
            .for_each(|clause| clause.gather(&env, LARGEST_DOMAIN as usize, &mut members));
        if std::mem::replace(&mut table, Value::set(members)) == table {
            break;
        }
    }
    Some(table)
}

/// `A → B`, or the like, if the predicate says that `name` is in it.
pub fn space<'a>(name: &Decl, predicate: &'a Term) -> Option<&'a Term> {
    let (Op::In, [member, space]) = predicate.as_app()? else { return None };
    (*member == name.into() && space.as_app()?.0.arrow().is_some()).then_some(space)
}

impl Clause {
    /// Adds the members that the evaluator finds, which need not be all. It goes no farther into an
    /// infinite range once it has `enough`.
    pub fn gather(&self, env: &Env, enough: usize, members: &mut Vec<Value>) {
        let variables: Vec<Decl> = self.variables.iter().flat_map(Term::free_names).collect();
        let mut inner = env.clone();
        // The axioms are checked against the table afterwards, as far as they can be.
        let _ = eval::some_solutions(&variables, &self.condition, env, enough, |values| {
            variables
                .iter()
                .zip(values)
                .for_each(|(x, value)| inner.set(x.name.clone(), value.clone()));
            members.extend(eval::value(&self.member, &inner));
            ControlFlow::Continue(())
        });
    }

    pub fn members(&self) -> Term {
        let Clause { variables, condition, member, .. } = self;
        // A comprehension must bind something.
        let spare = [Term::fresh("x", member.ty().clone())];
        match &variables[..] {
            [] => {
                let condition =
                    Term::and([condition.clone(), Term::binary(Op::Eq, &spare[0], member)]);
                Term::bind(Binder::Comprehension, &spare, &[condition, spare[0].clone()])
            }
            _ => Term::bind(Binder::Comprehension, variables, &[condition.clone(), member.clone()]),
        }
    }
}

/// `predicate` holds for all values of `variables` that satisfy `conditions`.
fn collect(
    set: &Term,
    predicate: &Term,
    variables: &[Term],
    conditions: &[Term],
    out: &mut Vec<Clause>,
) {
    if predicate.binder() == Some(Binder::Forall) {
        let (more, body) = predicate.open();
        return collect(set, &body[0], &[variables, &more].concat(), conditions, out);
    }
    let is_membership = |term: &Term| term.is(Op::In) && term.children()[1] == *set;
    let is_application = |term: &Term| term.is(Op::Apply) && term.children()[0] == *set;
    let member = match predicate.as_app() {
        Some((Op::And, all)) => {
            return all.iter().for_each(|one| collect(set, one, variables, conditions, out));
        }
        Some((op @ (Op::Implies | Op::Iff), [condition, claim] | [claim, condition]))
            if op == Op::Implies || is_membership(claim) =>
        {
            let conditions = [conditions, std::slice::from_ref(condition)].concat();
            return collect(set, claim, variables, &conditions, out);
        }
        Some((Op::Iff, [claim, condition] | [condition, claim]))
            if claim.is(Op::Eq) && claim.children().iter().any(is_application) =>
        {
            let (conditions, known) =
                ([conditions, std::slice::from_ref(condition)].concat(), out.len());
            collect(set, claim, variables, &conditions, out);
            return out[known..].iter_mut().for_each(|clause| clause.implicit = true);
        }
        Some((Op::Eq, [image, value] | [value, image])) if is_application(image) => {
            Term::binary(Op::Maplet, &image.children()[1], value)
        }
        _ if is_membership(predicate) => predicate.children()[0].clone(),
        _ => return,
    };
    let condition = Term::and(conditions.to_vec());
    let is_equation = predicate.is(Op::Eq) && is_application(&predicate.children()[0]);
    out.push(Clause {
        variables: variables.to_vec(),
        condition,
        member,
        implicit: false,
        is_equation,
    });
}
