//! From ProB's syntax trees to the text of formulas. The first argument of each node is its place.

use ebrust_kernel::{Fixity, Level, Op};

use super::prolog::{Fault, Term};
use crate::formula::MAX_DEPTH;

type Text = Result<String, Fault>;

#[rustfmt::skip]
const OPERATORS: &[(&str, Op)] = &[
    ("truth", Op::Truth), ("falsity", Op::Falsity), ("negation", Op::Not), ("conjunct", Op::And),
    ("disjunct", Op::Or), ("implication", Op::Implies), ("equivalence", Op::Iff),
    ("equal", Op::Eq), ("not_equal", Op::Neq), ("less", Op::Lt), ("less_equal", Op::Le),
    ("greater", Op::Gt), ("greater_equal", Op::Ge), ("member", Op::In), ("not_member", Op::NotIn),
    ("subset", Op::SubsetEq), ("not_subset", Op::NotSubsetEq), ("subset_strict", Op::Subset),
    ("not_subset_strict", Op::NotSubset), ("finite", Op::Finite), ("partition", Op::Partition),
    ("integer_set", Op::Integers), ("natural_set", Op::Naturals), ("natural1_set", Op::Naturals1),
    ("bool_set", Op::Bools), ("boolean_true", Op::True), ("boolean_false", Op::False),
    ("empty_set", Op::Empty), ("event_b_identity", Op::Id),
    ("event_b_first_projection_v2", Op::Prj1), ("event_b_second_projection_v2", Op::Prj2),
    ("predecessor", Op::Pred), ("successor", Op::Succ), ("convert_bool", Op::BoolOf),
    ("card", Op::Card), ("pow_subset", Op::Pow), ("pow1_subset", Op::Pow1),
    ("general_union", Op::UnionAll), ("general_intersection", Op::InterAll), ("domain", Op::Dom),
    ("range", Op::Ran), ("min", Op::Min), ("max", Op::Max), ("couple", Op::Maplet),
    ("relations", Op::Rel), ("total_relation", Op::TotalRel), ("surjection_relation", Op::SurjRel),
    ("total_surjection_relation", Op::TotalSurjRel), ("partial_function", Op::PartialFun),
    ("total_function", Op::TotalFun), ("partial_injection", Op::PartialInj),
    ("total_injection", Op::TotalInj), ("partial_surjection", Op::PartialSurj),
    ("total_surjection", Op::TotalSurj), ("total_bijection", Op::Bijection), ("union", Op::Union),
    ("intersection", Op::Inter), ("set_subtraction", Op::Diff), ("cartesian_product", Op::Product),
    ("direct_product", Op::DirectProduct), ("parallel_product", Op::Parallel),
    ("composition", Op::Forward), ("ring", Op::Backward), ("overwrite", Op::Override),
    ("domain_restriction", Op::DomRes), ("domain_subtraction", Op::DomSub),
    ("range_restriction", Op::RanRes), ("range_subtraction", Op::RanSub), ("interval", Op::UpTo),
    ("add", Op::Add), ("minus", Op::Sub), ("unary_minus", Op::Neg), ("multiplication", Op::Mul),
    ("div", Op::Div), ("modulo", Op::Mod), ("power_of", Op::Power), ("reverse", Op::Converse),
    ("function", Op::Apply), ("image", Op::Image), ("set_extension", Op::Enum),
];

/// A predicate, an expression or an assignment.
pub(super) fn text(term: Term) -> Text {
    Ok(printed(term, 0)?.0)
}

fn operator(term: Term) -> Option<Op> {
    OPERATORS.iter().find(|(name, _)| *name == term.functor()).map(|(_, op)| *op)
}

/// Its arguments after the place, with the members of lists in line.
fn operands(term: Term) -> Vec<Term> {
    let arguments = term.arguments().into_iter().skip(1);
    arguments.flat_map(|own| if own.is_list() { own.arguments() } else { vec![own] }).collect()
}

/// The text, and how tightly it binds.
fn printed(term: Term, depth: usize) -> Result<(String, Level), Fault> {
    if depth > MAX_DEPTH {
        return Err((term.offset(), "the formula is nested too deeply".into()));
    }
    if let Some(op) = operator(term) {
        return application(term, op, depth + 1);
    }
    let whole = |part: &Term| Ok(printed(*part, depth + 1)?.0);
    let listed = |list: &Term| separated(&list.arguments(), depth + 1);
    let bound = |symbol: &str, names, bodies: &[&Term]| {
        let bodies = bodies.iter().map(|body| operand(**body, Level::Quantifier, depth + 1));
        let bodies = bodies.collect::<Result<Vec<_>, _>>()?.join(" ∣ ");
        Ok(format!("{symbol}{}·{bodies}", listed(names)?))
    };
    let arguments = term.arguments();
    let loose = match (term.functor(), arguments.get(1..).unwrap_or_default()) {
        ("identifier", [name]) => return Ok((name.functor().into(), Level::Primary)),
        ("integer", [number]) if let Some(digits) = number.functor().strip_prefix('-') => {
            Ok(format!("−{digits}"))
        }
        ("integer", [number]) => return Ok((number.functor().into(), Level::Primary)),
        ("event_b_comprehension_set", [names, member, condition]) => {
            return Ok((bound("{", names, &[condition, member])? + "}", Level::Primary));
        }
        ("typeof", [typed, ty]) => Ok(format!("{} ⦂ {}", whole(typed)?, whole(ty)?)),
        ("forall", [names, body]) => bound("∀", names, &[body]),
        ("exists", [names, body]) => bound("∃", names, &[body]),
        ("quantified_union", [names, condition, set]) => bound("⋃", names, &[condition, set]),
        ("quantified_intersection", [names, condition, set]) => {
            bound("⋂", names, &[condition, set])
        }
        ("assign", [names, values]) => Ok(format!("{} ≔ {}", listed(names)?, listed(values)?)),
        ("becomes_element_of", [names, set]) => {
            Ok(format!("{} :∈ {}", listed(names)?, whole(set)?))
        }
        ("becomes_such", [names, after]) => Ok(format!("{} :∣ {}", listed(names)?, whole(after)?)),
        ("extended_expr" | "extended_pred", [name, ..]) => {
            let name = crate::quote::shortened(name.functor());
            Err((
                term.offset(),
                format!(
                    "`{name}` is of a theory, which is read from Rodin's files and not from an export"
                ),
            ))
        }
        _ => Err(term.unexpected()),
    };
    Ok((loose?, Level::Quantifier))
}

fn application(term: Term, op: Op, depth: usize) -> Result<(String, Level), Fault> {
    let (symbol, all) = (op.unicode(), operands(term));
    let tight = |part: &Term| operand(*part, Level::Power, depth);
    let primary = match (op.fixity(), &all[..]) {
        (Fixity::Atom, []) => symbol.into(),
        (Fixity::Call, [_, ..]) => format!("{symbol}({})", separated(&all, depth)?),
        (Fixity::Postfix, [relation]) => tight(relation)? + symbol,
        (Fixity::Brackets, _) if op == Op::Enum => format!("{{{}}}", separated(&all, depth)?),
        (Fixity::Brackets, [relation, argument]) => {
            let (open, close) = symbol.split_at(1);
            format!("{}{open}{}{close}", tight(relation)?, printed(*argument, depth)?.0)
        }
        (Fixity::Prefix(level), [only]) if op == Op::Not => {
            return Ok((format!("¬{}", operand(*only, level, depth)?), level));
        }
        (Fixity::Prefix(_), [only]) => {
            return Ok((format!("−{}", tight(only)?), Level::Quantifier));
        }
        (Fixity::Infix(level), [_, _, ..]) => {
            let parts = chain(all, op).into_iter().map(|part| operand(part, level, depth));
            return Ok((parts.collect::<Result<Vec<_>, _>>()?.join(&format!(" {symbol} ")), level));
        }
        _ => return Err(term.unexpected()),
    };
    Ok((primary, Level::Primary))
}

/// The operands of an operator that text writes several times in a row, where ProB nests it.
fn chain(mut pending: Vec<Term>, op: Op) -> Vec<Term> {
    let mut parts = Vec::new();
    pending.reverse();
    while let Some(part) = pending.pop() {
        let groups_left = parts.is_empty() && matches!(op, Op::Maplet | Op::Product | Op::Sub);
        match operator(part) == Some(op) && (op.is_associative() || groups_left) {
            true => pending.extend(operands(part).into_iter().rev()),
            false => parts.push(part),
        }
    }
    parts
}

/// In parentheses, unless it binds more tightly than `level`.
fn operand(term: Term, level: Level, depth: usize) -> Text {
    let (text, own) = printed(term, depth)?;
    Ok(if own > level { text } else { format!("({text})") })
}

fn separated(terms: &[Term], depth: usize) -> Text {
    let texts = terms.iter().map(|term| operand(*term, Level::Quantifier, depth));
    match terms {
        [only] => Ok(printed(*only, depth)?.0),
        _ => Ok(texts.collect::<Result<Vec<_>, _>>()?.join(", ")),
    }
}
