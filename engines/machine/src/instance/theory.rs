//! The carrier sets, constants and axioms of some contexts.

use std::sync::Arc;

use ebrust_kernel::eval::Env;
use ebrust_kernel::model::Context;
use ebrust_kernel::theory::{Language, expanded};
use ebrust_kernel::value::{Element, Value};
use ebrust_kernel::{Deadline, Decl, Name, Op, Term, Type};
use rustc_hash::FxHashSet;

use super::elements::Spelling;
use super::search::Search;
use super::{Assumption, Cause, Choices, Unsettled};
use crate::System;
use crate::solve::{Fact, Least};
use crate::system::Source;

/// Names, and what is asked of their values.
#[derive(Clone, Debug)]
pub struct Theory {
    pub(super) decls: Vec<Decl>,
    /// Each conjunct of each axiom.
    pub(super) axioms: Vec<(Term, Source)>,
    /// The constants that must have a value, if not all.
    pub(super) needed: Option<FxHashSet<Name>>,
    pub(super) spelling: Spelling,
    /// The operators that formulas may use.
    #[doc(hidden)]
    pub language: Language,
}

/// Values for a [`Theory`]. The fields are as in an [`Instance`](super::Instance).
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Valuation {
    pub env: Env,
    pub assumed: Vec<Assumption>,
    pub constants: Vec<Decl>,
    pub elements: Vec<Decl>,
}

/// Who asks for a fact.
#[derive(Clone, Debug)]
pub(super) enum Origin {
    Size(Name),
    Constant(Name),
    Axiom(Source),
}

impl Theory {
    /// Each context comes after those that it extends.
    #[doc(hidden)] // For the CLI.
    pub fn new(contexts: &[Arc<Context>]) -> Theory {
        Theory::beside(&expanded(contexts, []), Vec::new())
    }

    /// The theory of the contexts that a machine sees.
    pub fn of(system: &System) -> Theory {
        let machine = &*system.machine;
        let (mut taken, mut needed) = (Vec::new(), FxHashSet::default());
        for machine in machine.abstractions().chain([machine]) {
            let parameters = machine.events.iter().flat_map(|event| &event.parameters);
            taken.extend(parameters.chain(&machine.variables).map(|decl| decl.name.clone()));
        }
        for term in system.formulas() {
            term.walk(&mut |part| needed.extend(part.as_free().cloned()));
        }
        Theory { needed: Some(needed), ..Theory::beside(&machine.expanded_contexts(), taken) }
    }

    fn beside(contexts: &[Arc<Context>], mut taken: Vec<Name>) -> Theory {
        let (mut decls, mut axioms) = (Vec::new(), Vec::new());
        for context in contexts {
            decls.extend(context.sets.iter().chain(&context.constants).cloned());
            for axiom in context.axioms.iter().filter(|axiom| !axiom.theorem) {
                let source = Source::in_context(context, axiom);
                axioms.extend(axiom.formula.conjuncts().into_iter().map(|p| (p, source.clone())));
            }
        }
        taken.extend(decls.iter().map(|decl| decl.name.clone()));
        let carriers = decls.iter().filter(|decl| decl.is_carrier()).map(|decl| &decl.name);
        let (spelling, language) = (Spelling::new(carriers, &taken), Language::of(contexts));
        Theory { spelling, decls, axioms, needed: None, language }
    }

    /// The names for reading `text` before there is an instance: the carrier sets, the constants,
    /// and the elements, such as `AGENT1`, that it mentions.
    pub fn scope(&self, text: &str) -> Vec<Decl> {
        [self.decls.clone(), self.spelling.in_text(text)].concat()
    }

    /// Whether an axiom says `name = E`.
    pub(crate) fn defines(&self, name: &Decl) -> bool {
        self.axioms.iter().any(|(axiom, _)| axiom.is(Op::Eq) && axiom.children()[0] == name.into())
    }

    /// Shows values as formulas that [`Choices`] can hold, which name no constant.
    pub(crate) fn numbering(&self, values: &Env) -> Env {
        self.spelling.numbering(values)
    }

    /// Finds values that satisfy the axioms and the choices.
    #[doc(hidden)] // For the CLI.
    pub fn solve(&self, choices: &Choices) -> Result<Valuation, Box<Unsettled>> {
        let search = self.search(choices)?;
        let enumerating = super::derive::enumerating(&search.facts);
        let found = search.run();
        // What the clock has left undecided or unfound says nothing of the axioms.
        let is_settled = match &found {
            Ok((_, assumed)) => assumed.is_empty(),
            Err(unsettled) => matches!(unsettled.cause, Cause::Contradiction | Cause::IllDefined),
        };
        if let Some(reason) = choices.deadline.passed().filter(|_| !is_settled) {
            let message = format!("{reason} before an instance of the axioms was found");
            return Err(Unsettled::new(Cause::NotFound, message));
        }
        let (mut env, assumed) = found?;
        env.set_deadline(Deadline::default());
        let elements = self.spelling.name_all(&enumerating, &mut env);
        let constants = self.decls.iter().filter(|decl| env.get(&decl.name).is_some());
        Ok(Valuation { constants: constants.cloned().collect(), env, assumed, elements })
    }

    /// A search that knows what the choices and the axioms ask.
    pub(super) fn search(&self, choices: &Choices) -> Result<Search<'_>, Box<Unsettled>> {
        let mut search = Search::new(self, choices);
        self.fix_sizes(choices, &mut search)?;
        self.fix_constants(choices, &mut search)?;
        let axioms: Vec<Term> = self.axioms.iter().map(|(axiom, _)| axiom.clone()).collect();
        let found = (0..axioms.len()).filter_map(|at| Least::find(&axioms, at));
        let mut definitions: Vec<(Least, Vec<usize>)> = found.collect();
        definitions.dedup_by(|a, b| a.0.name == b.0.name);
        // The axioms of a least set are one fact, in the place of the one that makes it least.
        for (at, (axiom, source)) in self.axioms.iter().enumerate() {
            match definitions.iter().find(|(_, implied)| implied.contains(&at)) {
                None => search.require(axiom.clone(), Origin::Axiom(source.clone())),
                Some((least, implied)) if implied[0] == at => {
                    let all = (0..axioms.len())
                        .filter(|own| implied.contains(own))
                        .map(|own| axioms[own].clone());
                    search
                        .facts
                        .push(Fact { least: Some(least.clone()), ..Fact::new(Term::and(all)) });
                    search.origins.push(Origin::Axiom(source.clone()));
                }
                Some(_) => {}
            }
        }
        Ok(search)
    }

    pub(super) fn fix_sizes(
        &self,
        choices: &Choices,
        search: &mut Search,
    ) -> Result<(), Box<Unsettled>> {
        for (name, size) in &choices.sizes {
            let Some(set) = self.decls.iter().find(|d| d.is_carrier() && d.name == *name) else {
                return Err(refusal(name, format!("the model has no carrier set called `{name}`")));
            };
            if search.env.get(name).is_some() {
                return Err(refusal(name, format!("`{name}` is given a size twice")));
            }
            if *size == 0 {
                return Err(refusal(name, format!("the carrier set `{name}` cannot be empty")));
            }
            search.env.set_carrier(name.clone(), *size);
            let set = Term::from(set);
            let counted = Term::binary(Op::Eq, &Term::unary(Op::Card, &set), &Term::int(*size));
            let predicate = Term::and([Term::unary(Op::Finite, &set), counted]);
            search.require(predicate, Origin::Size(name.clone()));
        }
        Ok(())
    }

    fn fix_constants(&self, choices: &Choices, search: &mut Search) -> Result<(), Box<Unsettled>> {
        for (name, value) in &choices.constants {
            let Some(constant) = self.decls.iter().find(|decl| decl.name == *name) else {
                return Err(refusal(name, format!("the model has no constant called `{name}`")));
            };
            if constant.ty != *value.ty() {
                let (own, other) = (&constant.ty, value.ty());
                return Err(refusal(name, format!("`{name}` has the type {own}, not {other}")));
            }
            for used in value.free_names().iter().filter(|used| !self.decls.contains(used)) {
                let Some(element) = self.spelling.element(&used.name) else {
                    return Err(refusal(name, format!("the model has no `{}`", used.name)));
                };
                search.mention(used, element, name);
            }
            let equation = Term::binary(Op::Eq, &constant.into(), value);
            search.require(equation, Origin::Constant(name.clone()));
        }
        for used in choices.mentioned().into_iter().chain(choices.wanted.clone()) {
            if let Some(element) = self.spelling.element(&used.name) {
                search.mention(&used, element, &used.name);
            }
            search.wanted.push(used.name);
        }
        Ok(())
    }

    pub(super) fn mention_elements(&self, names: Vec<Decl>, choice: &Name, search: &mut Search) {
        for used in names {
            if let Some(element) = self.spelling.element(&used.name) {
                search.mention(&used, element, choice);
            }
        }
    }
}

impl Search<'_> {
    fn require(&mut self, predicate: Term, origin: Origin) {
        let mut fact = Fact::new(predicate);
        // The numbering of a datatype's values depends on the carrier sets of its fields.
        if !self.theory.language.is_empty()
            && fact.term.any(&mut |own| own.ty().any_basic(&mut Type::is_datatype))
        {
            let is_defined = |own: &&Decl| {
                own.is_carrier() && self.theory.language.operator(&own.name).is_some()
            };
            let more =
                self.theory.decls.iter().filter(is_defined).filter(|own| !fact.reads.contains(own));
            fact.reads.extend(Vec::from_iter(more.cloned()));
        }
        self.facts.push(fact);
        self.origins.push(origin);
    }

    /// Gives an element's name its value, and asks that the carrier set have that element.
    fn mention(&mut self, decl: &Decl, element: Element, choice: &Name) {
        let member = Term::binary(Op::In, &decl.into(), &Term::all_of(&decl.ty));
        self.env.set(decl.name.clone(), Value::Element(element.clone()));
        self.mentioned.push((decl.clone(), element, choice.clone()));
        self.require(member, Origin::Constant(choice.clone()));
    }
}

pub(super) fn refusal(choice: &Name, message: String) -> Box<Unsettled> {
    let mut unsettled = Unsettled::new(Cause::BadChoice, message);
    unsettled.choice = Some(choice.clone());
    unsettled
}
