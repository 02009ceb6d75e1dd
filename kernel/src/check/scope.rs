//! The identifiers of a component or an event: what each is, and what is known of its type.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::report::Report;
use crate::syntax::{Form, Formula, Ident};
use crate::theory::Operator;
use crate::{Decl, Diagnostic, Name, Span, Term, Type, infer};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Set,
    Constant,
    Variable,
    /// A variable of the abstraction that this machine does not keep.
    Dropped,
    /// A variable that an earlier refinement dropped. Its name stays taken, because the
    /// invariants that mention it are still hypotheses.
    Gone,
    Parameter,
    /// What a theory defines.
    Operator,
    /// A name with a faulty declaration. No use of it is reported.
    Faulty,
}

impl Role {
    pub fn noun(self) -> &'static str {
        match self {
            Role::Set => "carrier set",
            Role::Constant => "constant",
            Role::Variable | Role::Dropped | Role::Gone => "variable",
            Role::Parameter => "parameter",
            Role::Operator => "definition",
            Role::Faulty => "name",
        }
    }
}

#[derive(Clone)]
pub(super) enum Typing {
    Known(Type),
    /// A clause still to come must give the type.
    Pending,
    /// A clause that might have given the type is faulty. A later one may still do so.
    Excused,
    Operator(Arc<Operator>),
}

#[derive(Clone)]
pub(super) struct Symbol {
    pub role: Role,
    pub typing: Typing,
    /// The last component to declare it, and where.
    pub owner: Name,
    pub span: Span,
}

impl Symbol {
    pub fn ty(&self) -> Option<&Type> {
        match &self.typing {
            Typing::Known(ty) => Some(ty),
            Typing::Pending | Typing::Excused | Typing::Operator(_) => None,
        }
    }

    /// Such as "a constant of `c0`".
    pub fn description(&self) -> String {
        match self.role {
            Role::Parameter => "a parameter".into(),
            role => format!("a {} of `{}`", role.noun(), self.owner),
        }
    }

    fn spoil(&mut self) {
        (self.role, self.typing) = (Role::Faulty, Typing::Excused);
    }
}

pub(super) struct Scope<'outer> {
    component: Name,
    /// For an event, the scope of its machine.
    outer: Option<&'outer Scope<'outer>>,
    symbols: FxHashMap<Name, Symbol>,
    /// Its own names, since all were last excused.
    declared: Vec<Name>,
    /// Declarations or typing clauses may be missing because of an error that has been reported,
    /// so unknown and untyped names are not.
    pub incomplete: bool,
    pub has_theories: bool,
}

impl<'outer> Scope<'outer> {
    pub fn new(component: &Name, incomplete: bool) -> Scope<'outer> {
        let (symbols, declared) = Default::default();
        let component = component.clone();
        Scope { component, outer: None, symbols, declared, incomplete, has_theories: false }
    }

    pub fn inside(outer: &'outer Scope<'outer>) -> Scope<'outer> {
        let has_theories = outer.has_theories;
        Scope { outer: Some(outer), has_theories, ..Scope::new(&outer.component, outer.incomplete) }
    }

    pub fn operator(&self, name: &str) -> Option<Arc<Operator>> {
        match self.get(name).map(|symbol| &symbol.typing) {
            Some(Typing::Operator(operator)) => Some(operator.clone()),
            None if self.has_theories => Operator::builtin(name).cloned(),
            _ => None,
        }
    }

    /// Gives a name that has been declared as an operator its meaning.
    pub fn define(&mut self, operator: &Arc<Operator>) {
        if let Some(symbol) = self
            .symbols
            .get_mut(&operator.name)
            .filter(|own| own.span == operator.span && own.role == Role::Operator)
        {
            symbol.typing = Typing::Operator(operator.clone());
        }
    }

    /// Takes out a theory's type parameters, which mean nothing to those who use it.
    pub fn forget_sets(&mut self) {
        self.symbols.retain(|_, symbol| symbol.role != Role::Set);
    }

    pub fn get(&self, name: &str) -> Option<&Symbol> {
        self.symbols.get(name).or_else(|| self.outer?.get(name))
    }

    pub fn role(&self, name: &str) -> Option<Role> {
        self.get(name).map(|symbol| symbol.role)
    }

    pub fn size(&self) -> usize {
        self.symbols.len()
    }

    /// Reports a name that is not here, unless its declaration may have been lost.
    pub fn miss(&self, name: &str, span: Span, report: &mut Report) {
        if self.incomplete {
            return;
        }
        let symbols = self.symbols.iter().chain(self.outer.iter().flat_map(|outer| &outer.symbols));
        let names = symbols.filter(|(_, symbol)| symbol.role != Role::Gone).map(|(name, _)| name);
        let offered = report.suggests().then_some(names).into_iter().flatten();
        report.push(infer::undeclared(name, span, offered));
    }

    /// Brings in all the names of a component that is referred to at `span`. An abstraction's
    /// variables are dropped until they are declared again.
    pub fn import(&mut self, other: &Scope<'_>, span: Span, report: &mut Report) {
        self.incomplete |= other.incomplete;
        self.has_theories |= other.has_theories;
        let mut clashes = Vec::new();
        for (name, symbol) in &other.symbols {
            let role = match symbol.role {
                Role::Variable => Role::Dropped,
                Role::Dropped => Role::Gone,
                role => role,
            };
            let symbol = Symbol { role, ..symbol.clone() };
            let present = self.symbols.entry(name.clone()).or_insert_with(|| symbol.clone());
            if present.owner != symbol.owner {
                if present.role != Role::Faulty && role != Role::Faulty {
                    clashes.push(imported_twice(name, present, &symbol).at(span));
                }
                present.spoil();
            }
        }
        clashes.sort_by(|a, b| a.message.cmp(&b.message));
        clashes.into_iter().for_each(|clash| report.push(clash));
    }

    pub fn declare(&mut self, ident: &Ident, role: Role, report: &mut Report) {
        let Ident { name, span } = ident;
        report.refuse_long(ident);
        self.declared.push(name.clone());
        let typing = match role {
            Role::Set => Typing::Known(Decl::carrier(name.clone()).ty),
            _ if self.incomplete || role == Role::Operator => Typing::Excused,
            _ => Typing::Pending,
        };
        let mut symbol = Symbol { role, typing, owner: self.component.clone(), span: *span };
        match self.get(name) {
            None if name.ends_with('\'') => {
                report.error(
                    "E0310",
                    *span,
                    format!("`{name}` cannot be declared: it has a prime"),
                );
                symbol.spoil();
            }
            None => {}
            Some(old) if old.role == Role::Faulty => return report.fail(),
            Some(old) if old.role == Role::Dropped && role == Role::Variable => {
                symbol.typing = old.typing.clone();
            }
            Some(old) => {
                report.push(declared_again(ident, role, old));
                if old.role == role {
                    return;
                }
                symbol.spoil();
            }
        }
        self.symbols.insert(name.clone(), symbol);
    }

    /// Adds a parameter of the event that is extended, unless its name is taken.
    pub fn inherit(&mut self, parameter: &Decl, span: Span) {
        let (typing, owner) = (Typing::Known(parameter.ty.clone()), self.component.clone());
        let mut symbol = Symbol { role: Role::Parameter, typing, owner, span };
        if self.get(&parameter.name).is_some() {
            symbol.spoil();
        }
        self.symbols.insert(parameter.name.clone(), symbol);
    }

    /// Records the types that a formula has given to this scope's own names.
    pub fn learn(&mut self, formula: &Term) {
        for Decl { name, ty } in formula.free_names() {
            if let Some(symbol) = self.symbols.get_mut(&name)
                && symbol.ty().is_none()
                && !matches!(symbol.role, Role::Faulty | Role::Operator)
            {
                symbol.typing = Typing::Known(ty);
            }
        }
    }

    /// Stops asking for the types of the names that a faulty clause might have typed.
    pub fn excuse(&mut self, clause: &Formula) {
        match &clause.form {
            Form::Int(_) => {}
            Form::Name(name) => self.excuse_name(name.strip_suffix('\'').unwrap_or(name)),
            Form::App(_, parts) | Form::Bind(_, _, parts) => {
                parts.iter().for_each(|part| self.excuse(part));
            }
            Form::Typed(inner, ty) => [inner, ty].into_iter().for_each(|part| self.excuse(part)),
            Form::Broken | Form::Extended(..) => {
                std::mem::take(&mut self.declared).iter().for_each(|name| self.excuse_name(name));
            }
        }
    }

    fn excuse_name(&mut self, name: &str) {
        if let Some(symbol @ Symbol { typing: Typing::Pending, .. }) = self.symbols.get_mut(name) {
            symbol.typing = Typing::Excused;
        }
    }

    /// The declared names with their types, once all the clauses that may type them are checked.
    pub fn settle(&mut self, idents: &[Ident], report: &mut Report) -> Vec<Decl> {
        let mut decls = Vec::new();
        for ident in idents {
            match self.symbols.get_mut(&ident.name) {
                Some(Symbol { typing: Typing::Known(ty), span, .. }) if *span == ident.span => {
                    decls.push(Decl::new(ident.name.clone(), ty.clone()));
                }
                Some(symbol @ Symbol { typing: Typing::Pending, .. }) => {
                    report.push(untyped(ident, symbol.role));
                    symbol.typing = Typing::Excused;
                }
                _ => report.fail(),
            }
        }
        decls
    }
}

fn imported_twice(name: &Name, first: &Symbol, second: &Symbol) -> Diagnostic {
    let message = format!("`{name}` is both {} and {}", first.description(), second.description());
    Diagnostic::error("E0306", message)
        .with_related(first.span, "declared here")
        .with_related(second.span, "and here")
}

fn declared_again(Ident { name, span }: &Ident, role: Role, old: &Symbol) -> Diagnostic {
    let error = if old.role == Role::Gone && role == Role::Variable {
        let message = format!("`{name}` disappeared after `{}` and cannot come back", old.owner);
        Diagnostic::error("E0307", message)
            .with_help("keep it in every machine in between, or choose another name")
    } else {
        Diagnostic::error("E0306", format!("`{name}` is already {}", old.description()))
    };
    error.at(*span).with_related(old.span, "declared here")
}

fn untyped(Ident { name, span }: &Ident, role: Role) -> Diagnostic {
    let clause = match role {
        Role::Constant => "an axiom",
        Role::Parameter => "a guard",
        _ => "an invariant",
    };
    Diagnostic::error("E0308", format!("the {} `{name}` has no type", role.noun()))
        .at(*span)
        .with_help(format!("add {clause} such as `{name} ∈ …`"))
}
