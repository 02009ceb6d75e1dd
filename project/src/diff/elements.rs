//! A project as a flat list of components, events, declarations and clauses.

use std::collections::BTreeSet;

use ebrust_kernel::model::{Action, Assignment, Clause, Context, Event, Machine, Project};
use ebrust_kernel::theory::{Role, Theory};
use ebrust_kernel::{Decl, Name, Op, Span, Term, Type};

use super::flat;

/// What makes an element of one version the counterpart of an element of the other.
#[derive(Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Key {
    pub component: Name,
    pub event: Option<Name>,
    /// `guard`, `invariant`, `variable`, `event`, `machine` and so on.
    pub kind: &'static str,
    pub label: Name,
}

/// A component, an event, a declaration or a clause.
#[derive(Clone)]
pub struct Element {
    pub key: Key,
    pub span: Span,
    pub(super) meaning: Meaning,
}

/// All that is compared. Layout, comments, spelling and the names of bound variables are not here.
#[derive(Clone, PartialEq, Eq)]
pub enum Meaning {
    Heading(String),
    Declaration(Type),
    /// An operator's signature, and what is said of its values.
    Definition {
        text: String,
        formula: Term,
    },
    Predicate {
        theorem: bool,
        formula: Term,
    },
    /// Variants are compared in order, so their rank counts.
    Variant {
        rank: usize,
        formula: Term,
    },
    Action(Assignment),
}

impl Key {
    /// Whether it is that of a whole context, machine or theory.
    pub fn is_component(&self) -> bool {
        matches!(self.kind, "context" | "machine" | "theory")
    }
}

impl Element {
    /// What it says, in canonical form.
    pub fn text(&self) -> String {
        match &self.meaning {
            Meaning::Heading(text) => text.clone(),
            Meaning::Declaration(ty) => format!("{} ⦂ {ty}", self.key.label),
            Meaning::Definition { text, formula } if formula.is(Op::Truth) => text.clone(),
            Meaning::Definition { text, formula } => format!("{text}: {formula}"),
            Meaning::Predicate { theorem: true, formula } => format!("theorem {formula}"),
            Meaning::Predicate { formula, .. } => formula.to_string(),
            Meaning::Variant { rank: 0, formula } => formula.to_string(),
            Meaning::Variant { rank, formula } => format!("{formula} (variant {})", rank + 1),
            Meaning::Action(assignment) => written(assignment),
        }
    }

    pub(super) fn is_relabelled_as(&self, other: &Element) -> bool {
        // The label of a witness says what it is for.
        let (own, theirs) = (&self.key, &other.key);
        matches!(own.kind, "axiom" | "invariant" | "variant" | "guard" | "action")
            && self.meaning == other.meaning
            && (own.kind, &own.component, &own.event)
                == (theirs.kind, &theirs.component, &theirs.event)
    }
}

fn written(assignment: &Assignment) -> String {
    let targets: Vec<&str> = assignment.targets().iter().map(|target| &*target.name).collect();
    let targets = targets.join(", ");
    match assignment {
        Assignment::Equal(_, values) => {
            let values: Vec<String> = values.iter().map(Term::to_string).collect();
            format!("{targets} ≔ {}", values.join(", "))
        }
        Assignment::Member(_, set) => format!("{targets} :∈ {set}"),
        Assignment::SuchThat(_, predicate) => format!("{targets} :∣ {predicate}"),
    }
}

pub fn elements(project: &Project) -> Vec<Element> {
    let contexts = project.contexts.iter().flat_map(|context| of_context(context));
    contexts.chain(project.machines.iter().flat_map(|machine| of_machine(machine))).collect()
}

fn of_context(context: &Context) -> Vec<Element> {
    let mut list = List::new(&context.name, None, context.span);
    let kind = if context.theory.is_some() { "theory" } else { "context" };
    list.heading(kind, "", [("extends", context.ancestors.iter().map(|c| &c.name).collect())]);
    context.theory.iter().for_each(|theory| list.theory(theory));
    list.declarations("set", &context.sets);
    list.declarations("constant", &context.constants);
    list.predicates("axiom", &context.axioms);
    list.elements
}

fn of_machine(machine: &Machine) -> Vec<Element> {
    let mut list = List::new(&machine.name, None, machine.span);
    let refines = machine.abstraction.iter().map(|machine| &machine.name).collect();
    let sees = machine.contexts.iter().map(|context| &context.name).collect();
    list.heading("machine", "", [("refines", refines), ("sees", sees)]);
    list.declarations("variable", &machine.variables);
    list.predicates("invariant", &machine.invariants);
    for (rank, Clause { label, span, formula, .. }) in machine.variants.iter().enumerate() {
        list.add("variant", label, *span, Meaning::Variant { rank, formula: flat::term(formula) });
    }
    list.elements.extend(machine.events.iter().flat_map(|event| of_event(machine, event)));
    list.elements
}

fn of_event(machine: &Machine, event: &Event) -> Vec<Element> {
    let mut list = List::new(&machine.name, Some(&event.name), event.span);
    let convergence = event.convergence.prefix();
    list.heading("event", convergence, [("refines", event.refines.iter().collect())]);
    list.declarations("parameter", &event.parameters);
    list.predicates("guard", &event.guards);
    list.predicates("witness", &event.witnesses);
    for Action { label, span, assignment, .. } in &event.actions {
        list.add("action", label, *span, Meaning::Action(flat::assignment(assignment)));
    }
    list.elements
}

/// The elements of one component or event.
struct List<'a> {
    component: &'a Name,
    event: Option<&'a Name>,
    span: Span,
    elements: Vec<Element>,
}

impl<'a> List<'a> {
    fn new(component: &'a Name, event: Option<&'a Name>, span: Span) -> List<'a> {
        List { component, event, span, elements: Vec::new() }
    }

    fn add(&mut self, kind: &'static str, label: &Name, span: Span, meaning: Meaning) {
        let (component, event) = (self.component.clone(), self.event.cloned());
        let key = Key { component, event, kind, label: label.clone() };
        self.elements.push(Element { key, span, meaning });
    }

    fn heading<const N: usize>(
        &mut self,
        kind: &'static str,
        prefix: &str,
        links: [(&str, BTreeSet<&Name>); N],
    ) {
        let name = self.event.unwrap_or(self.component);
        let mut text = format!("{prefix}{kind} {name}");
        for (keyword, names) in links.iter().filter(|(_, names)| !names.is_empty()) {
            let names: Vec<&str> = names.iter().map(|name| &***name).collect();
            text += &format!(" {keyword} {}", names.join(" "));
        }
        self.add(kind, name, self.span, Meaning::Heading(text));
    }

    /// What has several facts, as a recursive operator has, is their conjunction.
    fn theory(&mut self, theory: &Theory) {
        for operator in &theory.operators {
            let facts = theory
                .facts
                .iter()
                .filter(|own| own.role == Role::Definition && own.label == operator.name);
            let formula = flat::term(&Term::and(
                operator.summary().into_iter().chain(facts.map(|own| own.predicate.clone())),
            ));
            let meaning = Meaning::Definition { formula, text: operator.signature() };
            self.add("definition", &operator.name, operator.span, meaning);
        }
        let claimed =
            Vec::from_iter(theory.facts.iter().filter(|own| own.role != Role::Definition));
        for facts in claimed.chunk_by(|a, b| a.label == b.label) {
            let formula = flat::term(&Term::and(facts.iter().map(|own| own.predicate.clone())));
            let meaning = Meaning::Predicate { theorem: facts[0].role == Role::Theorem, formula };
            self.add("axiom", &facts[0].label, facts[0].span, meaning);
        }
    }

    fn declarations(&mut self, kind: &'static str, declarations: &[Decl]) {
        for Decl { name, ty } in declarations {
            self.add(kind, name, self.span, Meaning::Declaration(ty.clone()));
        }
    }

    fn predicates(&mut self, kind: &'static str, clauses: &[Clause]) {
        for Clause { label, span, theorem, formula, .. } in clauses {
            let meaning = Meaning::Predicate { theorem: *theorem, formula: flat::term(formula) };
            self.add(kind, label, *span, meaning);
        }
    }
}
