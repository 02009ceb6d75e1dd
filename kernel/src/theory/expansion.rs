//! Theories as the contexts that an instance of a model has to satisfy.

use std::sync::Arc;

use super::{Language, Meaning, Symbol};
use crate::eval::unsettled;
use crate::model::{Clause, Context};
use crate::{Decl, Hypothesis, Term};

/// The same `contexts`, where each theory has the sets, constants and axioms that they and the
/// `formulas` need of it, but for all that the evaluator computes.
pub fn expanded<'a>(
    contexts: &'a [Arc<Context>],
    formulas: impl IntoIterator<Item = &'a Term>,
) -> Vec<Arc<Context>> {
    let language = Language::of(contexts);
    if language.is_empty() {
        return contexts.to_vec();
    }
    let operators = || contexts.iter().flat_map(|own| &own.theory).flat_map(|own| &own.operators);
    // An enumeration costs nothing, and a formula that is typed later may name it.
    let enumerated = operators().filter(|own| {
        matches!(own.meaning, Meaning::Constructor(_)) && !own.body.ty().is_datatype()
    });
    let axioms = contexts.iter().flat_map(|context| context.formulas());
    let mut terms: Vec<&Term> =
        axioms.chain(formulas).chain(enumerated.map(|own| &own.body)).collect();
    let facts = language.facts(terms.iter().copied());
    let hypotheses: Vec<Hypothesis> = facts.iter().map(|fact| fact.hypothesis()).collect();
    let open = unsettled(&Vec::from_iter(&hypotheses));
    terms.extend(facts.iter().map(|fact| &fact.predicate));
    let mut names: Vec<Decl> = Vec::new();
    for term in terms {
        let constants = term.free_names().into_iter().filter(|own| !Symbol::is_computed(&own.name));
        term.walk(&mut |part| {
            part.ty().each_carrier(&mut |name| names.push(Decl::carrier(name.clone())))
        });
        names.extend(constants);
        names.sort();
        names.dedup();
    }
    let expand = |context: &Arc<Context>| {
        let Some(theory) = &context.theory else { return context.clone() };
        let own = |name: &str| {
            names
                .iter()
                .filter(|decl| *super::shown(&decl.name) == *name)
                .cloned()
                .collect::<Vec<_>>()
        };
        let (sets, constants) = theory
            .operators
            .iter()
            .flat_map(|operator| own(&operator.name))
            .partition(Decl::is_carrier);
        let axioms = (facts.iter().zip(&hypotheses))
            .filter(|(fact, hypothesis)| fact.theory == theory.name && open.contains(hypothesis))
            .map(|(fact, _)| Clause {
                label: fact.label.clone(),
                span: fact.span,
                theorem: false,
                formula: fact.predicate.clone(),
            });
        let (name, ancestors, theory) =
            (context.name.clone(), context.ancestors.clone(), context.theory.clone());
        Arc::new(Context {
            name,
            span: context.span,
            ancestors,
            sets,
            constants,
            axioms: axioms.collect(),
            theory,
        })
    };
    contexts.iter().map(expand).collect()
}
