//! The ways to hold a value in bits. Each value that fits has one pattern, and all zeros is one.

use ebrust_kernel::value::Value;

use crate::lower::constants::small;

/// Lists of values are ascending, and numbers begin with their lowest bit.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// The place of the value in a list: from 0, or from 1 if the code 0 stands for no value.
    Code {
        values: Vec<Value>,
        vacancy: bool,
    },
    /// The distance from `low`.
    Number {
        low: i128,
        high: i128,
    },
    Pair(Box<[Shape; 2]>),
    /// A bit for each possible member.
    Members(Vec<Value>),
    /// The image of each possible argument.
    Function(Vec<(Value, Shape)>),
    /// A bit for whether there is a value, and then that value or zeros.
    Optional(Box<Shape>),
}

fn digits(greatest: u128) -> usize {
    128 - greatest.leading_zeros() as usize
}

fn write(number: u128, at: usize, words: &mut [u64]) {
    for own in (0..digits(number)).filter(|own| number >> own & 1 == 1) {
        words[(at + own) / 64] |= 1 << ((at + own) % 64);
    }
}

fn read(at: usize, width: usize, words: &[u64]) -> u128 {
    (at..at + width)
        .rev()
        .fold(0, |high, at| high << 1 | u128::from(words[at / 64] >> (at % 64) & 1))
}

impl Shape {
    pub(super) fn optional(self) -> Shape {
        match self {
            Shape::Code { values, .. } => Shape::Code { values, vacancy: true },
            other => Shape::Optional(Box::new(other)),
        }
    }

    pub fn is_optional(&self) -> bool {
        matches!(self, Shape::Optional(_) | Shape::Code { vacancy: true, .. })
    }

    pub fn width(&self) -> usize {
        match self {
            Shape::Code { values, vacancy } => {
                digits((values.len() + usize::from(*vacancy)).saturating_sub(1) as u128)
            }
            Shape::Number { low, high } => digits(high.abs_diff(*low)),
            Shape::Pair(halves) => halves.iter().map(Shape::width).sum(),
            Shape::Members(values) => values.len(),
            Shape::Function(entries) => entries.iter().map(|entry| entry.1.width()).sum(),
            Shape::Optional(inner) => 1 + inner.width(),
        }
    }

    /// The shapes inside this one, each with its first bit, if this one's is `at`.
    pub fn parts(&self, mut at: usize) -> Vec<(usize, &Shape)> {
        let parts: Vec<&Shape> = match self {
            Shape::Pair(halves) => halves.iter().collect(),
            Shape::Function(entries) => entries.iter().map(|entry| &entry.1).collect(),
            Shape::Optional(inner) => return vec![(at + 1, inner)],
            _ => Vec::new(),
        };
        let place = |part: &Shape| {
            let next = at + part.width();
            std::mem::replace(&mut at, next)
        };
        parts.iter().copied().map(place).zip(parts.iter().copied()).collect()
    }

    /// Sets the bits of a value in words that are zero there, if it fits.
    pub(super) fn encode(&self, value: Option<&Value>, at: usize, words: &mut [u64]) -> Option<()> {
        let Some(value) = value else { return self.is_optional().then_some(()) };
        match self {
            Shape::Code { values, vacancy } => {
                write(
                    (values.binary_search(value).ok()? + usize::from(*vacancy)) as u128,
                    at,
                    words,
                );
            }
            Shape::Number { low, high } => {
                write(
                    small(value).filter(|n| (low..=high).contains(&n))?.abs_diff(*low),
                    at,
                    words,
                );
            }
            Shape::Pair(halves) => {
                let (left, right) = value.as_pair()?;
                halves[0].encode(Some(left), at, words)?;
                halves[1].encode(Some(right), at + halves[0].width(), words)?;
            }
            Shape::Members(values) => {
                for member in value.members()? {
                    write(1, at + values.binary_search(member).ok()?, words);
                }
            }
            Shape::Function(entries) => {
                let mut pairs = value.members()?.iter().filter_map(Value::as_pair).peekable();
                for ((argument, _), (at, shape)) in entries.iter().zip(self.parts(at)) {
                    let image = pairs.next_if(|pair| pair.0 == argument).map(|pair| pair.1);
                    shape.encode(image, at, words)?;
                }
                return pairs.next().is_none().then_some(());
            }
            Shape::Optional(inner) => {
                write(1, at, words);
                inner.encode(Some(value), at + 1, words)?;
            }
        }
        Some(())
    }

    pub(super) fn decode(&self, at: usize, words: &[u64]) -> Option<Value> {
        match self {
            Shape::Code { values, vacancy } => {
                let code = read(at, self.width(), words) as usize;
                values.get(code.checked_sub(usize::from(*vacancy))?).cloned()
            }
            Shape::Number { low, .. } => {
                Some(Value::int(low + read(at, self.width(), words) as i128))
            }
            Shape::Pair(halves) => {
                let right = halves[1].decode(at + halves[0].width(), words)?;
                Some(Value::pair(halves[0].decode(at, words)?, right))
            }
            Shape::Members(values) => {
                let present = values.iter().zip(at..).filter(|(_, at)| read(*at, 1, words) == 1);
                Some(Value::set(present.map(|(member, _)| member.clone())))
            }
            Shape::Function(entries) => {
                let pairs =
                    entries.iter().zip(self.parts(at)).filter_map(|(entry, (at, shape))| {
                        Some(Value::pair(entry.0.clone(), shape.decode(at, words)?))
                    });
                Some(Value::set(pairs))
            }
            Shape::Optional(inner) => {
                inner.decode(at + 1, words).filter(|_| read(at, 1, words) == 1)
            }
        }
    }
}
