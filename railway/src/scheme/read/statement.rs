//! The lines of a plan, before any name is looked up.

use ebrust_kernel::{Diagnostic, Span};
use nom::branch::alt;
use nom::bytes::complete::{tag, take, take_while, take_while1};
use nom::sequence::preceded;
use nom::{IResult, Offset, Parser};

use super::names::{MAX_NAME, Word, is_blank, is_of_name, nearest, shortened};
use super::{Fallible, Report};
use crate::codes;

pub(super) enum Statement<'a> {
    Plan(Word<'a>),
    /// Each further track comes with the arrow before it.
    Line(Word<'a>, Vec<(&'a str, Word<'a>)>),
    Entry(Vec<Word<'a>>),
    Exit(Vec<Word<'a>>),
    /// The legs are toe, normal and reverse.
    Points {
        name: Word<'a>,
        track: Word<'a>,
        legs: [Word<'a>; 3],
    },
    Paired(Vec<Word<'a>>),
    Crossing {
        track: Word<'a>,
        legs: [Word<'a>; 4],
    },
    Signal {
        name: Word<'a>,
        berth: Word<'a>,
        beyond: Word<'a>,
    },
    Route {
        name: Word<'a>,
        signal: Word<'a>,
        end: Word<'a>,
        via: Vec<Word<'a>>,
    },
    /// The keyword of an option, and whether it is on.
    Option(String, bool, Span),
}

const FORMS: [(&str, &str); 14] = [
    ("plan", "plan TITLE"),
    ("line", "line TRACK > TRACK <> TRACK …"),
    ("entry", "entry TRACK …"),
    ("exit", "exit TRACK …"),
    ("points", "points NAME on TRACK toe TRACK normal TRACK reverse TRACK"),
    ("paired", "paired POINTS POINTS …"),
    ("crossing", "crossing TRACK joins TRACK TRACK and TRACK TRACK"),
    ("signal", "signal NAME TRACK > TRACK"),
    ("route", "route NAME SIGNAL > END [via TRACK …]"),
    ("driving-rules", "driving-rules on|off"),
    ("overruns", "overruns on|off"),
    ("long-trains", "long-trains on|off"),
    ("turning-back", "turning-back on|off"),
    ("hand-points", "hand-points on|off"),
];

pub(super) fn read<'a>(text: &'a str, source: usize, report: &mut Report) -> Vec<Statement<'a>> {
    let mut statements = Vec::new();
    for line in text.lines() {
        let mut line = Line { text, source, rest: line };
        let Some(keyword) = line.next().filter(|_| !report.is_full()) else { continue };
        statements.extend(report.take(line.statement(keyword)));
    }
    statements
}

#[derive(Clone, Copy)]
struct Line<'a> {
    text: &'a str,
    source: usize,
    rest: &'a str,
}

fn token(input: &str) -> IResult<&str, &str> {
    let gap = take_while(|c| is_blank(c) || c == ',');
    preceded(gap, alt((tag("<>"), take_while1(is_of_name), take(1usize)))).parse(input)
}

impl<'a> Line<'a> {
    fn statement(&mut self, keyword: Word<'a>) -> Fallible<Statement<'a>> {
        let lower = shortened(keyword.text).to_lowercase();
        let Some((_, form)) = FORMS.iter().find(|(known, _)| *known == lower) else {
            let near = nearest(&lower, FORMS.iter().map(|form| form.0)).unwrap_or_default();
            let message = format!("no statement starts with `{}`", shortened(keyword.text));
            let error = Diagnostic::error(codes::SYNTAX, message).at(keyword.span);
            return Err(error.with_help(format!("did you mean `{near}`?")).into());
        };
        let statement = self.body(&lower, keyword.span).and_then(|statement| match self.peek() {
            Some(_) => Err(self.expected("the end of the line")),
            None => Ok(statement),
        });
        statement.map_err(|error| error.with_help(format!("write `{form}`")).into())
    }

    fn body(&mut self, keyword: &str, span: Span) -> Fallible<Statement<'a>> {
        Ok(match keyword {
            "plan" => Statement::Plan(self.title()?),
            "line" => Statement::Line(self.name()?, self.several(Line::link)?),
            "entry" => Statement::Entry(self.several(Line::name)?),
            "exit" => Statement::Exit(self.several(Line::name)?),
            "points" => Statement::Points {
                name: self.name()?,
                track: self.after("on")?,
                legs: [self.after("toe")?, self.after("normal")?, self.after("reverse")?],
            },
            "paired" => Statement::Paired([vec![self.name()?], self.several(Line::name)?].concat()),
            "crossing" => Statement::Crossing {
                track: self.name()?,
                legs: [self.after("joins")?, self.name()?, self.after("and")?, self.name()?],
            },
            "signal" => {
                let (name, berth) = (self.name()?, self.name()?);
                Statement::Signal { name, berth, beyond: self.after(">")? }
            }
            "route" => {
                let (name, signal, end) = (self.name()?, self.name()?, self.after(">")?);
                Statement::Route { name, signal, end, via: self.via()? }
            }
            _ => Statement::Option(keyword.into(), self.one_of(&["on", "off"])? == "on", span),
        })
    }

    fn title(&mut self) -> Fallible<Word<'a>> {
        let first = self.next().ok_or_else(|| self.expected("a title"))?;
        let span = first.span.to(self.last().unwrap_or(first).span);
        self.rest = &self.rest[self.rest.len()..];
        Ok(Word { text: &self.text[span.start..span.end], span })
    }

    fn link(&mut self) -> Fallible<(&'a str, Word<'a>)> {
        Ok((self.one_of(&[">", "<>", "<"])?, self.name()?))
    }

    fn via(&mut self) -> Fallible<Vec<Word<'a>>> {
        if self.peek().is_none() {
            return Ok(Vec::new());
        }
        self.one_of(&["via"])?;
        self.several(Line::name)
    }

    /// One or more, to the end of the line.
    fn several<T>(&mut self, item: fn(&mut Self) -> Fallible<T>) -> Fallible<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.peek().is_some() {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn after(&mut self, keyword: &'static str) -> Fallible<Word<'a>> {
        self.one_of(&[keyword])?;
        self.name()
    }

    fn one_of(&mut self, keywords: &[&'static str]) -> Fallible<&'static str> {
        let next = self.peek().map_or("", |word| word.text);
        let found = keywords.iter().find(|keyword| keyword.eq_ignore_ascii_case(next));
        let found =
            found.ok_or_else(|| self.expected(&format!("`{}`", keywords.join("` or `"))))?;
        self.next();
        Ok(found)
    }

    fn name(&mut self) -> Fallible<Word<'a>> {
        let word = self.peek().filter(|word| word.text.starts_with(is_of_name));
        let word = word.ok_or_else(|| self.expected("a name"))?;
        if word.text.chars().count() > MAX_NAME {
            return Err(self.expected(&format!("a name of at most {MAX_NAME} characters")));
        }
        self.next();
        Ok(word)
    }

    fn expected(&self, what: &str) -> Box<Diagnostic> {
        let (found, span) = match self.peek() {
            Some(word) => (format!("`{}`", shortened(word.text)), word.span),
            None => ("the end of the line".to_string(), self.word(&self.rest[..0]).span),
        };
        Diagnostic::error(codes::SYNTAX, format!("expected {what}, found {found}")).at(span).into()
    }

    fn peek(mut self) -> Option<Word<'a>> {
        self.next()
    }

    fn word(&self, text: &'a str) -> Word<'a> {
        let start = self.text.offset(text);
        Word { text, span: Span { source: self.source, start, end: start + text.len() } }
    }
}

impl<'a> Iterator for Line<'a> {
    type Item = Word<'a>;

    fn next(&mut self) -> Option<Word<'a>> {
        let (rest, text) = token(self.rest).ok()?;
        if text.starts_with('#') || text.starts_with("//") {
            return None;
        }
        self.rest = rest;
        Some(self.word(text))
    }
}
