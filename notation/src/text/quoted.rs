//! Labels and names in double quotes, which may hold any text, as Rodin's may.

use std::borrow::Cow;

use super::keyword::Keyword;
use super::names::bare_length;
use crate::hints::quoted;
use crate::lexer::{self, is_space};

/// The name in quotes that `rest` starts with, and its length as written.
///
/// The quotes must enclose the whole name: `"a"b` is a bare name that has quotes in it.
pub(super) fn name(rest: &str) -> Option<(String, usize)> {
    let (after, name) = quoted(rest).ok()?;
    let ends = after.chars().next().is_none_or(|c| is_space(c) || matches!(c, ',' | ':' | '@'));
    (ends || after.starts_with("//") || after.starts_with("/*"))
        .then_some((name, rest.len() - after.len()))
}

/// Whether a quote after this character opens a name.
pub(super) fn may_follow(c: char) -> bool {
    is_space(c) || matches!(c, '@' | ',')
}

/// The name of a component or an event, in a form that reads back.
pub(crate) fn written_name(name: &str) -> Cow<'_, str> {
    let like_keyword = lexer::word(name).is_ok_and(|(_, word)| Keyword::of(word).is_some());
    let bare = is_plain(name) && !like_keyword && bare_length(name) == name.len();
    if bare { name.into() } else { in_quotes(name).into() }
}

/// What to write after `@`. Whether a bare colon is part of a label depends on the formula.
pub(crate) fn written_label(label: &str) -> Cow<'_, str> {
    if is_plain(label) && !label.contains(':') { label.into() } else { in_quotes(label).into() }
}

fn is_plain(text: &str) -> bool {
    let is_odd = |c: char| is_space(c) || c.is_control() || c == '"';
    !(text.is_empty() || text.contains(is_odd) || text.contains("//") || text.contains("/*"))
}

fn in_quotes(text: &str) -> String {
    let escaped = text.replace('\\', r"\\").replace('"', r#"\""#);
    format!("\"{}\"", escaped.replace('\n', r"\n").replace('\r', r"\r"))
}

#[cfg(test)]
mod tests {
    use ebrust_kernel::syntax::Component;
    use rstest::rstest;

    use super::*;

    #[rstest]
    fn any_text_reads_back(
        #[values(
            "m-1", "f(a,b)", "a,b", "end", "END", "a b", "a:1", "a@b", "a//b", "a/*", "\"a\"",
            "a\\", "a\r\n"
        )]
        text: &str,
    ) {
        let (name, label) = (written_name(text), written_label(text));
        let written = format!("context {name} extends\n{name} {name} axioms @{label} 1 = 1 end");
        let unit = crate::text::read(&written, 0, crate::text::Ending::Expected).units.remove(0);
        assert_eq!(unit.diagnostics, [], "{written}");
        let Component::Context(context) = unit.component else { panic!("{written}") };
        let idents =
            [&context.name, &context.extends[0], &context.extends[1], &context.axioms[0].label];
        assert_eq!(idents.map(|ident| &*ident.name), [text; 4]);
    }

    #[test]
    fn quotes_are_used_only_where_needed() {
        assert_eq!([written_name("send(a,b)"), written_label("end")], ["send(a,b)", "end"]);
    }
}
