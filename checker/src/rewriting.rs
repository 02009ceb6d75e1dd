//! Checking an equation. Terms are compared by their shapes.

use ebrust_kernel::{Kind, Op, Term};

use crate::proof::{Equation, Primitive, Reason};
use crate::shape::Shapes;
use crate::{Checked, binders, connectives, laws, linear, partition, require};

pub(crate) fn check(equation: &Equation, earlier: &[Equation], shapes: &mut Shapes) -> Checked {
    let Equation { from, to, by } = equation;
    require(from.ty() == to.ty(), "its sides differ in type")?;
    let cited = |&at: &usize| earlier.get(at).ok_or("it cites no earlier equation");
    // The pairs of terms that must have the same shape.
    let mut pairs: Vec<(Term, Term)> = Vec::new();
    let mut pair = |a: &Term, b: &Term| pairs.push((a.clone(), b.clone()));
    match by {
        Reason::Primitive(rule) => {
            return require(is_primitive(*rule, from, to, shapes), "the rule gives another result");
        }
        Reason::Then(first, second) => {
            let (first, second) = (cited(first)?, cited(second)?);
            pair(from, &first.from);
            pair(&first.to, &second.from);
            pair(&second.to, to);
        }
        Reason::Operands(equations) => {
            require(same_head(from, to), "its sides differ in their operator")?;
            let mut equations = equations.iter();
            for (old, new) in from.children().iter().zip(to.children()).filter(|(a, b)| a != b) {
                let equation = cited(equations.next().ok_or("an operand has no equation")?)?;
                pair(old, &equation.from);
                pair(&equation.to, new);
            }
        }
        Reason::Law { name, values, conditions } => {
            let law = laws::named(name).filter(|law| law.rewrites());
            let instance = law.ok_or("there is no such law of rewriting")?.instance(values)?;
            let (asked, left, right) = laws::sides(&instance).ok_or("the law is no equation")?;
            require(asked.len() == conditions.len(), "a condition has no equation")?;
            for (condition, equation) in asked.iter().zip(conditions) {
                pair(condition, &cited(equation)?.from);
                pair(&cited(equation)?.to, &Term::truth(true));
            }
            pair(from, left);
            pair(right, to);
        }
    }
    require(pairs.iter().all(|(a, b)| shapes.same(a, b)), "what it cites says something else")
}

/// A bound on the work of checking it. A rule for binders may put one part for each of another's.
pub(crate) fn cost(Equation { from, to, by }: &Equation) -> usize {
    let own = match by {
        Reason::Primitive(Primitive::Binder | Primitive::Connectives) => {
            from.size().saturating_pow(2) / 16
        }
        Reason::Primitive(Primitive::Partition) => {
            from.size().saturating_mul(from.children().len())
        }
        Reason::Law { values, .. } => values.iter().map(Term::size).sum(),
        _ => 0,
    };
    own.saturating_add(from.size()).saturating_add(to.size())
}

/// Whether the rule rewrites `from` to `to`, which has its type.
pub fn is_primitive(rule: Primitive, from: &Term, to: &Term, shapes: &mut Shapes) -> bool {
    match rule {
        Primitive::Shape => shapes.same(from, to),
        Primitive::Connectives => connectives::follows(from, to, shapes),
        Primitive::Arithmetic => linear::follows(from, to, shapes),
        Primitive::Binder => binders::rewrite(from).is_some_and(|own| shapes.same(&own, to)),
        Primitive::Inhabited => binders::inhabited(from).is_some_and(|set| {
            shapes.same(&Term::binary(Op::Neq, &set, &Term::generic(Op::Empty, set.ty())), to)
        }),
        Primitive::Partition => partition::definition(from).is_some_and(|p| shapes.same(&p, to)),
    }
}

fn same_head(a: &Term, b: &Term) -> bool {
    match (a.kind(), b.kind()) {
        (Kind::App(f, x), Kind::App(g, y)) => f == g && x.len() == y.len(),
        (Kind::Bind(f, x, _), Kind::Bind(g, y, _)) => {
            f == g && x.iter().map(|decl| &decl.ty).eq(y.iter().map(|decl| &decl.ty))
        }
        _ => false,
    }
}
