//! The clauses of a property, and the names that they may use.

use std::sync::Arc;

use ebrust_kernel::model::Machine;
use ebrust_kernel::syntax::{Form, Formula, Ident};
use ebrust_kernel::theory::Language;
use ebrust_kernel::{Decl, Name, Op, Span, Term, Type, infer};

use super::{Argument, Claim, Clause, Demand, Property, Ranking, mistake};
use crate::hints::rest::{Parsed, Rest};

const CLAUSES: &str = "the clauses are `any`, `whenever`, `eventually`, `never deadlocks`, `weakly fair`, \
                       `strongly fair`, `let`, `while`, `rank` and `help`";
/// Definitions may use each other, so that their size can double with each line.
const LARGEST: usize = 100_000;

#[derive(Clone)]
pub(super) struct Scope<'a> {
    pub machine: &'a Machine,
    pub names: Vec<Decl>,
    /// What `let` has defined.
    definitions: Vec<(Name, Term)>,
    pub fairness: Vec<Demand>,
}

/// The clauses of a property so far.
#[derive(Default)]
struct Draft {
    parameters: Vec<(Decl, Term)>,
    trigger: Option<Term>,
    goal: Option<Term>,
    never_deadlocks: bool,
    ranking: Ranking,
}

impl<'a> Scope<'a> {
    pub fn new(machine: &'a Machine) -> Scope<'a> {
        let constants =
            machine.contexts.iter().flat_map(|own| own.sets.iter().chain(&own.constants));
        let names = constants.chain(&machine.variables).cloned().collect();
        Scope { machine, names, definitions: Vec::new(), fairness: Vec::new() }
    }

    /// Reads a clause that may stand in a property or before several. `None` if it is another.
    pub fn shared(&mut self, rest: &mut Rest) -> Option<Parsed<()>> {
        match rest.word() {
            "weakly" | "strongly" => Some(self.demands(rest)),
            "let" => Some(self.definition(rest)),
            _ => None,
        }
    }

    /// `known` has the properties before it.
    pub fn property(
        mut self,
        name: Ident,
        is_lemma: bool,
        clauses: Vec<Rest>,
        known: &[Arc<Property>],
    ) -> Parsed<Property> {
        let (mut draft, mut helps) = (Draft::default(), Vec::new());
        for mut rest in clauses {
            match self.shared(&mut rest) {
                Some(read) => read?,
                None if rest.eat("help") => helps.push(rest),
                None => self.clause(rest, &mut draft)?,
            }
        }
        let Draft { parameters, trigger, goal, never_deadlocks, mut ranking } = draft;
        let is_bare =
            parameters.is_empty() && ranking.ranks.is_empty() && ranking.pending.is_none();
        let claim = match (trigger, goal, never_deadlocks) {
            (None, None, true) if is_bare => {
                // A run that ends is fair.
                self.fairness.clear();
                let lemmas = helps.into_iter().map(|rest| self.whole_lemma(rest, known));
                Claim::NoDeadlock(lemmas.collect::<Parsed<_>>()?)
            }
            (trigger, Some(goal), false) => {
                ranking.helpers = self.helpers(helps, known)?;
                Claim::Response(
                    [trigger.unwrap_or(Term::truth(true)), goal],
                    Argument::Ranking(ranking),
                )
            }
            _ => {
                let message = "a property has `eventually`, or else `never deadlocks` with nothing but `help`";
                return Err(vec![mistake(message, name.span)]);
            }
        };
        let (Ident { name, span }, machine) = (name, self.machine.name.clone());
        Ok(Property { name, span, machine, is_lemma, parameters, fairness: self.fairness, claim })
    }

    fn clause(&mut self, mut rest: Rest, draft: &mut Draft) -> Parsed<()> {
        let (span, word) = (rest.span, rest.word());
        if !["any", "whenever", "eventually", "while", "never", "rank"].contains(&word) {
            return Err(rest.expected("a clause", CLAUSES));
        }
        rest.pass(word.len());
        let clause = |label: Name, formula: Term| Clause { label, span, formula };
        let is_repeated = match word {
            "any" => return self.parameters(&formula(&rest)?, &mut draft.parameters),
            "whenever" => draft.trigger.replace(self.predicate(&rest)?).is_some(),
            "eventually" => draft.goal.replace(self.predicate(&rest)?).is_some(),
            "while" => {
                draft.ranking.pending.replace(clause(word.into(), self.predicate(&rest)?)).is_some()
            }
            "never" => {
                rest.keyword("deadlocks", CLAUSES)?;
                rest.end(CLAUSES)?;
                std::mem::replace(&mut draft.never_deadlocks, true)
            }
            _ => {
                let ranks = &mut draft.ranking.ranks;
                let label = match rest.text().starts_with('@') {
                    true => rest.label()?.name,
                    false => format!("rank{}", ranks.len() + 1).into(),
                };
                let rank = self.term(&formula(&rest)?)?;
                if !matches!(rank.ty(), Type::Int | Type::Set(_) | Type::Pred) {
                    return Err(vec![mistake(
                        "a rank is an integer, a set or a predicate",
                        rest.span,
                    )]);
                }
                let is_repeated = ranks.iter().any(|own| own.label == label);
                ranks.push(clause(label, rank));
                is_repeated
            }
        };
        match is_repeated {
            true => Err(vec![mistake("the property has such a clause already", span)]),
            false => Ok(()),
        }
    }

    /// `a ∈ S ∧ b ∈ T`
    fn parameters(&mut self, formula: &Formula, all: &mut Vec<(Decl, Term)>) -> Parsed<()> {
        let wrong = |message: &str| {
            Err(vec![mistake(message, formula.span).with_help("write `any a ∈ AGENT`")])
        };
        match &formula.form {
            Form::App(Op::And, parts) => parts.iter().try_for_each(|own| self.parameters(own, all)),
            Form::App(Op::In, sides) if let Form::Name(name) = &sides[0].form => {
                let set = self.term(&sides[1])?;
                let Some(ty) = set.ty().member() else {
                    return wrong("expected a set after `∈`");
                };
                if self.machine.variables.iter().any(|own| set.mentions(&own.name)) {
                    return wrong("this set mentions a variable, which goes into `whenever`");
                }
                all.push((self.declare(name, sides[0].span, ty)?, set));
                Ok(())
            }
            _ => wrong("expected a new name and its set"),
        }
    }

    fn definition(&mut self, rest: &mut Rest) -> Parsed<()> {
        let help = "write `let name = expression`";
        rest.keyword("let", help)?;
        let name = rest.identifier(help)?;
        rest.symbol("=").then_some(()).ok_or_else(|| rest.expected("`=`", help))?;
        let value = self.term(&formula(rest)?)?;
        if *value.ty() == Type::Pred {
            return Err(vec![mistake("expected an expression", rest.span).with_help(help)]);
        }
        self.declare(&name.name, name.span, value.ty())?;
        self.definitions.push((name.name, value));
        Ok(())
    }

    fn demands(&mut self, rest: &mut Rest) -> Parsed<()> {
        let help = "write `weakly fair tick, send(a, r)`, or the same with `strongly`";
        let is_strong = !rest.eat("weakly") && rest.eat("strongly");
        rest.keyword("fair", help)?;
        for (name, each) in rest.list(|rest| rest.call("the name of an event"))? {
            let events = || self.machine.events.iter().filter(|own| !own.is_initialisation());
            let Some(event) = events().find(|own| own.name == name.name) else {
                let message =
                    format!("`{}` has no event called `{}`", self.machine.name, name.name);
                let known = events().map(|own| &own.name);
                return Err(vec![mistake(message, name.span).suggesting(&name.name, known)]);
            };
            let mut rest = event.parameters.clone();
            let parameter = |own: Ident| match rest.iter().position(|other| other.name == own.name)
            {
                Some(at) => Ok(rest.remove(at)),
                None => {
                    let message =
                        format!("`{}` has no further parameter called `{}`", event.name, own.name);
                    Err(vec![mistake(message, own.span)])
                }
            };
            let each = each.into_iter().flatten().map(parameter).collect::<Parsed<_>>()?;
            self.fairness.push(Demand { event: name.name, each, is_strong, span: name.span });
        }
        rest.end(help)
    }

    pub fn declare(&mut self, name: &Name, span: Span, ty: &Type) -> Parsed<Decl> {
        // The invariants of abstractions are hypotheses, with the variables that have gone since.
        let above = self.machine.abstractions().flat_map(|own| &own.variables);
        if self.names.iter().chain(above).any(|own| own.name == *name) || name.ends_with('\'') {
            return Err(vec![mistake(format!("`{name}` already has a meaning"), span)]);
        }
        self.names.push(Decl::new(name.clone(), ty.clone()));
        Ok(Decl::new(name.clone(), ty.clone()))
    }

    pub fn term(&self, formula: &Formula) -> Parsed<Term> {
        let term = infer::closed_in(formula, &self.names, &Language::of(&self.machine.contexts))?;
        let value =
            |name: &Name| Some(self.definitions.iter().find(|own| own.0 == *name)?.1.clone());
        let term = term.substitute(&value);
        match term.size() <= LARGEST {
            true => Ok(term),
            false => Err(vec![mistake(
                "this formula is too large with its definitions spelt out",
                formula.span,
            )]),
        }
    }

    pub fn predicate(&self, rest: &Rest) -> Parsed<Term> {
        let term = self.term(&formula(rest)?)?;
        if *term.ty() == Type::Pred {
            Ok(term)
        } else {
            Err(vec![mistake("expected a predicate", rest.span)])
        }
    }
}

fn formula(rest: &Rest) -> Parsed<Formula> {
    rest.formula(|parser| parser.whole_formula())
}
