//! CamilleX's `constant k : T = E` and `variable v : T = E`, and the clauses that they stand for.
//!
//! Each clause has the label that CamilleX gives it. Its place runs from its `:` or `=`, which is
//! also the place of its label.

use ebrust_kernel::model::INITIALISATION;
use ebrust_kernel::syntax::{self, Action, Assignment, Clause, Form, Formula, Ident};
use ebrust_kernel::{Op, Span};

use super::components::Block;
use super::names::{is_identifier, name_length, no_identifier};
use super::{Reader, Role};
use crate::formula::Parser;
use crate::lexer::{Kind, Token};

/// What each label ends in, and the symbol of its formula.
const TYPING: (&str, &str) = ("-typeof", "∈");
const DEFINITION: (&str, &str) = ("-def", "=");
const INITIAL: (&str, &str) = ("-init", "≔");

/// The type or the value of a declared name.
struct Part {
    name: Ident,
    sign: Span,
    /// From the sign to the end of the formula and of any parentheses around it.
    span: Span,
    formula: Formula,
}

impl Reader<'_> {
    pub(super) fn constant(&mut self, block: &Block, context: &mut syntax::Context) {
        let [ty, value] = self.declaration(block, &mut context.constants);
        context.axioms.extend(ty.map(|ty| ty.clause(TYPING.0, Op::In)));
        context.axioms.extend(value.map(|value| value.clause(DEFINITION.0, Op::Eq)));
    }

    /// Gives the action that initialises it, if it has a value.
    pub(super) fn variable(
        &mut self,
        block: &Block,
        machine: &mut syntax::Machine,
    ) -> Option<Action> {
        let [ty, value] = self.declaration(block, &mut machine.variables);
        machine.invariants.extend(ty.map(|ty| ty.clause(TYPING.0, Op::In)));
        let value = value?;
        let (label, span) = (value.label(INITIAL.0), value.span);
        let assignment = match value.formula.form {
            Form::Broken => Assignment::Broken,
            _ => Assignment::Equal(vec![value.name], vec![value.formula]),
        };
        Some(Action { label, assignment, span })
    }

    fn declaration(&mut self, block: &Block, names: &mut Vec<Ident>) -> [Option<Part>; 2] {
        let word = self.cursor.word().unwrap_or_default();
        if !is_identifier(word) {
            self.report(no_identifier(word).at(self.cursor.span(name_length(self.cursor))));
            self.skip_until(|cursor| cursor.starts_line());
            return [None, None];
        }
        let name = self.take_name(word.len());
        names.push(name.clone());
        [Op::In, Op::Eq].map(|sign| self.part(block, &name, sign))
    }

    fn part(&mut self, block: &Block, name: &Ident, op: Op) -> Option<Part> {
        let Token { kind, span: sign } = self.cursor.token();
        if kind != Kind::Op(op) {
            return None;
        }
        let is_typed = self.cursor.behind().start > name.span.end;
        let role = if op == Op::In { Role::Colon } else { Role::Token { kind, first: !is_typed } };
        self.pass(role, sign.end - sign.start);
        let mut depth = 0;
        let (tokens, span) = self.tokens(block, op == Op::In, |cursor, _| {
            match cursor.token().kind {
                Kind::Open(_) => depth += 1,
                Kind::Close(_) => depth -= 1,
                kind => return op == Op::In && depth == 0 && kind == Kind::Op(Op::Eq),
            }
            false
        });
        let parsed = Parser::new(self.cursor.text, &tokens, span).whole_formula();
        let formula = self.recover(parsed).unwrap_or(Formula { form: Form::Broken, span });
        Some(Part { name: name.clone(), sign, span: sign.to(span), formula })
    }
}

impl Part {
    fn label(&self, ending: &str) -> Ident {
        Ident { name: format!("{}{ending}", self.name.name).into(), span: self.sign }
    }

    fn clause(self, ending: &str, op: Op) -> Clause {
        let (label, span) = (self.label(ending), self.span);
        let name = Formula { form: Form::Name(self.name.name), span: self.name.span };
        let form = match self.formula.form {
            Form::Broken => Form::Broken,
            _ => Form::App(op, vec![name, self.formula]),
        };
        Clause { label, theorem: false, formula: Formula { form, span } }
    }
}

/// Adds the `actions` to the machine's initialisation, which is made if it has none.
pub(super) fn initialise(machine: &mut syntax::Machine, actions: Vec<Action>) {
    let Some(first) = actions.first() else { return };
    let events = &mut machine.events;
    let at = events.iter().position(|event| *event.name.name == *INITIALISATION);
    let at = at.unwrap_or_else(|| {
        let name = Ident { name: INITIALISATION.into(), span: first.label.span };
        let at = events.partition_point(|event| event.name.span < name.span);
        events.insert(at, syntax::Event::empty(name));
        at
    });
    events[at].actions.extend(actions);
}

/// The whole formula of a clause that a declaration stands for, given what is `written` at its
/// place. Nothing for any other clause, since no formula starts with `:` or `=`.
pub(crate) fn spelt_out(label: &str, written: &str) -> Option<String> {
    let (operand, _) = crate::lexer::token(written)
        .ok()
        .filter(|(_, kind)| matches!(kind, Kind::Op(Op::In | Op::Eq)))?;
    [TYPING, DEFINITION, INITIAL].into_iter().find_map(|(ending, symbol)| {
        Some(format!("{} {symbol} {}", label.strip_suffix(ending)?, operand.trim_start()))
    })
}
