//! Symbols for their ASCII spellings, and the names in scope.

use std::collections::{BTreeSet, HashSet};

use ebrust_kernel::Op;
use ebrust_notation::{continues_word, symbols};
use lsp_types::{CompletionItem, CompletionItemKind, CompletionList, Range, TextEdit};

use super::analysis::Analysis;
use super::scope::Site;

/// The punctuation of the ASCII spellings, but for `{`, which mostly opens a set with members.
pub fn triggers() -> Vec<String> {
    let all = symbols().flat_map(|(ascii, _)| ascii.chars());
    let marks: BTreeSet<char> = all.filter(|&c| !continues_word(c) && c != '{').collect();
    marks.into_iter().map(String::from).collect()
}

pub fn at(analysis: &Analysis, source: usize, offset: usize) -> CompletionList {
    let lines = &analysis.files[source].lines;
    let before = &lines.text()[..offset];
    let typed =
        symbol_begun(before).unwrap_or(&before[before.trim_end_matches(continues_word).len()..]);
    let range = Range::new(lines.position(offset - typed.len()), lines.position(offset));
    let item = |label: String, key: &str, text: &str, kind| CompletionItem {
        label,
        kind: Some(kind),
        filter_text: Some(key.into()),
        // What is typed in full comes first, as it is the shortest.
        sort_text: Some(key.into()),
        text_edit: Some(TextEdit::new(range, text.into()).into()),
        ..CompletionItem::default()
    };
    let mut items = Vec::new();
    if !is_prose(before) {
        for (ascii, symbol) in symbols().filter(|(ascii, _)| ascii.starts_with(typed)) {
            let label = format!("{ascii}  {symbol}");
            items.push(item(label, ascii, symbol, CompletionItemKind::OPERATOR));
        }
        let declared = Site::new(analysis, source, offset).map(|site| site.declarations());
        let mut seen = HashSet::new();
        for each in declared.iter().flatten().filter(|each| each.usable) {
            let name = &*each.ident.name;
            if name.starts_with(typed) && seen.insert(name) {
                let kind = match each.kind {
                    "set" | "constant" => CompletionItemKind::CONSTANT,
                    _ => CompletionItemKind::VARIABLE,
                };
                let detail = Some(each.ty(analysis).map_or(each.origin(), ToString::to_string));
                items.push(CompletionItem { detail, ..item(name.into(), name, name, kind) });
            }
        }
    }
    items.sort_by(|first, second| first.sort_text.cmp(&second.sort_text));
    // The next key may start another word or symbol, so the editor has to ask again.
    CompletionList { is_incomplete: true, items }
}

/// The longest end of `before` that starts a spelling in punctuation. Those with no symbol to offer
/// count too, or the end of `<<->` would become `↔`.
fn symbol_begun(before: &str) -> Option<&str> {
    let all = symbols().map(|(ascii, _)| ascii).chain(Op::ALL.iter().map(|op| op.ascii()));
    let marks = all.filter(|ascii| ascii.bytes().all(|byte| byte.is_ascii_punctuation()));
    let starts = marks.flat_map(|ascii| (1..=ascii.len()).map(|length| &ascii[..length]));
    starts.filter(|start| before.ends_with(start)).max_by_key(|start| start.len())
}

/// Whether `before` ends in a comment or a label.
fn is_prose(before: &str) -> bool {
    ebrust_notation::ends_in_comment(before)
        || before.rsplit(char::is_whitespace).next().is_some_and(|word| word.starts_with('@'))
}
