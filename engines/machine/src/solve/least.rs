//! Sets that axioms define as the least that is closed under some rules, as a transitive closure is.
//!
//! The axiom of leastness ranges over all sets, so no search confirms it beyond tiny sizes. But the
//! rules are monotone, so to apply them from `∅` on reaches a set that is closed and is within every
//! closed set (Kleene). Each round but the last adds a member, which bounds their number.

use ebrust_kernel::eval::{self, Env};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Binder, Decl, Op, Term};

use super::sources::is_partial;

/// The most rounds that are written out for a function.
const MOST_ROUNDS: usize = 150;

/// The least closed set, or a function that gives it for each argument.
#[derive(Clone, Debug)]
pub struct Least {
    pub name: Decl,
    /// For a function, its argument and its domain.
    argument: Option<(Term, Term)>,
    /// The set so far, and what the rules make of it.
    current: Term,
    step: Term,
}

/// `∀variables·premises ⇒ conclusion`
struct Rule {
    variables: Vec<Term>,
    premises: Vec<Term>,
    conclusion: Term,
}

impl Rule {
    fn of(predicate: &Term) -> Rule {
        let mut rule =
            Rule { variables: Vec::new(), premises: Vec::new(), conclusion: predicate.clone() };
        loop {
            let (variables, mut parts) = rule.conclusion.open();
            match rule.conclusion.binder() {
                Some(Binder::Forall) => rule.variables.extend(variables),
                None if rule.conclusion.is(Op::Implies) => {
                    rule.premises.extend(parts.remove(0).conjuncts())
                }
                _ => return rule,
            }
            rule.conclusion = parts.remove(0);
        }
    }
}

impl Least {
    /// The definition that the axiom at `at` completes, and the places of the axioms that it implies.
    pub fn find(axioms: &[Term], at: usize) -> Option<(Least, Vec<usize>)> {
        let leastness = Rule::of(&axioms[at]);
        let (Op::SubsetEq, [target, other]) = leastness.conclusion.as_app()? else { return None };
        let (constant, x) = match (target.as_app(), &leastness.variables[..]) {
            (Some((Op::Apply, [f, x])), [a, b] | [b, a]) if a == x && b == other => (f, Some(x)),
            (None, [only]) if only == other => (target, None),
            _ => return None,
        };
        let name = Decl::new(
            constant.as_free().filter(|_| !leastness.variables.contains(constant))?.clone(),
            constant.ty().clone(),
        );
        let typing = axioms.iter().enumerate().find_map(|(at, axiom)| match axiom.as_app()? {
            (Op::In, [own, space])
                if own == constant && (x.is_none() || space.is(Op::TotalFun)) =>
            {
                Some((at, space))
            }
            _ => None,
        });
        let (mut implied, mut argument, mut range) =
            (vec![at], None, typing.map(|(_, space)| space));
        if let Some(x) = x {
            let (at, space) = typing?;
            (argument, range) =
                (Some((x.clone(), space.children()[0].clone())), Some(&space.children()[1]));
            implied.extend(is_whole(&space.children()[1], axioms).then_some(at));
        }
        let mut least = Least { name, argument, current: other.clone(), step: other.clone() };
        let is_typing =
            |own: &Term| range.is_some_and(|set| *own == Term::binary(Op::In, other, set));
        let mut premises = least.beside_typing(leastness.premises, axioms)?;
        premises.retain(|own| !is_typing(own));
        let steps = premises.iter().map(|premise| least.step_of(Rule::of(premise), axioms));
        let steps: Vec<Term> = steps.collect::<Option<_>>()?;
        let stated: Vec<Option<Term>> =
            axioms.iter().map(|axiom| least.stated(axiom, target, axioms)).collect();
        for step in &steps {
            implied.push(stated.iter().position(|own| own.as_ref() == Some(step))?);
        }
        least.step = Term::chain(Op::Union, steps)?;
        Some((least, implied))
    }

    /// The premises but those that only type a variable. The argument must be within the domain.
    fn beside_typing(&self, mut premises: Vec<Term>, axioms: &[Term]) -> Option<Vec<Term>> {
        if let Some((x, domain)) = &self.argument {
            let within = Term::binary(Op::In, x, domain);
            (premises.extract_if(.., |own| *own == within).count() > 0 || is_whole(domain, axioms))
                .then_some(())?;
        }
        premises.retain(|own| !is_vacuous(own, axioms));
        Some(premises)
    }

    /// What an axiom adds to `target`, if it is a rule for that.
    fn stated(&self, axiom: &Term, target: &Term, axioms: &[Term]) -> Option<Term> {
        let Rule { mut variables, premises, conclusion } = Rule::of(axiom);
        let own = conclusion.children().get(1).filter(|own| own.mentions(&self.name.name))?.clone();
        let renamed = match (&self.argument, own.children()) {
            (Some((x, _)), [_, y]) if y.ty() == x.ty() => {
                Some((variables.extract_if(.., |v| v == y).next()?, x))
            }
            _ => None,
        };
        let rename = |term: &Term| {
            let term = term.replace(&|part| {
                renamed.as_ref().filter(|(y, _)| y == part).map(|(_, x)| (*x).clone())
            });
            term.replace(&|part| (part == target).then(|| self.current.clone()))
        };
        let premises = self.beside_typing(premises.iter().map(rename).collect(), axioms)?;
        self.step_of(Rule { variables, premises, conclusion: rename(&conclusion) }, axioms)
    }

    /// The members that a rule adds to the set so far, if they only grow with it.
    fn step_of(
        &self,
        Rule { variables, mut premises, conclusion }: Rule,
        axioms: &[Term],
    ) -> Option<Term> {
        premises.retain(|own| !is_vacuous(own, axioms));
        let step = match conclusion.as_app()? {
            (_, [_, set]) if *set != self.current => return None,
            (Op::SubsetEq, [part, _]) if variables.is_empty() && premises.is_empty() => {
                part.clone()
            }
            (Op::In, [member, _]) if variables.is_empty() && premises.is_empty() => {
                Term::unary(Op::Enum, member)
            }
            (Op::In, [member, _]) if !variables.is_empty() => Term::bind(
                Binder::Comprehension,
                &variables,
                &[Term::and(premises), member.clone()],
            ),
            _ => return None,
        };
        (!step.mentions(&self.name.name)
            && !is_partial(&step)
            && step.is_monotone_in(&self.current))
        .then_some(step)
    }

    /// `None` if it is not found, as where its type is large. `env` has all that the rules read.
    pub fn value(&self, env: &Env) -> Option<Value> {
        let mut env = env.clone();
        env.set_budget(Env::DEFAULT_BUDGET);
        let Some((x, domain)) = &self.argument else {
            env.set_budget(Env::DEFAULT_BUDGET / 10);
            let mut set = Value::set([]);
            for _ in 0..MOST_ROUNDS {
                env.set(self.current.as_free()?.clone(), set.clone());
                let next =
                    eval::value(&self.step, &env).ok().filter(|own| own.members().is_some())?;
                if std::mem::replace(&mut set, next) == set {
                    return Some(set);
                }
            }
            return None;
        };
        let rounds =
            eval::type_size(self.current.ty().member()?, &env).filter(|own| *own <= MOST_ROUNDS)?;
        let empty = Term::generic(Op::Empty, self.current.ty());
        let sets: Vec<Term> =
            (0..rounds).map(|_| Term::fresh("round", self.current.ty().clone())).collect();
        let equations = [&empty].into_iter().chain(&sets).zip(&sets).map(|(before, after)| {
            let step = self.step.replace(&|part| (*part == self.current).then(|| before.clone()));
            Term::binary(Op::Eq, after, &step)
        });
        let closed =
            Term::bind(Binder::Union, &sets, &[Term::and(equations), sets.last()?.clone()]);
        let lambda = [Term::binary(Op::In, x, domain), Term::binary(Op::Maplet, x, &closed)];
        eval::value(&Term::bind(Binder::Comprehension, std::slice::from_ref(x), &lambda), &env).ok()
    }
}

/// Whether a set is a whole type, perhaps by a name that an axiom defines.
fn is_whole(set: &Term, axioms: &[Term]) -> bool {
    let defines = |axiom: &Term| matches!(axiom.as_app(), Some((Op::Eq, [name, own])) if name == set && own.is_type());
    set.is_type() || axioms.iter().any(defines)
}

fn is_vacuous(premise: &Term, axioms: &[Term]) -> bool {
    matches!(premise.as_app(), Some((Op::In | Op::SubsetEq, [x, set])) if x.as_free().is_some() && is_whole(set, axioms))
}
