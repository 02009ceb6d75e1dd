//! Prolog's terms, as far as ProB writes them: with no operators.

/// The terms of a file. They are held in one list, so that no depth of nesting recurses.
pub(super) struct Clauses {
    nodes: Vec<Node>,
    roots: Vec<usize>,
}

struct Node {
    functor: String,
    is_list: bool,
    arguments: Vec<usize>,
    offset: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Term<'a> {
    clauses: &'a Clauses,
    index: usize,
}

/// What is wrong, and at which byte of the file.
pub(super) type Fault = (usize, String);

impl Clauses {
    pub fn parse(text: &str) -> Result<Clauses, Fault> {
        let mut clauses = Clauses { nodes: Vec::new(), roots: Vec::new() };
        let (mut open, mut rest): (Vec<usize>, _) = (Vec::new(), text.trim_start());
        while let Some(first) = rest.chars().next() {
            let offset = text.len() - rest.len();
            rest = match first {
                '%' => rest.split_once('\n').map_or("", |(_, after)| after),
                ',' if !open.is_empty() => &rest[1..],
                '.' if open.is_empty() => &rest[1..],
                ')' | ']' => match open.pop() {
                    Some(at) if clauses.nodes[at].is_list == (first == ']') => &rest[1..],
                    _ => return Err((offset, format!("`{first}` closes nothing"))),
                },
                _ => {
                    let (functor, after) = atom(rest).map_err(|why| (offset, why.into()))?;
                    let (at, is_list) = (clauses.nodes.len(), first == '[');
                    match open.last() {
                        Some(&parent) => clauses.nodes[parent].arguments.push(at),
                        None => clauses.roots.push(at),
                    }
                    clauses.nodes.push(Node { functor, is_list, arguments: Vec::new(), offset });
                    let has_arguments = is_list || after.starts_with('(');
                    open.extend(has_arguments.then_some(at));
                    &after[usize::from(has_arguments)..]
                }
            }
            .trim_start();
        }
        match open.last() {
            Some(_) => Err((text.len(), "the file ends inside a term".into())),
            None => Ok(clauses),
        }
    }

    pub fn roots(&self) -> impl Iterator<Item = Term<'_>> {
        self.roots.iter().map(|&index| Term { clauses: self, index })
    }
}

impl<'a> Term<'a> {
    /// Its name, without quotes. That of a list is empty.
    pub fn functor(self) -> &'a str {
        &self.clauses.nodes[self.index].functor
    }

    pub fn is_list(self) -> bool {
        self.clauses.nodes[self.index].is_list
    }

    /// The arguments of a compound term, or the members of a list.
    pub fn arguments(self) -> Vec<Term<'a>> {
        let indices = self.clauses.nodes[self.index].arguments.iter();
        indices.map(|&index| Term { index, ..self }).collect()
    }

    pub fn offset(self) -> usize {
        self.clauses.nodes[self.index].offset
    }

    pub fn unexpected(self) -> Fault {
        let name = if self.is_list() { "[…]" } else { self.functor() };
        let name = crate::quote::shortened(name);
        (
            self.offset(),
            format!("`{name}` with {} arguments is unknown here", self.arguments().len()),
        )
    }
}

/// The atom, number or variable that `text` starts with, and the rest. A list has an empty one.
fn atom(text: &str) -> Result<(String, &str), &'static str> {
    if let Some(quote @ ('\'' | '"')) = text.chars().next() {
        return quoted(&text[1..], quote).ok_or("the quotation has no end, or a wrong escape");
    }
    let end = text.find(|c: char| c.is_whitespace() || "()[],%".contains(c)).unwrap_or(text.len());
    match end == 0 && !text.starts_with('[') {
        true => Err("a term is expected"),
        false => Ok((text[..end].into(), &text[end..])),
    }
}

/// `\351\` and `\xE9\` are both `é`.
fn quoted(mut rest: &str, quote: char) -> Option<(String, &str)> {
    let mut name = String::new();
    loop {
        let (plain, special) = rest.split_at(rest.find([quote, '\\'])?);
        name += plain;
        let after = &special[1..];
        let (c, after) = match (special.starts_with(quote), after.chars().next()) {
            (true, Some(next)) if next == quote => (quote, &after[1..]),
            (true, _) => return Some((name, after)),
            (false, Some('0'..='7' | 'x')) => {
                let (number, after) = after.split_once('\\')?;
                let (digits, radix) = number.strip_prefix('x').map_or((number, 8), |hex| (hex, 16));
                (char::from_u32(u32::from_str_radix(digits, radix).ok()?)?, after)
            }
            (false, Some('n' | 't')) => (' ', &after[1..]),
            (false, next) => (next?, &after[next?.len_utf8()..]),
        };
        name.push(c);
        rest = after;
    }
}
