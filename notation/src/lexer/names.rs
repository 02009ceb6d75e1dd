//! The characters of identifiers.
//!
//! Rodin takes Java's identifiers, without `λ` and `$`. Here any character that Unicode calls
//! alphabetic or numeric is taken as well, as in `x₁`.

use unicode_properties::GeneralCategory::*;
use unicode_properties::UnicodeGeneralCategory;

use super::is_space;

/// `λ` is a letter to Unicode, but `λx` is two tokens.
pub(super) fn starts_word(c: char) -> bool {
    (c.is_alphabetic() && c != 'λ') || starts_in_rodin(c)
}

/// Whether an identifier may have `c` after its first character.
pub fn continues_word(c: char) -> bool {
    (c.is_alphanumeric() && c != 'λ') || continues_in_rodin(c)
}

/// Whether a character that the language does not have, such as `⊕`, may name a theory's operator.
pub(crate) fn is_symbol(text: &str) -> bool {
    text.chars().all(|c| !c.is_ascii() && matches!(c.general_category(), MathSymbol | OtherSymbol))
}

pub(crate) fn starts_in_rodin(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphabetic() || c == '_';
    }
    c != 'λ'
        && matches!(
            c.general_category(),
            UppercaseLetter
                | LowercaseLetter
                | TitlecaseLetter
                | ModifierLetter
                | OtherLetter
                | LetterNumber
                | CurrencySymbol
                | ConnectorPunctuation
        )
}

/// Java also takes control characters and those that reorder a line. They are refused, since they
/// would act on the terminal that shows the name.
pub(crate) fn continues_in_rodin(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_';
    }
    match c.general_category() {
        DecimalNumber | NonspacingMark | SpacingMark => true,
        Format => !is_space(c) && !matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}'),
        _ => starts_in_rodin(c),
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;
    use crate::lexer::{Kind, token};

    #[rstest]
    #[case::thai_marks("ความเร็ว", true, true)]
    #[case::virama("संख्या", true, true)]
    #[case::non_joiner("می\u{200C}رود", true, true)]
    #[case::currency("€uro£", true, true)]
    #[case::connector("‿a＿b", true, true)]
    #[case::roman_numeral("Ⅳ", true, true)]
    #[case::ascii_word("NAT", false, true)]
    #[case::subscript("x₁", true, false)]
    #[case::superscript("x²", true, false)]
    #[case::circled("Ⓐ", true, false)]
    #[case::dollar("a$", false, false)]
    #[case::lambda("aλ", false, false)]
    #[case::digit_first("๑a", false, false)]
    #[case::middle_dot("a·b", false, false)]
    #[case::empty("", false, false)]
    fn identifiers(#[case] name: &str, #[case] in_text: bool, #[case] in_rodin: bool) {
        assert_eq!(token(name) == Ok(("", Kind::Name)), in_text);
        let is_java = name.starts_with(starts_in_rodin) && name.chars().all(continues_in_rodin);
        assert_eq!(is_java, in_rodin);
    }
}
