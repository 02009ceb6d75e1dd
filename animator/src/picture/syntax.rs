//! The formulas of classical B that VisB files use.

use std::sync::Arc;

use ebrust_kernel::Name;
use ebrust_kernel::value::Value;

use super::values::text;

/// Longer signs stand before their beginnings.
const SIGNS: &str = "/<<: <<: /<: <<| |>> |-> <=> => <= >= /= /: <: <+ <| |> \\/ /\\ .. ** \
                     + - * / ^ = < > : & ~ ( ) [ ] { } , | . % # ! ' •";
const SPELLINGS: &str = "·• ↦|-> ∧& ∨or ¬not ⇒=> ⇔<=> ∈: ∉/: ⊆<: ≠/= ≤<= ≥>= ∪\\/ ∩/\\ ∖- −- \
                         ×* ‥.. ∼~ ∣| λ% ∃# ∀! ◁<| ▷|>";
/// The infix operators, loosest first.
const LEVELS: [&str; 9] = [
    "=>",
    "& or",
    "<=>",
    "= /= : /: <: /<: <<: /<<: < <= > >=",
    "|-> \\/ /\\ <+ <| |> <<| |>> ^",
    "..",
    "+ -",
    "* / mod",
    "**",
];
const DEEPEST: usize = 200;

#[derive(Debug)]
pub(super) enum Formula {
    Value(Value),
    Name(Name),
    /// An operator by its sign. `(` applies a function, `[` takes an image, and `{` lists a set.
    Apply(&'static str, Vec<Formula>),
    /// The sign of a binder, its names, its predicate and its expression.
    Bind(&'static str, Vec<Name>, Arc<[Formula; 2]>),
}

#[derive(Clone, PartialEq)]
enum Token {
    Sign(&'static str),
    Word(Name),
    Value(Value),
    End,
}

struct Parser {
    /// The next one last.
    tokens: Vec<Token>,
    depth: usize,
}

pub(super) fn parse(source: &str) -> Result<Formula, String> {
    let mut parser = Parser { tokens: tokens(source)?, depth: 0 };
    let formula = parser.formula(0)?;
    if parser.tokens.is_empty() { Ok(formula) } else { Err(parser.unexpected("the end")) }
}

fn tokens(source: &str) -> Result<Vec<Token>, String> {
    let (mut rest, mut all) = (source.trim_start(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let run = |is_in: fn(char) -> bool| rest.find(|own| !is_in(own)).unwrap_or(rest.len());
        let spelt = SPELLINGS.split(' ').find_map(|own| own.strip_prefix(first));
        let (token, length) = if let Some(comment) = rest.strip_prefix("/*") {
            (None, comment.find("*/").ok_or("a comment is not closed")? + 4)
        } else if let Some(sign) = spelt {
            (
                Some(if sign == "not" { Token::Word(sign.into()) } else { Token::Sign(sign) }),
                first.len_utf8(),
            )
        } else if first == '"' {
            let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<String>();
            let string = strings.next().and_then(Result::ok).ok_or("a string is not closed")?;
            (Some(Token::Value(text(&string))), strings.byte_offset())
        } else if first == '`' {
            let end = rest[1..].find('`').ok_or("a name in backquotes is not closed")?;
            (Some(Token::Word(rest[1..=end].into())), end + 2)
        } else if first.is_ascii_digit() {
            number(rest, run(|own| own.is_ascii_digit()))?
        } else if first.is_alphabetic() {
            let word = &rest[..run(|own| own.is_alphanumeric() || "_$".contains(own))];
            let sign = ["or", "mod"].into_iter().find(|own| *own == word);
            (Some(sign.map_or_else(|| Token::Word(word.into()), Token::Sign)), word.len())
        } else {
            let sign = SIGNS.split(' ').find(|own| rest.starts_with(own));
            let sign = sign.ok_or_else(|| format!("`{first}` is not supported"))?;
            (Some(Token::Sign(sign)), sign.len())
        };
        all.extend(token);
        rest = rest[length..].trim_start();
    }
    all.reverse();
    Ok(all)
}

/// A real number is only ever written out, so it is kept as its text.
fn number(rest: &str, digits: usize) -> Result<(Option<Token>, usize), String> {
    let after = rest[digits..].strip_prefix('.').unwrap_or_default();
    Ok(match after.bytes().take_while(u8::is_ascii_digit).count() {
        0 => {
            let value: i64 = rest[..digits].parse().map_err(|_| "a number is too large")?;
            (Some(Token::Value(Value::int(value))), digits)
        }
        more => (Some(Token::Value(text(&rest[..=digits + more]))), digits + more + 1),
    })
}

fn pair(left: Formula, right: Formula) -> Formula {
    Formula::Apply("|->", vec![left, right])
}

impl Parser {
    fn peek(&self, ahead: usize) -> &Token {
        self.tokens.iter().rev().nth(ahead).unwrap_or(&Token::End)
    }

    fn eat(&mut self, wanted: &str) -> bool {
        let fits = |token: &mut Token| match token {
            Token::Sign(own) => *own == wanted,
            Token::Word(own) => **own == *wanted,
            _ => false,
        };
        self.tokens.pop_if(fits).is_some()
    }

    fn expect(&mut self, wanted: &str) -> Result<(), String> {
        if self.eat(wanted) { Ok(()) } else { Err(self.unexpected(&format!("`{wanted}`"))) }
    }

    fn unexpected(&self, wanted: &str) -> String {
        match self.peek(0) {
            Token::Sign(own) => format!("expected {wanted}, found `{own}`"),
            Token::Word(own) => format!("expected {wanted}, found `{own}`"),
            Token::Value(_) => format!("expected {wanted}, found a value"),
            Token::End => format!("expected {wanted} at the end"),
        }
    }

    fn deepen(&mut self) -> Result<(), String> {
        self.depth += 1;
        if self.depth > DEEPEST { Err("it is nested too deeply".into()) } else { Ok(()) }
    }

    /// With operators from this level on.
    fn formula(&mut self, least: usize) -> Result<Formula, String> {
        let depth = self.depth;
        self.deepen()?;
        let mut left = self.primary()?;
        while let &Token::Sign(sign) = self.peek(0) {
            let level = LEVELS.iter().position(|own| own.split(' ').any(|own| own == sign));
            let right = match level {
                Some(level) if level >= least && self.eat(sign) => Some(self.formula(level + 1)?),
                _ if self.eat("(") => Some(self.tuple(")")?),
                _ if self.eat("[") => Some(self.tuple("]")?),
                _ if self.eat("'") => Some(Formula::Value(text(&self.name()?))),
                _ if self.eat("~") => None,
                _ => break,
            };
            self.deepen()?;
            let sign = if sign == "'" { "(" } else { sign };
            left = Formula::Apply(sign, [left].into_iter().chain(right).collect());
        }
        self.depth = depth;
        Ok(left)
    }

    fn list<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Parser) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        let mut all = Vec::new();
        while !self.eat(close) {
            if !all.is_empty() && !self.eat(",") {
                return Err(self.unexpected(&format!("`,` or `{close}`")));
            }
            all.push(item(self)?);
        }
        Ok(all)
    }

    fn tuple(&mut self, close: &str) -> Result<Formula, String> {
        let parts = self.list(close, |own| own.deepen().and_then(|()| own.formula(0)))?;
        parts.into_iter().reduce(pair).ok_or_else(|| format!("expected a formula before `{close}`"))
    }

    fn name(&mut self) -> Result<Name, String> {
        let Token::Word(name) = self.peek(0).clone() else { return Err(self.unexpected("a name")) };
        self.tokens.pop();
        Ok(name)
    }

    fn primary(&mut self) -> Result<Formula, String> {
        if let Some(sign) = ["%", "#", "!", "UNION", "SIGMA"].into_iter().find(|own| self.eat(own))
        {
            let names =
                if self.eat("(") { self.list(")", Parser::name)? } else { vec![self.name()?] };
            self.expect(".").or_else(|_| self.expect("•"))?;
            self.expect("(")?;
            return self.bound(sign, names, ")");
        }
        Ok(match self.peek(0).clone() {
            _ if self.eat("(") => self.tuple(")")?,
            _ if self.eat("{") => self.set()?,
            _ if self.eat("-") => Formula::Apply(
                "-",
                vec![Formula::Value(Value::int(0)), self.formula(LEVELS.len())?],
            ),
            _ if self.eat("[") => {
                let items = (1..).zip(self.list("]", |own| own.formula(0))?);
                Formula::Apply(
                    "{",
                    items.map(|(at, own)| pair(Formula::Value(Value::int(at)), own)).collect(),
                )
            }
            _ if self.eat("IF") => self.conditional()?,
            _ if self.eat("LET") => {
                let names = self.list("BE", Parser::name)?;
                let equations = self.formula(0)?;
                self.expect("IN")?;
                let body = self.formula(0)?;
                self.expect("END")?;
                Formula::Bind("LET", names, Arc::new([equations, body]))
            }
            _ if *self.peek(1) == Token::Sign("(") && self.eat("rec") && self.eat("(") => {
                Formula::Apply("{", self.list(")", Parser::field)?)
            }
            Token::Value(value) => {
                self.tokens.pop();
                Formula::Value(value)
            }
            Token::Word(_) => Formula::Name(self.name()?),
            _ => return Err(self.unexpected("a formula")),
        })
    }

    /// A record is a function from the names of its fields.
    fn field(&mut self) -> Result<Formula, String> {
        let name = Formula::Value(text(&self.name()?));
        self.expect(":")?;
        Ok(pair(name, self.formula(0)?))
    }

    fn conditional(&mut self) -> Result<Formula, String> {
        self.deepen()?;
        let condition = self.formula(0)?;
        self.expect("THEN")?;
        let then = self.formula(0)?;
        if self.eat("ELSIF") {
            return Ok(Formula::Apply("IF", vec![condition, then, self.conditional()?]));
        }
        self.expect("ELSE")?;
        let otherwise = self.formula(0)?;
        self.expect("END")?;
        Ok(Formula::Apply("IF", vec![condition, then, otherwise]))
    }

    fn set(&mut self) -> Result<Formula, String> {
        let is_in_head = |own: &&Token| matches!(own, Token::Word(_) | Token::Sign(","));
        match self.tokens.iter().rev().find(|own| !is_in_head(own)) {
            Some(&Token::Sign(sign @ ("|" | "•" | "."))) => {
                let names = self.list(sign, Parser::name)?;
                self.bound("{", names, "}")
            }
            _ => Ok(Formula::Apply("{", self.list("}", |own| own.formula(0))?)),
        }
    }

    /// Where no expression is given, it is the tuple of the names.
    fn bound(
        &mut self,
        sign: &'static str,
        names: Vec<Name>,
        close: &str,
    ) -> Result<Formula, String> {
        names.iter().try_for_each(|_| self.deepen())?;
        let tuple =
            || names.iter().cloned().map(Formula::Name).reduce(pair).ok_or("expected a name");
        let bodies = match (sign, self.formula(0)?) {
            ("!", Formula::Apply("=>", sides)) => sides.try_into().expect("it has two sides"),
            ("!", _) => return Err("expected `=>` under `!`".into()),
            ("%", predicate) => {
                [predicate, self.expect("|").and_then(|()| Ok(pair(tuple()?, self.formula(0)?)))?]
            }
            (_, predicate) => [predicate, if self.eat("|") { self.formula(0)? } else { tuple()? }],
        };
        self.expect(close)?;
        Ok(Formula::Bind(sign, names, Arc::new(bodies)))
    }
}
