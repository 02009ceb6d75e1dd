//! The names of the constants and carrier sets that stand for operators and datatypes.
//!
//! A name says all that printing and evaluation need to know, since terms travel to other
//! processes without their theories. No model can declare such a name.

use std::borrow::Cow;

use crate::{Name, Op, Term, Type};

/// What parts an operator's name from its description, and that from its type.
const MARK: char = '⦂';

/// The constant for one instance of an operator, called as in `cons⦂2ck⦂ℙ(ℤ×List(ℤ)×List(ℤ))`.
///
/// It is a total function of the tuple of its arguments, and a predicate's values are Booleans.
#[derive(Clone, Copy, Debug, Default)]
pub struct Symbol<'a> {
    pub name: &'a str,
    pub arity: usize,
    pub infix: bool,
    pub predicate: bool,
    /// Whether the evaluator works out its values, so that no instance has to choose them.
    pub computed: bool,
    pub constructor: bool,
}

impl<'a> Symbol<'a> {
    pub fn of(constant: &'a str) -> Option<Symbol<'a>> {
        let (name, rest) = constant.split_once(MARK)?;
        let (description, _) = rest.split_once(MARK)?;
        let arity = description.trim_end_matches(char::is_alphabetic).parse().ok()?;
        let [infix, predicate, computed, constructor] =
            ['i', 'p', 'c', 'k'].map(|flag| description.contains(flag));
        Some(Symbol { name, arity, infix, predicate, computed, constructor })
    }

    /// Whether an identifier is a datatype or an operator whose values the evaluator works out.
    pub fn is_computed(identifier: &str) -> bool {
        Symbol::of(identifier).map_or(is_datatype(identifier), |symbol| symbol.computed)
    }

    pub(crate) fn constant(self, ty: &Type) -> Term {
        let Symbol { name, arity, infix, predicate, computed, constructor } = self;
        let flags = [(infix, 'i'), (predicate, 'p'), (computed, 'c'), (constructor, 'k')];
        let flags: String = flags.iter().filter(|(is, _)| *is).map(|(_, flag)| flag).collect();
        Term::free(format!("{name}{MARK}{arity}{flags}{MARK}{}", spelt(ty)), ty.clone())
    }

    /// The operator and the arguments, if `term` is a use of one.
    pub(crate) fn applied(term: &'a Term) -> Option<(Symbol<'a>, Vec<Term>)> {
        let (call, predicate) = match term.as_app() {
            Some((Op::Eq, [call, truth])) if truth.is(Op::True) => (call, true),
            _ => (term, false),
        };
        let (constant, mut rest) = match call.as_app() {
            Some((Op::Apply, [constant, argument])) => (constant, Some(argument)),
            _ => (call, None),
        };
        let symbol = Symbol::of(constant.as_free()?).filter(|own| own.predicate == predicate)?;
        let mut arguments = Vec::new();
        for _ in 1..symbol.arity {
            let (Op::Maplet, [others, last]) = rest?.as_app()? else { return None };
            arguments.insert(0, last.clone());
            rest = Some(others);
        }
        arguments.splice(0..0, rest.cloned());
        (arguments.len() == symbol.arity).then_some((symbol, arguments))
    }
}

/// An identifier as its user wrote it.
pub fn shown(identifier: &str) -> Cow<'_, str> {
    match Symbol::of(identifier) {
        Some(symbol) => symbol.name.into(),
        None if is_datatype(identifier) => identifier.replace("()", "").into(),
        None => identifier.into(),
    }
}

fn is_datatype(identifier: &str) -> bool {
    identifier.ends_with(')') && identifier.starts_with(|c| c != '(') && !identifier.contains(' ')
}

impl Type {
    /// Whether it is a datatype other than a mere enumeration, which is an ordinary carrier set.
    #[doc(hidden)]
    pub fn is_datatype(&self) -> bool {
        matches!(self, Type::Given(name) if is_datatype(name))
    }

    /// As [`Type::each_given`], but for a datatype those of its arguments.
    #[doc(hidden)]
    pub fn each_carrier(&self, visit: &mut dyn FnMut(&Name)) {
        self.each_given(&mut |name| match datatype_parts(name) {
            Some((_, arguments)) => arguments.iter().for_each(|own| own.each_carrier(visit)),
            None => visit(name),
        });
    }
}

/// The carrier set `List(ℤ)`. The parentheses are there even if they hold nothing.
pub(crate) fn datatype_named(name: &str, arguments: &[Type]) -> Type {
    Type::Given(format!("{name}({})", Vec::from_iter(arguments.iter().map(spelt)).join(",")).into())
}

/// The name and the arguments that [`datatype_named`] was given.
pub(crate) fn datatype_parts(carrier: &str) -> Option<(Name, Vec<Type>)> {
    let (name, inside) = carrier.strip_suffix(')')?.split_once('(')?;
    let arguments = split(inside, ',').into_iter().filter(|part| !part.is_empty());
    Some((name.into(), arguments.map(read).collect()))
}

fn spelt(ty: &Type) -> String {
    match ty {
        Type::Given(name) => name.to_string(),
        Type::Set(member) => format!("ℙ({})", spelt(member)),
        Type::Pair(left, right) if right.sides().is_some() => {
            format!("{}×({})", spelt(left), spelt(right))
        }
        Type::Pair(left, right) => format!("{}×{}", spelt(left), spelt(right)),
        Type::Pred | Type::Int | Type::Bool => ty.to_string(),
    }
}

fn read(text: &str) -> Type {
    let factor = |text: &str| match text.strip_suffix(')').and_then(|own| own.split_once('(')) {
        Some(("", inside)) => read(inside),
        Some(("ℙ", inside)) => Type::set(read(inside)),
        _ if text == "ℤ" => Type::Int,
        _ if text == "BOOL" => Type::Bool,
        _ => Type::Given(text.into()),
    };
    split(text, '×').into_iter().map(factor).reduce(Type::pair).expect("there is a first part")
}

/// At each `separator` outside parentheses.
fn split(text: &str, separator: char) -> Vec<&str> {
    let mut depth = 0;
    let separates = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == separator && depth == 0
    };
    text.split(separates).collect()
}
