//! The Prolog terms that ProB saves inside Rodin projects, as `m_mch.eventb` and `c_ctx.eventb`.

use std::path::{Path, PathBuf};

use ebrust_kernel::Diagnostic;

use super::encoding::composed;
use crate::codes;
use crate::quote::shortened;
use crate::unit::Unit;

/// It holds a component, and all that this depends on.
pub(crate) struct Export {
    path: PathBuf,
    components: Vec<String>,
}

impl Export {
    pub(super) fn read(path: &Path, text: &str) -> Export {
        let starts = ["event_b_model(", "event_b_context("].map(|head| text.split(head).skip(1));
        let names = starts.into_iter().flatten().map(|term| atom(second_argument(term)));
        Export { path: path.into(), components: names.collect() }
    }

    /// Nothing if `units` has the source of each of its components.
    pub(super) fn refusal(&self, units: &[Unit]) -> Option<Diagnostic> {
        let is_there = |name: &str| units.iter().any(|unit| *unit.component.name().name == *name);
        let Some(missing) = self.components.iter().find(|name| !is_there(name)) else {
            return self.components.is_empty().then(|| not_read(&self.path));
        };
        let help = format!(
            "it is passed over in a folder that has the source of each of its components, such as \
             `{}`; give ebrust that folder, or move the file away",
            shortened(missing)
        );
        Some(not_read(&self.path).with_help(help))
    }
}

pub(super) fn not_read(path: &Path) -> Diagnostic {
    let message =
        format!("{} is a Prolog term that ProB exported, which is not read", path.display());
    Diagnostic::error(codes::PROB_EXPORT, message)
        .with_help("give ebrust the project that it was exported from")
}

/// The first argument is a position, which may have arguments of its own.
fn second_argument(arguments: &str) -> &str {
    let (mut depth, mut quoted) = (0, false);
    let ends = |c| {
        match c {
            '\'' => quoted = !quoted,
            '(' | '[' if !quoted => depth += 1,
            ')' | ']' if !quoted => depth -= 1,
            _ => {}
        }
        c == ',' && depth == 0 && !quoted
    };
    arguments.split_once(ends).map_or("", |(_, rest)| rest.trim_start())
}

/// The atom that `text` starts with. In quotes, `\351\` and `\xE9\` are both `é`.
fn atom(text: &str) -> String {
    let Some(mut rest) = text.strip_prefix('\'') else {
        return text.split([',', ')']).next().unwrap_or_default().trim().into();
    };
    let mut name = String::new();
    while let Some(at) = rest.find(['\'', '\\']) {
        name += &rest[..at];
        let Some(escape) = rest[at..].strip_prefix('\\') else { break };
        let numbered = escape.split_once('\\').and_then(|(number, after)| {
            let (digits, radix) = number.strip_prefix('x').map_or((number, 8), |hex| (hex, 16));
            Some((char::from_u32(u32::from_str_radix(digits, radix).ok()?)?, after))
        });
        let plain = escape.chars().next().map(|c| (c, &escape[c.len_utf8()..]));
        let Some((c, after)) = numbered.or(plain) else { break };
        name.push(c);
        rest = after;
    }
    composed(name).into_owned()
}
