//! Values for names, drawn at random from sets, that the axioms allow.

use ebrust_kernel::eval::{Env, Stuck};
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Op, Term, Type};

use super::sampler::{RandomStream, Sampler};
use super::search::Search;
use super::theory::{Theory, refusal};
use super::{Cause, Choices, Unsettled, derive};
use crate::solve::Fact;

/// How many draws may break an axiom.
const ATTEMPTS: u32 = 1000;
/// How many of those may need a search for the other constants to show it.
const SEARCHES: u32 = 10;

type Settled<T> = Result<T, Box<Unsettled>>;

impl Theory {
    /// A member of its set for each name, as a formula. The sets and `choices` may mention the
    /// names, which need not be constants. The same `number` gives the same values everywhere.
    pub fn draw(
        &self,
        choices: &Choices,
        sets: &[(Decl, Term)],
        number: u64,
    ) -> Settled<Vec<Term>> {
        let (facts, env) = self.given(choices, sets)?;
        let facts: Vec<&Fact> = facts.iter().collect();
        // Then no draw is to blame, and the search for an instance will say what is.
        let is_hopeless = breaks(&facts, &env);
        let (mut attempts, mut searches) = (0, 0);
        loop {
            let env = draw_all(sets, &facts, env.clone(), |x| {
                RandomStream::new(number, attempts, &x.name)
            })?;
            let literal = |(x, _): &(Decl, Term)| {
                let literal = env.get(&x.name).and_then(|value| self.literal(value, &x.ty));
                literal.ok_or_else(|| refusal(&x.name, format!("`{}` is too large", x.name)))
            };
            let values = sets.iter().map(literal).collect::<Settled<Vec<Term>>>()?;
            attempts += 1;
            if is_hopeless || choices.deadline.passed().is_some() {
                return Ok(values);
            } else if attempts < ATTEMPTS && breaks(&facts, &env) {
                continue;
            }
            searches += 1;
            let mut failure = match self.solve(&self.with_drawn(choices, sets, &values)) {
                Err(failure)
                    if matches!(failure.cause, Cause::Contradiction | Cause::IllDefined) =>
                {
                    failure
                }
                _ => return Ok(values),
            };
            if attempts == ATTEMPTS || searches == SEARCHES {
                failure.message =
                    format!("none of {attempts} draws will do; in the last, {}", failure.message);
                failure.help = Some("draw from a set of values that the axioms allow".into());
                return Err(failure);
            }
        }
    }

    /// The choices with what [`Theory::draw`] has given in the place of the names.
    pub fn with_drawn(&self, choices: &Choices, sets: &[(Decl, Term)], values: &[Term]) -> Choices {
        let drawn = sets.iter().map(|(x, _)| x).zip(values);
        let (constants, others): (Vec<_>, Vec<_>) =
            drawn.partition(|(x, _)| self.decls.contains(x));
        let mut choices = choices.clone();
        for (_, term) in &mut choices.constants {
            *term = term.substitute(&|name| {
                others.iter().find(|(x, _)| x.name == *name).map(|(_, value)| (*value).clone())
            });
        }
        choices.constants.extend(constants.iter().map(|(x, v)| (x.name.clone(), (*v).clone())));
        choices
    }

    /// What is asked, and the values that follow from it without a search.
    fn given(&self, choices: &Choices, sets: &[(Decl, Term)]) -> Settled<(Vec<Fact>, Env)> {
        let mut search = Search::new(self, choices);
        self.fix_sizes(choices, &mut search)?;
        let drawn = sets.iter().map(|(x, set)| (&x.name, set));
        for (name, term) in choices.constants.iter().map(|(name, term)| (name, term)).chain(drawn) {
            self.mention_elements(term.free_names(), name, &mut search);
        }
        for (name, value) in &choices.constants {
            let constant = Term::free(name.clone(), value.ty().clone());
            search.facts.push(Fact::new(Term::binary(Op::Eq, &constant, value)));
        }
        search.facts.extend(self.axioms.iter().map(|(axiom, _)| Fact::new(axiom.clone())));
        let all = search.facts.clone();
        let is_drawn = |decl: &Decl| sets.iter().any(|(x, _)| x == decl);
        let facts: Vec<&Fact> = all.iter().filter(|f| !f.reads.iter().any(is_drawn)).collect();
        derive::define(&facts, &mut search.env);
        derive::enumerate(&self.decls, &facts, &mut search.env);
        derive::define(&facts, &mut search.env);
        search.check_mentioned()?;
        Ok((all, search.env))
    }

    /// `None` for a set that is not listed.
    pub(super) fn literal(&self, value: &Value, ty: &Type) -> Option<Term> {
        Some(match (value, ty) {
            (Value::Int(number), _) => Term::int(number.clone()),
            (Value::Bool(holds), _) => Term::app(if *holds { Op::True } else { Op::False }, []),
            (Value::Element(element), _) => Term::free(self.spelling.word(element)?, ty.clone()),
            (Value::Pair(pair), _) => {
                let (left, right) = ty.sides()?;
                let (left, right) = (self.literal(&pair.0, left)?, self.literal(&pair.1, right)?);
                Term::binary(Op::Maplet, &left, &right)
            }
            (Value::Set(set), _) if set.members()?.is_empty() => Term::generic(Op::Empty, ty),
            (Value::Set(set), _) => {
                let members = set.members()?.iter().map(|own| self.literal(own, ty.member()?));
                Term::app(Op::Enum, members.collect::<Option<Vec<Term>>>()?)
            }
        })
    }
}

/// Draws each name as soon as all that its set mentions has a value.
fn draw_all(
    sets: &[(Decl, Term)],
    facts: &[&Fact],
    mut env: Env,
    stream: impl Fn(&Decl) -> RandomStream,
) -> Settled<Env> {
    let mut open: Vec<_> = sets.iter().collect();
    while !open.is_empty() {
        let missing = |set: &Term| {
            Fact::new(set.clone()).reads.into_iter().find(|used| env.get(&used.name).is_none())
        };
        let Some(at) = open.iter().position(|(_, set)| missing(set).is_none()) else {
            let (x, set) = open[0];
            return Err(unready(x, &missing(set).expect("no set is ready")));
        };
        let (x, set) = open.remove(at);
        let cannot = |why| refusal(&x.name, format!("`{}` cannot be drawn: {why}", x.name));
        let sampler = Sampler::of(set, &env).map_err(cannot)?;
        let sampler = sampler.ok_or_else(|| cannot(format!("`{set}` is empty")))?;
        env.set(x.name.clone(), sampler.draw(&mut stream(x)));
        derive::define(facts, &mut env);
    }
    Ok(env)
}

fn unready(x: &Decl, missing: &Decl) -> Box<Unsettled> {
    let (name, noun) = (&missing.name, if missing.is_carrier() { "size" } else { "value" });
    refusal(&x.name, format!("`{}` cannot be drawn before `{name}` is given a {noun}", x.name))
}

fn breaks(facts: &[&Fact], env: &Env) -> bool {
    let mut ready = facts.iter().filter(|fact| fact.is_ready(env));
    ready.any(|fact| matches!(fact.holds(env), Ok(false) | Err(Stuck::IllDefined(_))))
}
