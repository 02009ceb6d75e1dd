//! The shape of Rodin's files, and entities.

use rstest::rstest;

use super::{accepted, refused, series, write};
use crate::support::Bench;

const CHECK: &[&str] = &["check", "c.buc"];

fn context(children: &str) -> String {
    format!(r#"<org.eventb.core.contextFile version="3">{children}</org.eventb.core.contextFile>"#)
}

fn depth(levels: usize) -> String {
    "<de.prob.a>".repeat(levels - 1) + &"</de.prob.a>".repeat(levels - 1)
}

fn attributes(count: usize) -> String {
    format!("<de.prob.a {}/>", series(count, " ", |n| format!("a{n}=''")))
}

fn namespaces(count: usize) -> String {
    series(count, "", |n| format!("<de.prob.a xmlns:n{n}='u{n}'/>"))
}

#[rstest]
#[case::depth(depth, "limit of 100 levels")]
#[case::attributes(attributes, "limit of 100 attributes")]
#[case::namespaces(namespaces, "limit of 100 namespaces")]
fn shape(#[case] children: fn(usize) -> String, #[case] cause: &str) {
    let bench = Bench::new("");
    write(&bench, "c.buc", context(&children(100)));
    accepted(&bench, CHECK);
    for count in [101, 300_000] {
        write(&bench, "c.buc", context(&children(count)));
        refused(&bench, CHECK, &["E0004", "c.buc:1:", cause]);
    }
}

#[test]
fn entities_are_not_expanded() {
    let bench = Bench::new("");
    write(&bench, "private", "telltale");
    write(&bench, "private.dtd", "<!ENTITY e 'telltale'>");
    let file = |name| format!("SYSTEM 'file://{}'", bench.path(name).display());
    let tenfold =
        series(30, "", |n| format!("<!ENTITY e{} '{}'>", n + 1, format!("&e{n};").repeat(10)));
    for declaration in [
        "[<!ENTITY a 'tell'><!ENTITY e '&a;tale'>]".into(),
        format!("[<!ENTITY e0 'x'>{tenfold}<!ENTITY e '&e30;'>]"),
        format!("[<!ENTITY e {}>]", file("private")),
        format!("[<!ENTITY % p {}>%p;]", file("private.dtd")),
        file("private.dtd"),
    ] {
        let body = context("<org.eventb.core.carrierSet org.eventb.core.identifier='&e;'/>&e;");
        write(&bench, "c.buc", format!("<!DOCTYPE c {declaration}>\n{body}"));
        let answer = refused(&bench, CHECK, &["E0005", "DOCTYPE"]);
        assert!(!(answer.out + &answer.err).contains("telltale"));
    }
}
