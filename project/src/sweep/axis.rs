//! What a sweep varies.

pub const MOST_POINTS: usize = 10_000;

/// A carrier set, a constant, `draw` or `scenario`, with its values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Axis {
    pub name: String,
    /// One at least, and all different.
    pub values: Vec<String>,
}

impl Axis {
    /// Reads `NAME=VALUES`, such as `n=1..8` or `n=1,2,5`.
    pub fn parse(text: &str) -> Result<Axis, String> {
        let sides = text.split_once('=').filter(|(name, _)| !name.trim().is_empty());
        let (name, list) = sides.ok_or("expected NAME=VALUES, such as n=1..8 or n=1,2,5")?;
        let mut values = Vec::new();
        for item in items(list).map(str::trim) {
            match range(item) {
                None if item.is_empty() => return Err("a value is missing".into()),
                None => values.push(item.to_string()),
                Some((low, high)) if low > high => return Err(format!("{item} is empty")),
                Some((low, high)) => {
                    values.extend((low..=high).take(MOST_POINTS + 1).map(|n| n.to_string()));
                }
            }
            if values.len() > MOST_POINTS {
                return Err(format!("a sweep has at most {MOST_POINTS} points"));
            }
        }
        let mut seen = std::collections::BTreeSet::new();
        if let Some(twice) = values.iter().find(|value| !seen.insert(*value)) {
            return Err(format!("{twice} occurs twice"));
        }
        Ok(Axis { name: name.trim().into(), values })
    }

    /// Whether a line between its values means anything.
    #[doc(hidden)]
    pub fn is_quantity(&self) -> bool {
        self.name != "draw" && self.values.iter().all(|value| integer(value).is_some())
    }
}

/// Splits at the commas that are outside brackets.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    list.split(move |c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    })
}

fn range(item: &str) -> Option<(i64, i64)> {
    let (low, high) = item.split_once("..").or(item.split_once('‥'))?;
    integer(low).zip(integer(high))
}

pub fn integer(text: &str) -> Option<i64> {
    text.trim().replace('−', "-").parse().ok()
}
