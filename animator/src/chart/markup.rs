//! Values as SVG writes them, for whatever draws a picture.

/// The value of a `points` attribute, or a part of a path.
pub fn coordinates(points: &[(f64, f64)]) -> String {
    points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

/// Any text as the content of an element. It is not fit for an attribute.
pub fn escaped(text: &str) -> String {
    // XML has no way to write most control characters.
    let forbidden = |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    let reorders = |c: char| matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let text = text.replace(|c| forbidden(c) || reorders(c), "\u{FFFD}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
