//! Values as Unicode text.

use std::fmt;

use super::{Element, Filter, Region, Repr, Runs, Set, Side, Value, map_outer};
use crate::eval::Env;
use crate::theory::shown;
use crate::{Fixity, IBig, Kind, Level, Name, Op, Term};

/// A value, with the names that an instance gives to elements of carrier sets.
pub(crate) struct Shown<'a>(pub &'a Value, pub Option<&'a Env>);

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Printer(self.1).value(self.0).text)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Shown(self, None).fmt(f)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&Value::Set(self.clone()), f)
    }
}

/// The text of `term`, with the values that `lookup` gives in place of its loose indices.
pub(crate) fn spelt_out<'a>(term: &Term, lookup: impl Fn(usize) -> Option<&'a Value>) -> String {
    Printer(None).term(term, lookup)
}

/// Some text, and how tightly its outermost operator binds.
struct Text {
    text: String,
    level: Level,
}

impl Text {
    fn primary(text: impl Into<String>) -> Text {
        Text { text: text.into(), level: Level::Primary }
    }

    fn int(value: &IBig) -> Text {
        if *value < IBig::ZERO {
            return Text { text: format!("−{}", -value), level: Level::Sum };
        }
        Text::primary(value.to_string())
    }

    fn braces(members: impl IntoIterator<Item = Text>) -> Text {
        let members: Vec<String> = members.into_iter().map(|member| member.text).collect();
        Text::primary(if members.is_empty() {
            "∅".into()
        } else {
            format!("{{{}}}", members.join(", "))
        })
    }

    /// An operator over its operands. An infix operator over one operand is that operand.
    fn apply(op: Op, operands: impl IntoIterator<Item = Text>) -> Text {
        let mut operands: Vec<Text> = operands.into_iter().collect();
        let Fixity::Infix(level) = op.fixity() else {
            return Text::primary(format!("{}({})", op.unicode(), operands[0].text));
        };
        if operands.len() == 1 {
            return operands.remove(0);
        }
        let operand = |(at, operand): (usize, Text)| {
            let leads = at == 0 && op == Op::Maplet && operand.level == level;
            if leads { operand.text } else { operand.above(level) }
        };
        let operands: Vec<String> = operands.into_iter().enumerate().map(operand).collect();
        Text { text: operands.join(&format!(" {} ", op.unicode())), level }
    }

    /// The text as an operand of an operator at `level`.
    fn above(self, level: Level) -> String {
        if self.level > level { self.text } else { format!("({})", self.text) }
    }
}

struct Printer<'a>(Option<&'a Env>);

impl Printer<'_> {
    /// An interval of at most this many members is listed.
    const SHORT: usize = 4;
    /// A list of more elements would be too long to be read back as a formula.
    const MOST_ELEMENTS: usize = 500_000;

    fn value(&self, value: &Value) -> Text {
        match value {
            Value::Int(value) => Text::int(value),
            Value::Bool(value) => Text::primary(if *value { "TRUE" } else { "FALSE" }),
            Value::Element(element) => Text::primary(self.element(element)),
            Value::Pair(pair) => {
                Text::apply(Op::Maplet, [self.value(&pair.0), self.value(&pair.1)])
            }
            Value::Set(set) => self.set(set),
        }
    }

    /// The last field of a constructor is written in a loop, since a list may be very long.
    fn element(&self, element: &Element) -> String {
        let (mut text, mut open, mut last) = (String::new(), 0, Value::Element(element.clone()));
        while let Value::Element(element) = &last
            && let Some((constructor, mut fields)) = self.0.and_then(|env| env.constructed(element))
        {
            text += &constructor;
            let Some(next) = fields.pop() else { return text + &")".repeat(open) };
            text.push('(');
            fields.iter().for_each(|field| text.extend([&*self.value(field).text, ", "]));
            (open, last) = (open + 1, next);
        }
        text += &match &last {
            Value::Element(element) => match self.0.and_then(|env| env.name_of(element)) {
                Some(name) => name.to_string(),
                None => format!("{}{}", shown(&element.carrier), IBig::from(element.index) + 1),
            },
            other => self.value(other).text,
        };
        text + &")".repeat(open)
    }

    fn list(&self, members: &[Value]) -> Text {
        Text::braces(members.iter().map(|member| self.value(member)))
    }

    fn set(&self, set: &Set) -> Text {
        match set.repr() {
            Repr::Listed(listed) => self.list(listed.members()),
            Repr::Loose(members) => self.list(members),
            Repr::Region(region) => self.region(region),
            Repr::Formed(op, operands) => Text::apply(*op, operands.iter().map(|s| self.set(s))),
            Repr::Filtered(parts) => {
                let Filter { side, set, inside } = &parts.1;
                let (base, set) = (self.set(&parts.0), self.set(set));
                let op = |keep, remove| if *inside { keep } else { remove };
                match side {
                    Side::Whole => Text::apply(op(Op::Inter, Op::Diff), [base, set]),
                    Side::Left => Text::apply(op(Op::DomRes, Op::DomSub), [set, base]),
                    Side::Right => Text::apply(op(Op::RanRes, Op::RanSub), [base, set]),
                }
            }
            Repr::Closure(closure) => {
                Text::primary(self.term(&closure.term, |index| closure.captured.get(index)))
            }
        }
    }

    fn term<'a>(&self, term: &Term, lookup: impl Fn(usize) -> Option<&'a Value>) -> String {
        let mut spell = |outer: &Term| match outer.kind() {
            Kind::Bound(index) if let Some(value) = lookup(*index) => {
                Term::free(self.value(value).above(Level::Power), outer.ty().clone())
            }
            _ => outer.clone(),
        };
        map_outer(term, &mut spell).to_string()
    }

    fn region(&self, region: &Region) -> Text {
        match region {
            Region::Empty => self.list(&[]),
            Region::Atoms(atoms) => self.list(atoms),
            Region::Runs(runs) => match &runs.carrier {
                Some(carrier) => self.elements(carrier, runs),
                None => self.integers(runs),
            },
            Region::Blocks(blocks) => {
                let (mut parts, mut points) = (Vec::new(), Vec::new());
                for (left, right) in blocks {
                    let block = Region::product(left.clone(), right.clone());
                    if block.size().is_some_and(|size| size <= Self::SHORT.into()) {
                        points.extend(block.iter());
                    } else {
                        parts.push(Text::apply(
                            Op::Product,
                            [self.region(left), self.region(right)],
                        ));
                    }
                }
                self.union(parts, points)
            }
        }
    }

    fn union(&self, mut parts: Vec<Text>, mut points: Vec<Value>) -> Text {
        if !points.is_empty() {
            points.sort();
            parts.push(self.list(&points));
        }
        Text::apply(Op::Union, parts)
    }

    /// What is in `whole`, which is called `name`, and not in `runs`, taken away from it.
    fn all_but(&self, name: &str, whole: &Runs, runs: &Runs) -> Text {
        let missing = Region::from(whole.combine(runs, |whole, own| whole && !own));
        let missing = (missing != Region::Empty).then(|| self.region(&missing));
        Text::apply(Op::Diff, [Text::primary(name)].into_iter().chain(missing))
    }

    fn elements(&self, carrier: &Name, runs: &Runs) -> Text {
        match runs.size() {
            Some(size) if size > Self::MOST_ELEMENTS.into() => return self.abridged(carrier, runs),
            Some(_) => return Text::braces(runs.iter().map(|element| self.value(&element))),
            None => {}
        }
        let whole = Runs::between(Some(IBig::ZERO), None).within(Some(carrier.clone()));
        self.all_but(&shown(carrier), &whole, runs)
    }

    /// The ends of each run of a finite set, as in `{S1, …, S900000}`.
    fn abridged(&self, carrier: &Name, runs: &Runs) -> Text {
        let name = |position: &IBig| match usize::try_from(position) {
            Ok(index) => {
                self.value(&Value::Element(Element { index, carrier: carrier.clone() })).text
            }
            Err(_) => format!("{carrier}{}", position + 1),
        };
        let ends = runs.intervals().into_iter().filter_map(|(low, high)| low.zip(high));
        Text::braces(ends.map(|(low, high)| match low == high {
            true => Text::primary(name(&low)),
            false => Text::primary(format!("{}, …, {}", name(&low), name(&high))),
        }))
    }

    fn integers(&self, runs: &Runs) -> Text {
        let intervals = runs.intervals();
        if let (Some((low, _)), Some((_, None))) = (intervals.first(), intervals.last()) {
            let from = |low: u8| Runs::between(Some(low.into()), None);
            match low {
                None => return self.all_but("ℤ", &Runs::between(None, None), runs),
                Some(low) if *runs == from(1) && *low == IBig::ONE => return Text::primary("ℕ1"),
                Some(low) if *low >= IBig::ZERO => return self.all_but("ℕ", &from(0), runs),
                Some(_) => {}
            }
        }
        let (mut parts, mut points) = (Vec::new(), Vec::new());
        let ray = |sign, end| Text::primary(format!("{{n·n {sign} {} ∣ n}}", Text::int(end).text));
        for (low, high) in &intervals {
            match (low, high) {
                (Some(a), Some(b)) if b - a < Self::SHORT.into() => {
                    points.extend(Runs::between(low.clone(), high.clone()).iter());
                }
                (Some(a), Some(b)) => parts.push(Text::apply(Op::UpTo, [a, b].map(Text::int))),
                (Some(a), None) => parts.push(ray('≥', a)),
                (None, Some(b)) => parts.push(ray('≤', b)),
                (None, None) => parts.push(Text::primary("ℤ")),
            }
        }
        self.union(parts, points)
    }
}
