//! The walk over a formula that applies each construct's typing rule.

use rustc_hash::FxHashMap;

use super::draft::{Draft, Step, too_large};
use super::unify::{Failure, Table, Ty};
use super::{Expected, Meaning, Operators};
use crate::syntax::{BoundName, Form, Formula};
use crate::{Binder, Decl, Diagnostic, Name, Op, Span, Type};

pub(super) fn constrain<'f>(
    formula: &'f Formula,
    expected: Expected<'_>,
    operators: Option<Operators<'_>>,
    lookup: &mut dyn FnMut(&Name, Span) -> Meaning,
) -> Result<Draft<'f>, Vec<Diagnostic>> {
    let mut walk = Walk {
        draft: Draft::new(),
        operators,
        lookup,
        free: FxHashMap::default(),
        excused: Vec::new(),
        bound: Vec::new(),
        errors: Vec::new(),
        broken: false,
    };
    walk.draft.excused = matches!(expected, Expected::Excused);
    let expected = match expected {
        Expected::Anything => None,
        Expected::Expression | Expected::Excused => Some(walk.draft.table.unknown()),
        Expected::Type(ty) => Some(walk.draft.table.known(ty)),
    };
    let found = walk.infer(formula);
    if let Some(expected) = expected {
        walk.agree(expected, found, formula.span);
    }
    if walk.broken || !walk.errors.is_empty() { Err(walk.errors) } else { Ok(walk.draft) }
}

pub(super) struct Walk<'f, 'l> {
    pub draft: Draft<'f>,
    pub operators: Option<Operators<'l>>,
    lookup: &'l mut dyn FnMut(&Name, Span) -> Meaning,
    /// Each free identifier met so far, and whether it can be a carrier set.
    free: FxHashMap<&'f Name, (Ty, bool)>,
    /// Those of them that are [excused](Meaning::Excused).
    pub excused: Vec<&'f Name>,
    /// The bound variables in scope, innermost last.
    pub bound: Vec<(&'f Name, Ty)>,
    pub errors: Vec<Diagnostic>,
    pub broken: bool,
}

impl<'f> Walk<'f, '_> {
    /// The type of a formula, or none if an error in it has been reported.
    pub fn infer(&mut self, formula: &'f Formula) -> Option<Ty> {
        match &formula.form {
            _ if let Some((operator, arguments)) = self.operator(formula) => {
                self.used(operator, arguments, formula)
            }
            Form::App(Op::Apply, parts) if self.is_no_function(parts) => self.no_operator(parts),
            Form::Extended(inner, _) if self.operators.is_some() => self.infer(inner),
            Form::Extended(_, errors) => {
                self.errors.extend_from_slice(errors);
                None
            }
            Form::Int(value) => {
                self.draft.steps.push(Step::Int(value));
                Some(self.draft.table.known(&Type::Int))
            }
            Form::Name(name) => Some(self.name(name, formula.span)),
            Form::App(op, operands) => self.application(*op, operands, formula.span),
            Form::Bind(binder, names, bodies) => self.binding(*binder, names, bodies, formula.span),
            Form::Typed(inner, ty) => {
                let (found, written) = (self.infer(inner), self.written_type(ty)?);
                self.agree(written, found, inner.span);
                Some(written)
            }
            Form::Broken => {
                self.broken = true;
                None
            }
        }
    }

    fn name(&mut self, name: &'f Name, span: Span) -> Ty {
        let (step, ty) = match self.bound.iter().rev().enumerate().find(|(_, b)| b.0 == name) {
            Some((index, &(_, ty))) => (Step::Bound(index, ty), ty),
            None => {
                let (ty, _) = self.free_name(name, span);
                (Step::Free(name, ty), ty)
            }
        };
        self.draft.steps.push(step);
        ty
    }

    pub fn free_name(&mut self, name: &'f Name, span: Span) -> (Ty, bool) {
        if let Some(&entry) = self.free.get(name) {
            return entry;
        }
        let entry = match (self.lookup)(name, span) {
            Meaning::Typed(ty) => {
                (self.draft.table.known(&ty), Decl::new(name.clone(), ty).is_carrier())
            }
            meaning => {
                self.draft.excused |= matches!(meaning, Meaning::Excused);
                self.excused.extend(matches!(meaning, Meaning::Excused).then_some(name));
                (self.draft.unknown_name(name, span), !matches!(meaning, Meaning::Untyped))
            }
        };
        self.free.insert(name, entry);
        entry
    }

    fn application(&mut self, op: Op, operands: &'f [Formula], span: Span) -> Option<Ty> {
        let signature = op.signature();
        if !signature.accepts(operands.len()) {
            return self.malformed(op.unicode(), span);
        }
        let (mut holes, mut fits) = (Default::default(), true);
        for (index, operand) in operands.iter().enumerate() {
            let found = self.infer(operand);
            let expected = self.draft.table.shaped(signature.operand(index), &mut holes);
            if !self.agree(expected, found, operand.span) {
                fits = false;
                if op == Op::TotalFun && found.is_some() {
                    self.advise("`→` makes a set of functions; a pair is written `a ↦ b`");
                }
            }
        }
        let ty = self.draft.table.shaped(signature.result, &mut holes);
        self.draft.steps.push(Step::App(op, operands.len(), ty, span));
        fits.then_some(ty)
    }

    fn binding(
        &mut self,
        binder: Binder,
        names: &'f [BoundName],
        bodies: &'f [Formula],
        span: Span,
    ) -> Option<Ty> {
        // `{E ∣ P}` binds the identifiers of `E`, and its operators are none.
        let is_implicit = matches!(bodies, [p, e] if e.span.end <= p.span.start);
        let is_variable = |own: &&BoundName| {
            !is_implicit || self.operators.is_none_or(|find| find(&own.ident.name).is_none())
        };
        let names: Vec<&BoundName> = names.iter().filter(is_variable).collect();
        if names.is_empty() || bodies.len() != if binder.is_quantifier() { 1 } else { 2 } {
            return self.malformed("this binder", span);
        }
        let outer = self.bound.len();
        let variables = self.variables(names);
        self.bound.extend(&variables);
        let predicate = self.infer(&bodies[0]);
        self.agree(Table::PRED, predicate, bodies[0].span);
        let ty = bodies.get(1).map_or(Some(Table::PRED), |body| self.collection(binder, body));
        self.bound.truncate(outer);
        self.draft.steps.push(Step::Bind(binder, variables, ty?, span));
        ty
    }

    fn variables(&mut self, names: Vec<&'f BoundName>) -> Vec<(&'f Name, Ty)> {
        let mut variables: Vec<(&Name, Ty)> = Vec::new();
        for BoundName { ident, ty } in names {
            let written = ty.as_ref().and_then(|ty| self.written_type(ty));
            let ty = written.unwrap_or_else(|| self.draft.unknown_name(&ident.name, ident.span));
            variables.push((&ident.name, ty));
        }
        variables
    }

    /// The type of the set that a binder makes from the values of `body`.
    fn collection(&mut self, binder: Binder, body: &'f Formula) -> Option<Ty> {
        let found = self.infer(body);
        let member = self.draft.table.unknown();
        let set = self.draft.table.set(member);
        let expected = if binder == Binder::Comprehension { member } else { set };
        self.agree(expected, found, body.span).then_some(set)
    }

    /// The type that is spelt after `⦂`.
    pub fn written_type(&mut self, formula: &'f Formula) -> Option<Ty> {
        match &formula.form {
            _ if let Some((operator, arguments)) = self.operator(formula) => {
                self.named_type(&operator, arguments, formula.span)
            }
            Form::App(Op::Apply, parts) if self.is_no_function(parts) => self.no_operator(parts),
            Form::App(Op::Integers, _) => Some(self.draft.table.known(&Type::Int)),
            Form::App(Op::Bools, _) => Some(self.draft.table.known(&Type::Bool)),
            Form::App(Op::Pow, operands) if operands.len() == 1 => {
                let member = self.written_type(&operands[0])?;
                Some(self.draft.table.set(member))
            }
            Form::App(op @ (Op::Product | Op::Rel), sides) if sides.len() == 2 => {
                let (left, right) = (self.written_type(&sides[0]), self.written_type(&sides[1]));
                let pair = self.draft.table.pair(left?, right?);
                Some(if *op == Op::Rel { self.draft.table.set(pair) } else { pair })
            }
            Form::Name(name) if self.bound.iter().all(|(bound, _)| *bound != name) => {
                let (found, true) = self.free_name(name, formula.span) else {
                    return self.not_a_type(formula.span);
                };
                let member = self.draft.table.known(&Type::Given(name.clone()));
                let carrier = self.draft.table.set(member);
                self.agree(carrier, Some(found), formula.span).then_some(member)
            }
            Form::Broken => self.infer(formula),
            _ => self.not_a_type(formula.span),
        }
    }

    /// Unifies two types, and reports a failure at `span`.
    pub fn agree(&mut self, expected: Ty, found: Option<Ty>, span: Span) -> bool {
        let Some(found) = found else { return false };
        let Err(failure) = self.draft.table.unify(expected, found) else { return true };
        self.errors.push(match failure {
            Failure::Mismatch => mismatch(&self.draft.table, expected, found).at(span),
            Failure::Circular => {
                Diagnostic::error("E0204", "the type of this would have to contain itself").at(span)
            }
            Failure::TooLarge => too_large(span),
        });
        false
    }

    /// Adds help to the error that has just been reported.
    fn advise(&mut self, help: &str) {
        if let Some(error) = self.errors.last_mut() {
            error.help = Some(help.into());
        }
    }

    pub fn not_a_type(&mut self, span: Span) -> Option<Ty> {
        let error = Diagnostic::error("E0206", "this is not a type")
            .with_help("a type is built from ℤ, BOOL and carrier sets with ℙ, × and ↔");
        self.errors.push(error.at(span));
        None
    }

    fn malformed(&mut self, what: &str, span: Span) -> Option<Ty> {
        let message = format!("wrong number of operands for {what}");
        self.errors.push(Diagnostic::error("E0207", message).at(span));
        None
    }
}

fn mismatch(table: &Table, expected: Ty, found: Ty) -> Diagnostic {
    let (wanted, given) = (table.describe(expected), table.describe(found));
    let error = Diagnostic::error("E0202", format!("expected {wanted}, found {given}"));
    if expected == Table::PRED && given == "BOOL" {
        error.with_help("a Boolean `b` is a value; the predicate is `b = TRUE`")
    } else if found == Table::PRED {
        error.with_help("`bool(P)` is the Boolean value of a predicate `P`")
    } else if wanted == format!("ℙ({given})") {
        error.with_help("the set that holds just `x` is `{x}`")
    } else if wanted == "a relation" && given.starts_with("ℙ(ℙ(") {
        error.with_help("this is a set of sets; one relation is typed by `r ∈ A ↔ B`, not by `⊆`")
    } else {
        error
    }
}
