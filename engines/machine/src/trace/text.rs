//! From text back to values, and to the instance that a trace belongs to.

use ebrust_kernel::eval;
use ebrust_kernel::syntax::{Form, Formula};
use ebrust_kernel::theory::Language;
use ebrust_kernel::value::Value;
use ebrust_kernel::{Decl, Diagnostic, Op, Term, Type, infer};

use super::Saved;
use crate::instance::Theory;
use crate::{Choices, Instance, System};

impl Saved {
    /// The trace's sizes and constants, for a machine that may have been edited. Values are found
    /// for its new constants, and those that it has lost are passed over.
    ///
    /// # Errors
    /// A sentence that says why the axioms or the types no longer allow the values.
    pub fn instance(&self, system: System, bound: Option<Term>) -> Result<Instance, String> {
        self.instance_with(system, Choices { bound, ..Choices::default() })
    }

    /// As [`Saved::instance`], with all that `choices` ask but their sizes and constants.
    #[doc(hidden)]
    pub fn instance_with(&self, system: System, choices: Choices) -> Result<Instance, String> {
        let theory = Theory::of(&system);
        let mut choices = Choices { sizes: Vec::new(), constants: Vec::new(), ..choices };
        // A set without a size must still have the elements that the steps name.
        if system
            .machine
            .contexts
            .iter()
            .flat_map(|own| &own.sets)
            .any(|set| !self.sizes.contains_key(&*set.name))
        {
            let values = self
                .trace
                .iter()
                .flat_map(|step| step.parameters.values().chain(step.state.values()));
            let named = theory.scope(&Vec::from_iter(values.map(String::as_str)).join(" "));
            choices.wanted.extend(named.into_iter().skip(theory.scope("").len()));
        }
        for decl in theory.scope("") {
            if let Some(Some(size)) = self.sizes.get(&*decl.name).filter(|_| decl.is_carrier()) {
                choices.sizes.push((decl.name, *size));
            } else if self.is_of_prob && theory.defines(&decl) {
                continue;
            } else if let Some(text) = self.constants.get(&*decl.name) {
                let term = formula(text, &theory.scope(text), &theory.language, Some(&decl.ty))
                    .map_err(|errors| {
                        format!(
                            "the trace's value of `{}` does not fit: {}",
                            decl.name,
                            first(errors)
                        )
                    });
                choices.constants.push((decl.name, term?));
            }
        }
        // That one lambda equals another is seldom decided, so the axioms get to define them.
        let mut plain = choices.clone();
        plain.constants.retain(|(_, value)| !value.any(&mut |part| part.binder().is_some()));
        let simpler = plain.constants.len() < choices.constants.len();
        let defined = simpler.then(|| Instance::new(system.clone(), &plain).ok()).flatten();
        match defined.filter(|instance| self.is_of(instance)) {
            Some(instance) => Ok(instance),
            None => Instance::new(system, &choices).map_err(|unsettled| {
                format!("the model does not allow the trace's instance: {}", unsettled.message)
            }),
        }
    }

    /// The constants of ProB's trace that the model defines otherwise.
    #[doc(hidden)]
    pub fn overruled<'a>(&self, instance: &'a Instance) -> Vec<&'a Decl> {
        let differs = |decl: &&Decl| {
            let own = self
                .constants
                .get(&*decl.name)
                .and_then(|text| value(instance, text, &decl.ty).ok());
            own.is_some_and(|own| own.is_canonical() && instance.env.get(&decl.name) != Some(&own))
        };
        instance.constants.iter().filter(|_| self.is_of_prob).filter(differs).collect()
    }

    #[doc(hidden)]
    pub fn is_of(&self, instance: &Instance) -> bool {
        let own = Saved::new(instance, &[], None);
        own.sizes == self.sizes && own.constants == self.constants
    }
}

/// Reads a formula, or an expression of a known type, in which `∅` then needs no annotation.
pub fn formula(
    text: &str,
    scope: &[Decl],
    language: &Language,
    ty: Option<&Type>,
) -> Result<Term, Vec<Diagnostic>> {
    let parsed = ebrust_notation::parse_formula_in(text, 0, scope)?;
    let Some(ty) = ty else { return infer::closed_in(&parsed, scope, language) };
    let (hole, span) = (Decl::new("the value", ty.clone()), parsed.span);
    let left = Formula { form: Form::Name(hole.name.clone()), span };
    let equation = Formula { form: Form::App(Op::Eq, vec![left, parsed]), span };
    Ok(infer::closed_in(&equation, &[scope, &[hole]].concat(), language)?.children()[1].clone())
}

/// Reads what [`Instance::show`] wrote.
pub fn value(instance: &Instance, text: &str, ty: &Type) -> Result<Value, String> {
    let (mut scope, mut env) = (instance.constants.clone(), instance.env.clone());
    let mut words: Vec<&str> = text.split(|c| !ebrust_notation::continues_word(c)).collect();
    words.sort_unstable();
    words.dedup();
    for word in words.into_iter().filter(|w| instance.constants.iter().all(|c| *c.name != **w)) {
        // Of a very large set, only the first elements have names in the instance.
        let element = instance.env.get(word).cloned().or_else(|| numbered(instance, word));
        if let Some(Value::Element(element)) = element {
            scope.push(Decl::new(word, Type::Given(element.carrier.clone())));
            if env.get(word).is_none() {
                env.set(word, Value::Element(element));
            }
        }
    }
    let term = formula(text, &scope, &env.language(), Some(ty)).map_err(first)?;
    eval::value(&term, &env).map_err(|stuck| stuck.to_string())
}

fn numbered(instance: &Instance, word: &str) -> Option<Value> {
    instance.constants.iter().filter(|decl| decl.is_carrier()).find_map(|set| {
        let index = word.strip_prefix(&*set.name)?.parse::<usize>().ok()?.checked_sub(1)?;
        let within = super::size(instance, set).is_none_or(|size| index < size);
        within.then(|| Value::element(set.name.clone(), index))
    })
}

fn first(errors: Vec<Diagnostic>) -> String {
    errors.into_iter().next().map(|error| error.message).unwrap_or_default()
}
