//! Formulas as Rodin 3 reads them, by the groups, priorities and compatibilities of its
//! `BMath.java`. It shares no code and no table with ebrust's reader or exporter.

use std::cmp::Ordering::{self, Equal, Greater, Less};

/// The groups of operators, from the lowest priority up. Those of arithmetic are split by theirs.
const GROUPS: [&str; 16] = [
    "∀ ∃ λ ⋃ ⋂",
    "⇒ ⇔",
    "∧ ∨",
    "¬",
    "= ≠ < ≤ > ≥ ∈ ∉ ⊂ ⊄ ⊆ ⊈",
    "↦",
    "⦂",
    "↔ \u{E100} \u{E101} \u{E102} ⇸ → ⤔ ↣ ⤀ ↠ ⤖",
    "∪ ∩ ∖ × ⊗ ∥ ; ∘ \u{E103} ◁ ⩤ ▷ ⩥",
    "‥",
    "+ −",
    "∗ ÷ mod",
    "^",
    "( [",
    "∼",
    "{",
];

/// Any operator on the left may be followed by any on the right.
const COMPATIBLE: [(&str, &str); 14] = [
    ("∧", "∧"),
    ("∨", "∨"),
    ("¬", "¬"),
    ("↦", "↦"),
    ("∪", "∪"),
    ("×", "×"),
    ("∘", "∘"),
    ("\u{E103}", "\u{E103}"),
    ("∩", "∩ ∖ ▷ ⩥"),
    (";", "; ▷ ⩥"),
    ("◁ ⩤", "∩ ∖ ; ⊗ ▷ ⩥"),
    ("+ −", "+ −"),
    ("∗ ÷", "∗ mod"),
    ("∗ mod", "∗ ÷"),
];

const CALLS: &str = "finite partition bool card ℙ ℙ1 union inter dom ran min max";

/// The formulas in a Rodin file.
pub fn formulas(xml: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let own = document.descendants().filter(|node| node.tag_name().name().contains(".core."));
    let attributes = own.flat_map(|node| node.attributes());
    let named = |name: &str| {
        let short = name.strip_prefix("org.eventb.core.");
        short.is_some_and(|short| has("predicate expression assignment", short))
    };
    attributes.filter(|a| named(a.name())).map(|a| a.value().into()).collect()
}

/// A predicate, expression or assignment with parentheses around each part, or why Rodin refuses it.
pub fn read(formula: &str) -> Result<String, String> {
    read_with(formula, false)
}

/// If it `is_lenient`, a quantifier before a closing bracket needs no parentheses. Rodin's parser
/// often lets that pass, against its table.
pub fn read_with(formula: &str, is_lenient: bool) -> Result<String, String> {
    let mut reader = Reader { tokens: tokens(formula), next: 0, is_lenient };
    let is_becomes = |token: &&str| has("≔ :∈ :∣", token);
    let text = match reader.tokens.iter().copied().find(is_becomes) {
        Some(symbol) => {
            let targets = reader.list()?;
            reader.expect(symbol)?;
            let value = if symbol == ":∣" { reader.sorted("", true)? } else { reader.list()? };
            format!("{targets} {symbol} {value}")
        }
        None => reader.formula("")?.text,
    };
    reader.expect("").map(|()| text)
}

fn has(words: &str, word: &str) -> bool {
    words.split(' ').any(|each| each == word)
}

fn is_in_word(c: char) -> bool {
    (c.is_alphanumeric() && c != 'λ') || c == '_'
}

fn tokens(mut text: &str) -> Vec<&str> {
    let mut all = Vec::new();
    while let Some(first) = text.trim_start().chars().next() {
        text = text.trim_start();
        let run = |test: fn(char) -> bool| text.find(|c| !test(c)).unwrap_or(text.len());
        let length = match first {
            '0'..='9' => run(|c| c.is_ascii_digit()),
            ':' => text.chars().take(2).map(char::len_utf8).sum(),
            _ if is_in_word(first) => run(|c| is_in_word(c) || c == '\''),
            _ => first.len_utf8(),
        };
        all.extend(text.get(..length));
        text = &text[length..];
    }
    all
}

/// How the priority of `left` compares with that of `right`. `Equal` means compatible.
fn relation(left: &str, right: &str) -> Result<Ordering, String> {
    let group = |operator| GROUPS.iter().position(|group| has(group, operator));
    let fits = |(first, second): &(&str, &str)| has(first, left) && has(second, right);
    match group(left).cmp(&group(right)) {
        Equal if !COMPATIBLE.iter().any(fits) => {
            Err(format!("{left} and {right} are incompatible"))
        }
        order => Ok(order),
    }
}

struct Part<'a> {
    text: String,
    is_predicate: bool,
    /// Its outermost operator, unless it is closed by brackets.
    open: Option<&'a str>,
}

struct Reader<'a> {
    tokens: Vec<&'a str>,
    next: usize,
    is_lenient: bool,
}

impl<'a> Reader<'a> {
    fn peek(&self) -> &'a str {
        self.tokens.get(self.next).copied().unwrap_or("")
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_next = self.peek() == token;
        self.next += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, token: &str) -> Result<(), String> {
        self.eat(token).then_some(()).ok_or(format!("expected {token:?}, found {:?}", self.peek()))
    }

    /// The operand of `parent`, which is empty in brackets and in the body of a binder.
    fn formula(&mut self, parent: &str) -> Result<Part<'a>, String> {
        let mut left = self.prefix()?;
        while GROUPS.iter().any(|group| has(group, self.peek()))
            && relation(parent, self.peek())? == Less
        {
            left = self.infix(left)?;
        }
        match left.open.map(|child| (child, relation(parent, child))) {
            Some(("∀" | "∃", _)) if self.is_lenient && has(") }", self.peek()) => Ok(left),
            Some(("¬", Ok(Equal))) | Some((_, Ok(Less))) | None => Ok(left),
            Some((child, Ok(Equal | Greater) | Err(_))) => Err(format!("{child} after {parent}")),
        }
    }

    fn sorted(&mut self, parent: &str, is_predicate: bool) -> Result<String, String> {
        let part = self.formula(parent)?;
        if part.is_predicate == is_predicate { Ok(part.text) } else { Err(wrong_sort(&part)) }
    }

    fn list(&mut self) -> Result<String, String> {
        let mut text = self.sorted("", false)?;
        while self.eat(",") {
            text += &format!(", {}", self.sorted("", false)?);
        }
        Ok(text)
    }

    fn infix(&mut self, left: Part) -> Result<Part<'a>, String> {
        let operator = self.peek();
        self.next += 1;
        let joins_predicates = has("⇒ ⇔ ∧ ∨", operator);
        if left.is_predicate != joins_predicates {
            return Err(wrong_sort(&left));
        }
        let mut text = left.text;
        match operator {
            "∀" | "∃" | "λ" | "⋃" | "⋂" | "¬" | "{" => {
                return Err(format!("misplaced {operator}"));
            }
            "⦂" if !has("∅ id prj1 prj2", &text) => return Err(format!("⦂ after {text}")),
            "∼" => text += operator,
            "(" | "[" => {
                let close = if operator == "(" { ")" } else { "]" };
                text += &format!("{operator}{}{close}", self.sorted("", false)?);
                self.expect(close)?;
            }
            _ => loop {
                text += &format!(" {operator} {}", self.sorted(operator, joins_predicates)?);
                if !(has("∧ ∨ ∪ ∩ ; ∘ \u{E103} + ∗", operator) && self.eat(operator)) {
                    break;
                }
            },
        }
        let is_predicate = joins_predicates || has(GROUPS[4], operator);
        Ok(Part { text: format!("({text})"), is_predicate, open: Some(operator) })
    }

    fn prefix(&mut self) -> Result<Part<'a>, String> {
        let token = self.peek();
        self.next += 1;
        let is_predicate = has("⊤ ⊥ ¬ ∀ ∃ finite partition", token);
        let closed = |text| Ok(Part { text, is_predicate, open: None });
        let rest = match token {
            "(" => {
                let inner = self.formula("")?;
                return self.expect(")").map(|()| Part { open: None, ..inner });
            }
            "{" if self.eat("}") => return closed("{}".into()),
            "{" => {
                let start = self.next;
                let inner = self.former().or_else(|_| {
                    self.next = start;
                    self.list()
                })?;
                self.expect("}")?;
                return closed(format!("{{{inner}}}"));
            }
            _ if has(CALLS, token) => {
                self.expect("(")?;
                let inner = if token == "bool" { self.sorted("", true)? } else { self.list()? };
                self.expect(")")?;
                return closed(format!("{token}({inner})"));
            }
            "−" if self.peek() == "(" => format!(" {}", self.sorted(token, false)?),
            "¬" | "−" => self.sorted(token, is_predicate)?,
            "∀" | "∃" => format!("{}·{}", self.names(",", "·")?, self.sorted("", true)?),
            "λ" => format!("{}·{}", self.names("↦", "·")?, self.body()?),
            "⋃" | "⋂" => self.former()?,
            _ if has("⊤ ⊥ ∅", token) || token.starts_with(is_in_word) => {
                return closed(token.into());
            }
            _ => return Err(format!("unexpected {token:?}")),
        };
        Ok(Part { text: format!("({token}{rest})"), is_predicate, open: Some(token) })
    }

    /// `x·P ∣ E`, or else `E ∣ P`.
    fn former(&mut self) -> Result<String, String> {
        let start = self.next;
        if let Ok(names) = self.names(",", "·") {
            return Ok(format!("{names}·{}", self.body()?));
        }
        self.next = start;
        let member = self.sorted("", false)?;
        self.expect("∣")?;
        Ok(format!("{member} ∣ {}", self.sorted("", true)?))
    }

    fn body(&mut self) -> Result<String, String> {
        let predicate = self.sorted("", true)?;
        self.expect("∣")?;
        Ok(format!("{predicate} ∣ {}", self.sorted("", false)?))
    }

    /// The variables of a binder, or the pattern of a `λ`.
    fn names(&mut self, separator: &str, end: &str) -> Result<String, String> {
        let mut text = self.peek().to_string();
        self.next += 1;
        if text == "(" && separator == "↦" {
            text = format!("({})", self.names(separator, ")")?);
        } else if !text.starts_with(is_in_word) {
            return Err(format!("expected a name, found {text:?}"));
        } else if self.eat("⦂") {
            text += &format!("⦂{}", self.sorted("⦂", false)?);
        }
        match self.eat(separator) {
            true => Ok(format!("{text}{separator}{}", self.names(separator, end)?)),
            false => self.expect(end).map(|()| text),
        }
    }
}

fn wrong_sort(part: &Part) -> String {
    format!(
        "misplaced {}: {}",
        if part.is_predicate { "predicate" } else { "expression" },
        part.text
    )
}
